# Your site's account and partition go under default-resources: see docs/cluster.md.
executor: slurm
jobs: 100
# One core for a batch, so its solves run in turn and ask for the sum of their times.
cores: 1
local-cores: 2
# The rule `solve` puts its short jobs in this group.
group-components:
  short: 16
# Each retry asks for more memory and time.
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 10
