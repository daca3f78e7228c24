# Snakemake reads this file by itself, for every run.
nolock: true  # rankboot holds a lock that the system frees, even after kill -9
rerun-incomplete: true
rerun-triggers: [mtime, params, input]  # the code is hashed into the files' names
scheduler: greedy
show-failed-logs: true
quiet: [host, reason]
