"""Great Plains by `Study.run()` beside the whole pipeline: the same tables, in half the processor time."""

import sys
import tempfile
from pathlib import Path

import pandas as pd

import regfreq
from networks import great_plains_config, require_shared
from pipeline import processor_seconds, python

IN_MEMORY = "import regfreq, sys; regfreq.Study.from_config(sys.argv[1]).run().estimates"

if __name__ == "__main__":
    require_shared()
    with tempfile.TemporaryDirectory() as scratch:
        config, out, marks = (
            great_plains_config(Path(scratch)),
            Path(scratch, "results"),
            [processor_seconds()],
        )
        for arguments in (
            ["-c", IN_MEMORY, config],
            ["-m", "regfreq", "run", config, "--out", out, "--cores", 2],
        ):
            python(*arguments)
            marks.append(processor_seconds())
        tables = regfreq.Study.from_config(config).run().tables
        for name, table in regfreq.open_results(out).tables.items():
            pd.testing.assert_frame_equal(tables[name], table, rtol=1e-9, atol=0)
    study, whole = marks[1] - marks[0], marks[2] - marks[1]
    print(f"Processor time of Study.run: {study:.1f} s; the pipeline: {whole:.1f} s.")
    print(f"Ratio: {study / whole:.2f} (at most 0.5). All {len(tables)} tables agree.")
    sys.exit(study > whole / 2)
