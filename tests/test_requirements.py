"""`make` installs requirements.txt and `pip install .` reads pyproject.toml, so the two must agree."""

import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT


def pins(**environment):
    """The pins that hold for this Python, or for one with other values of the markers."""
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    every = [Requirement(line.partition("#")[0]) for line in lines if line[:1].isalpha()]
    return [pin for pin in every if pin.marker is None or pin.marker.evaluate(environment)]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14", "3.15"])
def test_every_dependency_is_pinned_once_within_its_range(python):
    chosen = pins(python_version=python)
    pinned = {pin.name: str(pin.specifier).removeprefix("==") for pin in chosen}
    assert len(pinned) == len(chosen)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert pinned[needed.name] in needed.specifier


def test_the_pinned_versions_are_installed():
    assert [str(pin) for pin in pins() if version(pin.name) not in pin.specifier] == []
