from rankboot.report.run import Run
from rankboot.studies.settings import Settings


def test_tables_2_and_3_follow_from_table_1(results_folder):
    counts = Run("brunner_puri", Settings(), results_folder).counts("Table 2", "Table 3")
    assert counts["match"] == sum(counts.values()) == 46


def test_pseudo_ranks_must_be_centred_at_their_mean(results_folder):
    levels = Run("brunner_puri", Settings(), results_folder)["pseudo_centring"].query("last == 100").mean()
    assert levels["at_mean"] < 0.07 and levels["at_half"] > 0.1
