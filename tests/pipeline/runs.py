"""Running regfreq as a user does, and reading what it left."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import yaml

from regfreq.config.load import load_studies
from regfreq.pipeline.places import ONE_THREAD
from regfreq.storage import layout
from regfreq.study.plan import tables_in

CHECKOUT = Path(__file__).parents[2]
# Processes that a test waits for get this long, so that a hang fails. It measures nothing.
PATIENCE = 600


@dataclass(frozen=True)
class Installed:
    """regfreq from its wheel, outside the checkout."""

    folder: Path

    def start(self, *arguments, program="regfreq", **options):
        command = [self.folder / "bin/regfreq"] if program == "regfreq" else program
        options = {"cwd": self.folder.parent, "env": os.environ | {"PYTHONPATH": str(self.folder)}} | options
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([*map(str, command), *map(str, arguments)], **pipes, **options)

    def attempt(self, *arguments, **options):
        with self.start(*arguments, **options) as process:
            output = process.communicate(timeout=PATIENCE)
        return subprocess.CompletedProcess(process.args, process.returncode, *output)

    def run(self, *arguments, **options):
        done = self.attempt(*arguments, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    def afresh(self, config, folder):
        """The tables of the same study from nothing, in one process and without Snakemake."""
        settings = json.dumps(load_studies(config)[""].model_dump(mode="json"))
        script = "import json, sys, studies; studies.run_study(sys.argv[1], json.loads(sys.argv[2])).folder"
        path = os.pathsep.join(map(str, [self.folder, CHECKOUT / "tests"]))
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": path}
        self.run(folder, settings, program=[sys.executable, "-c", script], env=environment)
        return tables(folder / "results")

    def planned(self, config, results):
        """The rules that would run."""
        shown = self.run("run", config, "--out", results, "--", "-n").stdout
        return set(re.findall(r"^(?:local)?rule (\w+):", shown, re.MULTILINE)) - {"all"}


@dataclass(frozen=True)
class Finished:
    study: Path
    results: Path
    output: subprocess.CompletedProcess

    @property
    def config(self):
        return self.study / "config.yaml"

    def variant(self, name, **changes):
        """Another configuration beside the first, so that its paths stay the same."""
        path = self.study / f"{name}.yaml"
        path.write_text(yaml.safe_dump(yaml.safe_load(self.config.read_text()) | changes))
        return path

    def copy(self, folder):
        return Path(shutil.copytree(self.results, folder / "results"))


def tables(folder):
    return {name: (folder / name).read_bytes() for name in {*layout.TABLES, *tables_in(folder, False)}}


def provenance(folder):
    return json.loads((folder / layout.PROVENANCE).read_text())


def is_complete(folder):
    return (folder / layout.PROVENANCE).exists() and not (folder / layout.INCOMPLETE).exists()


def simulated(folder, rule):
    """The regions that the rule's last jobs simulated, rather than reused."""
    logs = "".join(log.read_text() for log in folder.glob(f"logs/{rule}_*.log"))
    return set(re.findall(r"^region (.*): simulated", logs, re.MULTILINE))


def wait_until(holds, process):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.01)
