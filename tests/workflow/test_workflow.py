"""The workflow, on a copy of the project whose papers are two toys."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from collections import Counter, namedtuple
from pathlib import Path

import pytest

from rankboot import InputError
from rankboot.report.execute import execute
from rankboot.report.sources import NOTEBOOKS, ROOT
from rankboot.studies.study import study_names
from rankboot.workflow import folder

pytestmark = pytest.mark.xdist_group("workflow")
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs signals, links or a POSIX shell")

NOTEBOOK = """# %% [markdown]
# # Coins

# %% tags=["parameters"]
profile = None
seed = None
multiplier = None
out = None

# %%
print(f"{profile} with seed {seed + 0}")
"""


class Project:
    def __init__(self, root):
        self.root, self.out = root, root / "reports" / "quick"
        self.environment = {**os.environ, "PYTHONPATH": str(root / "lib")}

    def start(self, *arguments, module="rankboot", **variables):
        command = [sys.executable, "-m", module, *["reproduce"] * (module == "rankboot"), *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8", "errors": "replace"}
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job would pass on "ignore"
        return subprocess.Popen(
            command, cwd=self.root, env=self.environment | variables, start_new_session=True, **pipes
        )

    def run(self, *arguments, fails=False, **options):
        process = self.start(*arguments, **options)
        output = process.communicate(timeout=600)[0]
        assert bool(process.returncode) == fails, output
        return output

    def jobs(self, *arguments):
        """Run, and count the jobs that did real work."""
        return Counter(re.findall(r"(?:  |, )((?:simulate|execute|render) \w+)", self.run(*arguments)))

    def edit(self, file, old, new):
        text = (self.root / file).read_text(encoding="utf-8")
        assert old in text
        (self.root / file).write_text(text.replace(old, new), encoding="utf-8")

    def claims(self, out=None):
        lines = ((out or self.out) / "claims.csv").read_text(encoding="utf-8").splitlines()
        return [line for line in lines if line.startswith("one,")]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("project") / "é and 'spaces'"
    shutil.copytree(ROOT / "lib", root / "lib", ignore=shutil.ignore_patterns(*study_names(), "__pycache__"))
    shutil.copytree(ROOT / "profiles", root / "profiles")
    shutil.copy(ROOT / "Snakefile", root)
    (root / "notebooks").mkdir()
    for name in ("one", "two"):
        (study := root / "lib" / "rankboot" / "studies" / name).mkdir()
        shutil.copy(Path(__file__).with_name("toy_study.py"), study / "study.py")
        (root / "notebooks" / f"{name}.py").write_text(NOTEBOOK)
    project = Project(root)
    project.run("--cores", 2, module="snakemake")
    shutil.copytree(root, root.with_name("as built"))
    return project


@pytest.fixture
def project(built):
    shutil.rmtree(built.root)
    shutil.copytree(built.root.with_name("as built"), built.root)
    return built


def test_the_first_run_builds_everything_and_a_second_does_nothing(project):
    assert "quick with seed 1" in (project.out / "one.html").read_text(encoding="utf-8")
    assert (
        'href="two.html"' in (project.out / "index.html").read_text(encoding="utf-8")
        and (project.out / "one.ipynb").exists()
    )
    assert [line.split(",")[6] for line in project.claims()] == ["match", "differs"]
    assert "Nothing to be done" in project.run()


def test_an_edit_to_prose_rebuilds_one_page(project):
    project.edit("notebooks/two.py", "# Coins", "# Pennies")
    assert project.jobs() == {"execute two": 1, "render two": 1}
    assert "Pennies" in (project.out / "two.html").read_text(encoding="utf-8")


def test_the_ledger_is_the_one_that_the_notebook_showed_of_its_own_study(project):
    before = project.claims()
    shown = """
from rankboot.report.notebook import open_study, overview
for name in ("two", "one"):
    run = open_study(name, profile, seed, multiplier, out)
    object.__setattr__(run.study, "findings", lambda results, ledger: [f"Said in {name}'s overview."])
    display(overview(run))
"""
    project.edit("notebooks/one.py", "# %%\nprint", f"# %%{shown}print")
    project.run("one")
    front = (project.out / "index.html").read_text(encoding="utf-8")
    assert "Said in one" in front and "Said in two" not in front and project.claims() == before
    assert '"summary"' not in (project.out / "one.ipynb").read_text(encoding="utf-8")


def test_an_edit_to_the_library_reruns_what_depends_on_it(project):
    before = project.claims()
    project.edit(
        "lib/rankboot/core/factorial/statistics.py", "NEGLIGIBLE = 1e-13", "NEGLIGIBLE = 1e-12"
    )  # no toy imports it
    project.edit("lib/rankboot/studies/one/study.py", "< chance", "> chance")
    assert project.jobs() == {"simulate one": 2, "execute one": 1, "render one": 1}
    assert project.claims() != before


def test_a_failing_notebook_shows_its_error_and_keeps_the_last_report(project):
    before = {file: file.read_bytes() for file in project.out.glob("*.*") if file.is_file()}
    project.edit("notebooks/one.py", "seed + 0", "seed / 0")
    assert "ZeroDivisionError" in project.run(fails=True)
    assert len(before) == 8 and {file: file.read_bytes() for file in before} == before


def test_a_truncated_shard_is_computed_again(project):
    before = project.claims()
    shard = next(project.out.glob(".work/shards/one/bent-*.npz"))
    shard.write_bytes(shard.read_bytes()[:100])
    assert project.jobs("one")["simulate one"] == 1 and shard.stat().st_size > 100
    assert project.claims() == before and "two," in (project.out / "claims.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("setting", "named"), [("papers=three", "'three'"), ("profile=full", "'full'"), ("sed=2", "'sed'")]
)
def test_an_unknown_name_is_refused_before_any_work(project, setting, named):
    assert named in project.run("--cores", 1, "--config", setting, "out=new", module="snakemake", fails=True)
    assert not (project.root / "new").exists()


def test_a_notebook_refuses_an_unknown_parameter(tmp_path):
    with pytest.raises(InputError, match="no parameter 'sed'"):
        execute(NOTEBOOKS / "brunner_puri.py", {"sed": 2}, tmp_path)


@posix_only
@pytest.mark.parametrize("blow", ["SIGKILL", "SIGINT"])
def test_an_interrupted_run_carries_on_to_the_same_claims(project, blow):
    out, gate = project.root / "other öut", project.root / "gate"
    process = project.start("one", "--cores", 2, "--out", out, TOY_GATE=str(gate))
    try:
        while not (gate.exists() and len(finished := list(out.glob(".work/shards/one/*.npz"))) == 2):
            assert process.poll() is None, "the run ended early"
            time.sleep(0.05)
        assert "Another run is using" in project.run("one", "--out", out, fails=True)
    finally:
        os.killpg(process.pid, getattr(signal, blow))
        process.communicate(timeout=60)
    assert process.returncode != 0
    written = [shard.stat().st_mtime_ns for shard in finished]
    project.run("one", "--cores", 1, "--out", out)
    assert [shard.stat().st_mtime_ns for shard in finished] == written
    assert project.claims(out) == project.claims()


@posix_only
def test_a_cluster_gives_the_same_claims(project, tmp_path):
    submit = tmp_path / "submit"
    submit.write_text(f'#!/bin/sh\necho "$1" >>{tmp_path}/submitted\nsh "$1" >/dev/null 2>&1 &\necho $!\n')
    submit.chmod(0o755)
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", 3]
    project.run("one", "--out", tmp_path / "out", "--", *cluster, "--seconds-between-status-checks", 1)
    assert len((tmp_path / "submitted").read_text(encoding="utf-8").splitlines()) == 4
    assert project.claims(tmp_path / "out") == project.claims()


def test_a_full_or_unwritable_folder_gets_a_clear_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write to .*file/out"):
        folder.lock(tmp_path / "file" / "out")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: namedtuple("Usage", "free")(1000))
    with pytest.raises(InputError, match="is full"):
        folder.lock(tmp_path)


def contents(place):
    return {file: file.stat().st_mtime_ns for file in place.rglob("*") if "__pycache__" not in file.parts}


@pytest.mark.parametrize("module", ["rankboot", "snakemake"])
def test_a_folder_arrives_whole_and_its_sibling_is_untouched(project, module):
    name, before = "reports/quick #2 {a} [b] 'c' 1e3", contents(project.out)
    if module == "rankboot":
        project.run("one", "--seed", 2, "--out", name)
    else:
        project.run("--cores", 2, "--config", "papers=one", "seed=2", f"out={name}", module=module)
    assert project.claims(project.root / name) and contents(project.out) == before


def test_another_directory_is_refused(project):
    before = contents(project.out)
    arguments = ["--cores", 1, "--directory", "other", "--config", f"out={project.out}", "seed=2"]
    assert "Give the folder as out alone" in project.run(*arguments, module="snakemake", fails=True)
    assert contents(project.out) == before


@pytest.mark.parametrize(
    ("module", "arguments"), [("snakemake", ["-n", "--config", "out=new"]), ("rankboot", ["--out", "new", "--", "-n"])]
)
def test_a_dry_run_creates_nothing(project, module, arguments):
    shutil.rmtree(project.root / ".snakemake", ignore_errors=True)
    before = contents(project.root).keys()
    assert "simulate" in project.run(*arguments, module=module) and contents(project.root).keys() == before


def test_a_dry_run_needs_no_lock(project):
    with folder.lock(project.out):
        assert "Nothing to be done" in project.run("-n", module="snakemake")


@pytest.mark.parametrize("force", [["-R", "simulate"], ["--forceall"]])
def test_a_forced_run_computes_again(project, force):
    before, claims = contents(project.out / ".work" / "shards" / "one"), project.claims()
    project.run("one", "--", *force)
    after = contents(project.out / ".work" / "shards" / "one")
    assert before and after.keys() == before.keys() and all(after[file] > before[file] for file in before)
    assert project.claims() == claims


def test_snakemakes_report_holds_the_pages_and_the_ledgers(project, tmp_path):
    project.run("--report", tmp_path / "report.zip", module="snakemake")
    held = {Path(name).name for name in zipfile.ZipFile(tmp_path / "report.zip").namelist()}
    assert {"one.html", "index.html", "claims.csv", "exhibits.csv"} <= held
