"""`make` installs requirements.txt and `pip install .` reads pyproject.toml, so the two must agree."""

import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT


def holding(requirements, machine):
    """Those that hold on a machine, given as the values of the markers in which it differs from this one."""
    return [r for r in map(Requirement, requirements) if r.marker is None or r.marker.evaluate(machine)]


def pins(**machine):
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    return holding((line.partition("#")[0] for line in lines if line[:1].isalpha()), machine)


@pytest.mark.parametrize(
    ("python", "system", "processor"),
    [
        ("3.11", "linux", "x86_64"),
        ("3.14", "darwin", "arm64"),
        ("3.15", "win32", "AMD64"),
        ("3.13", "darwin", "x86_64"),
    ],
)
def test_every_dependency_is_pinned_once_within_its_range(python, system, processor):
    machine = {"python_version": python, "sys_platform": system, "platform_machine": processor}
    pinned = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins(**machine)}
    assert len(pinned) == len(pins(**machine))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for needed in holding(project["dependencies"], machine):
        assert pinned[needed.name] in needed.specifier


def test_the_pinned_versions_are_installed():
    assert [str(pin) for pin in pins() if version(pin.name) not in pin.specifier] == []
