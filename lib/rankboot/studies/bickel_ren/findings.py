"""What the reproduction found, for the front page."""

from rankboot.studies.bickel_ren.summaries import FIGURES, curve, level, widest_gap
from rankboot.studies.study import Results


def findings(results: Results) -> list[str]:
    """State the findings in plain sentences."""
    naive, true = (max(power.value for power in curve(results["median"], name).values()) for name in ("naive", "P0"))
    regular = [results[name] for name in FIGURES.values() if name != "support"]
    near, far = (max(widest_gap(runs, name, "P0").value for runs in regular) for name in ("Pn", "Pm"))
    return [
        f"The ordinary bootstrap cannot set a critical value: its test of a median has power {naive:.0%} where "
        f"{true:.0%} is possible.",
        f"Centring the resamples mends it, as the paper says. In Figures 1 to 3 the power is then within "
        f"{100 * near:.0f} points of the ideal test's, while resampling only √n observations loses up to "
        f"{100 * far:.0f} points.",
        f"For the end of a distribution's support the order is reversed: at a nominal 5% the centred bootstrap's "
        f"level is {level(results, 'support', 'Pn').value:.0%}, and that of resamples of 7 is "
        f"{level(results, 'support', 'Pm').value:.1%}.",
        f"The paper's text does not mention that its centred test of a median rejects a true hypothesis "
        f"{level(results, 'median', 'Pn').value:.1%} of the time, even with 400 observations.",
    ]
