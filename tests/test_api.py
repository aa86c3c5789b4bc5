"""What programs may rely on. Names and parameters can be added here, but never taken away."""

import inspect
import re
import subprocess
import sys

import perp_core
from tests.support import ROOT

SIGNATURES = {
    "Planner": "network settings prices",
    "Planner.plan": "self request strategy future",
    "Planner.book": "self path",
    "Planner.cancel": "self booking",
    "Request": "origin destination depart_min vehicle soc_percent id",
    "Vehicle": "battery_kwh charge_kw wh_per_km curve connectors name",
    "Station": "id groups name lat lon",
    "PortGroup": "ports power_kw connectors",
    "ExplicitNetwork": "stations places legs name",
    "build_network": "stations region roads join name",
    "simulate": "network requests strategy settings predictor prices queue progress",
    "learn_prices": "network forecast settings progress",
    "rds": "network vehicles shares fleet soc_percent days",
    "sds": "network vehicles distance_km fleet soc_percent days",
    "compare": "scenario strategies seeds",
    "save_run": "run path",
    "load_run": "path",
}


def test_released_parameters_keep_their_names_and_order():
    for name, parameters in SIGNATURES.items():
        target = perp_core
        for part in name.split("."):
            target = getattr(target, part)
        assert list(inspect.signature(target).parameters)[: len(parameters.split())] == parameters.split()


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text()
    for name in perp_core.__all__:
        assert getattr(perp_core, name) is not None
        assert re.search(rf"`{name}\b", manual), name


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL):
        exec(example, names)
    assert "served" in capsys.readouterr().out


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, perp_core; print([m for m in ('numba', 'pandas', 'streamlit') if m in sys.modules])"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT).stdout
        == "[]\n"
    )
