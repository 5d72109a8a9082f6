"""Where the workflow's own files are."""

import shlex
import sys
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel has the Snakefile, the rules and the example inside the package; a checkout has them at its root.
ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
EXAMPLE = ROOT / "config/config.yaml"
CONDA = ROOT / "workflow/envs/regfreq.yaml"
SLURM_PROFILE = ROOT / "workflow/profiles/slurm"


def snakefile() -> str:
    """The path of the installed Snakefile, for Snakemake's `module`."""
    return str(SNAKEFILE)


# BLAS adds up in another order on more threads, which would change the last digits of a table.
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
ONE_THREAD = dict.fromkeys(_THREAD_LIMITS, "1")
JOB = shlex.join(
    ["env", *(f"{name}=1" for name in ONE_THREAD), sys.executable, "-P", "-m", "regfreq.pipeline.jobs"]
)
