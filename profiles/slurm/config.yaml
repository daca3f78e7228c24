# rankboot reproduce --slurm [-- --slurm-account NAME --set-resources simulate:slurm_partition=NAME]
executor: slurm
jobs: 100
latency-wait: 60 # seconds for a shared file system to show a new file
retries: 1 # a node can fail; a shard gives the same result anywhere
set-threads:
  simulate: 1
  execute: 1
  render: 1
# Run times are in minutes. A shard does not grow with --multiplier, but a notebook, which reads all shards, does.
set-resources:
  simulate: { mem_mb: 2000, runtime: 15 }
  execute: { mem_mb: 8000, runtime: 30 }
  render: { mem_mb: 1000, runtime: 10 }
