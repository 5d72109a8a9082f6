# Used by `regfreq run --slurm`, or `snakemake --profile workflow/profiles/slurm`.
# The rules ask for memory and time by the size of their work, and for twice as much at each retry.
executor: slurm
jobs: 64
local-cores: 2
retries: 2
latency-wait: 60 # a file can take this long to show on a network file system
slurm-init-seconds-before-status-checks: 10
slurm-pass-command-as-script: true # as an argument, a path with $ or quotes would be mangled
