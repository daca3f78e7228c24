"""Simulate, execute the notebooks that judge the claims, render them and gather the front page.

    snakemake --cores 2 [--config papers=albers,babu profile=paper seed=1 multiplier=1 out=DIR]

Files are built under .work/ and only then published, because Snakemake deletes a job's outputs before it
starts: a job that fails must leave the last good report in place.
"""

import logging
import sys

from rankboot import InputError
from rankboot.workflow.config import only_looks, with_typed_folder
from rankboot.workflow.plan import Plan
from rankboot.workflow.progress import Progress

# A dry run, --lint and --report only look: they take no lock, and create nothing in the output folder.
builds = not (workflow.output_settings.dryrun or only_looks(sys.argv[1:]))

try:
    plan = Plan(with_typed_folder(config, workflow.config_settings.config_args))
    if builds and workflow.is_main_process:
        plan.begin(workflow.overwrite_workdir)
except InputError as error:
    raise WorkflowError(str(error)) from None

if builds and not workflow.output_settings.verbose:
    logger.addFilter(Progress())
    logging.raiseExceptions = False  # on a full disk, each line of the log would bring a traceback

JOB = [sys.executable, "-m", "rankboot.workflow.jobs"]
chapters = plan.chapters


workdir: plan.out if builds else plan.folder_to_look_at()


localrules:
    publish_page,
    publish_summary,
    gather,
    publish_front,


wildcard_constraints:
    study="|".join(chapters),


onsuccess:
    plan.finish()


rule all:
    input:
        expand("{study}.{kind}", study=chapters, kind=["html", "ipynb"]),
        "index.html",
        "claims.csv",
        "exhibits.csv",
        "computed-from.json",
        [file for chapter in chapters.values() for file in chapter.receipts],


rule simulate:
    output:
        ".work/receipts/{study}/{key}.txt",
    log:
        ".work/logs/{study}/simulate-{key}.log",
    priority: lambda w: 2 + plan.latest_first.index(w.study)
    params:
        settings=plan.settings,
    shell:
        "{JOB:q} simulate {params.settings:q} {wildcards.study} {output:q} >{log:q} 2>&1"


rule execute:
    input:
        lambda w: list(chapters[w.study].receipts),
    output:
        ".work/notebooks/{study}/{key}.ipynb",
        ".work/summaries/{study}/{key}.json",
    log:
        ".work/logs/{study}/execute-{key}.log",
    priority: 1
    params:
        settings=plan.settings,
    shell:
        "{JOB:q} execute {params.settings:q} {wildcards.study} {output:q} >{log:q} 2>&1"


rule render:
    input:
        lambda w: [chapters[w.study].notebook, chapters[w.study].summary],
    output:
        ".work/pages/{study}/{key}.html",
    log:
        ".work/logs/{study}/render-{key}.log",
    shell:
        "{JOB:q} render {input:q} {output:q} >{log:q} 2>&1"


rule publish_page:
    input:
        lambda w: [chapters[w.study].page, chapters[w.study].notebook],
    output:
        report("{study}.html", category="Chapters"),
        "{study}.ipynb",
    shell:
        "{JOB:q} publish {input:q} {output:q}"


rule publish_summary:
    input:
        summary=lambda w: chapters[w.study].summary,
        page=ancient("{study}.html"),  # the front page never runs ahead of a report that failed
    output:
        ".work/published/{study}.json",
    shell:
        "{JOB:q} publish {input.summary:q} {output:q}"


rule gather:
    input:
        plan.listed_summaries(),
    output:
        ".work/index.html",
        ".work/claims.csv",
        ".work/exhibits.csv",
        ".work/computed-from.json",
    log:
        ".work/logs/gather.log",
    params:
        settings=plan.settings,
        layout=plan.index_layout,
    shell:
        "{JOB:q} gather {params.settings:q} {output:q} {input:q} >{log:q} 2>&1"


rule publish_front:
    input:
        rules.gather.output,
    output:
        report("index.html", category="Ledger"),
        report("claims.csv", category="Ledger"),
        report("exhibits.csv", category="Ledger"),
        "computed-from.json",
    shell:
        "{JOB:q} publish {input:q} {output:q}"
