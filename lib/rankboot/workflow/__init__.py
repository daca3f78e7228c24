"""The Snakemake workflow: its settings, its plan of files, and the jobs that it runs."""
