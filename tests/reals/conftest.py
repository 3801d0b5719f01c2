import pytest

from support import run_json


@pytest.fixture
def ask(tmp_path):
    """Runs a command on a problem's text, and gives the exit code and the one report."""

    def ask(command, text, *arguments):
        (tmp_path / "p.sos").write_text(text.replace("; ", "\n") + "\n")
        code, (report,) = run_json(command, "p.sos", *arguments)
        return code, report

    return ask
