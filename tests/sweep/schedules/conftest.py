import pytest

from sweep.cli import main


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Write jobs.csv and run the command on it. Returns what was printed."""
    monkeypatch.chdir(tmp_path)

    def solve(text, *flags, status=0):
        (tmp_path / "jobs.csv").write_text(text, encoding="utf-8")
        assert main(["solve", "jobs.csv", *flags]) == status
        return capsys.readouterr()

    return solve
