import sys

import pytest

from keycomp.cli.main import main


@pytest.fixture
def run(monkeypatch, capsys):
    """Gives a command's exit status, output and errors, as a pipe would get them."""
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["keycomp", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code or 0, *capsys.readouterr()

    return run
