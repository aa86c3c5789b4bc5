"""What can be checked on Linux about other systems. ruff and mypy check for calls that Windows lacks."""

import re
from pathlib import Path

import pytest

import make
from perp_core import files
from perp_core.model import InputError
from tests.support import ROOT


@pytest.mark.parametrize(
    ("version", "system", "machine", "said"),
    [
        ((3, 10), "linux-x86_64", "x86_64", "Python 3.10, which is too old"),
        ((3, 14), "macosx-10.13-universal2", "x86_64", "Intel Macs"),
        ((3, 13), "win32", "AMD64", "64-bit x64"),
        ((3, 13), "win-arm64", "ARM64", "64-bit x64"),
    ],
)
def test_a_python_that_cannot_run_perp_is_told_why(version, system, machine, said):
    assert said in make.obstacle(version, system, machine)


@pytest.mark.parametrize(
    ("latest", "system", "machine"),
    [
        ((3, 15), "linux-aarch64", "aarch64"),
        ((3, 15), "macosx-10.13-universal2", "arm64"),
        ((3, 13), "macosx-10.13-universal2", "x86_64"),
        ((3, 15), "win-amd64", "ARM64"),
    ],
)
def test_a_supported_python_is_let_through(latest, system, machine):
    assert make.obstacle((3, 11), system, machine) == make.obstacle(latest, system, machine) == ""


def test_a_failed_install_says_what_is_supported_and_is_tried_again(monkeypatch, tmp_path):
    monkeypatch.setattr(make, "READY", tmp_path / "ready")
    monkeypatch.setattr(make.subprocess, "call", lambda command: 0)
    monkeypatch.setattr(make, "install_with_uv", lambda: False)
    statuses = [1, 0, 0]
    monkeypatch.setattr(make, "call", lambda *command: statuses.pop(0))
    with pytest.raises(SystemExit, match=r"could not be installed.*\nPERP needs"):
        make.set_up()
    make.set_up()
    make.set_up()  # With nothing left to do, it asks for no further status.
    assert statuses == []


def test_no_text_file_is_read_in_the_encoding_of_the_system():
    unstated = re.compile(r"""\.read_text\(\)|(\.write_text\(|\.open\((\)|"[rwa]\+?"))(?!.*utf-8)""")
    folders = ("perp_core", "dashboard", "benchmarks", "data", "assets")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert sources
    assert [path for path in sources if unstated.search(path.read_text("utf-8"))] == []


@pytest.fixture
def refusals(monkeypatch):
    """Each error in this list stops one attempt to replace a file, as Windows does while it is open."""
    errors, replace = [], Path.replace

    def refusing(draft, target):
        if errors:
            raise errors.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "_REPLACE_PAUSES_S", (0, 0))
    return errors


def test_a_file_that_is_open_for_a_moment_is_still_replaced(tmp_path, refusals):
    refusals += [PermissionError(13, "Access is denied")] * 2
    files.write_atomic(tmp_path / "trips.csv", "new")
    assert (tmp_path / "trips.csv").read_bytes() == b"new"


def test_a_file_that_stays_open_is_kept_and_the_remedy_named(tmp_path, refusals):
    files.write_atomic(tmp_path / "trips.csv", "old")
    refusals += [PermissionError(13, "Access is denied")] * 3
    with pytest.raises(InputError, match="close it there"):
        files.write_atomic(tmp_path / "trips.csv", "new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
