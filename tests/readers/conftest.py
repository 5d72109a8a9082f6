import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from regfreq.cli import main
from regfreq.config.inputs import RecordsSettings
from regfreq.readers import read_records


@pytest.fixture(scope="session")
def made_up():
    """Invented values in the layouts of agencies."""
    return Path(__file__).parent / "data"


@pytest.fixture
def write(tmp_path):
    def write(content, name="records.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """Read text, bytes or paths, and check that the account of rows adds up."""

    def read(source, **settings):
        path = write(source) if isinstance(source, str | bytes) else source
        records = read_records(RecordsSettings(path=path, **settings))
        account, left = records.account.set_index("file"), records.set_aside
        assert (account["rows_read"] == account["rows_used"] + account["rows_set_aside"]).all()
        listed = left["file"].value_counts().reindex(account.index, fill_value=0)
        assert listed.tolist() == account["rows_set_aside"].tolist()
        assert (left["line"] > 0).all() and (left["reason"] != "").all()
        assert records.maxima["value"].notna().all()
        assert not records.maxima.filter(["site_id", "year", "duration"]).duplicated().any()
        return SimpleNamespace(
            **vars(records),
            values=list(records.maxima[["site_id", "year", "value"]].itertuples(index=False, name=None)),
            reasons=dict(zip(left["line"], left["reason"], strict=True)),
            said="\n".join(records.notes),
        )

    return read


@pytest.fixture
def regfreq(monkeypatch, capsys):
    """Run the command line in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["regfreq", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code, out=out, err=err)

    return run
