"""A setting that is declared once reaches flags, sweep files, links, saved runs and `help()`."""

import json
import pydoc
from dataclasses import dataclass, field, replace
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

from dashboard.shared import link, uploads
from perp_core.cli.groups import expand_groups
from perp_core.cli.options import flags_of
from perp_core.io.run_file import load_run, save_run
from perp_core.model import InputError, Settings
from perp_core.model.checks import Checks
from perp_core.model.declared import Preset, check_settings, explained, files_of, setting, settings_of
from perp_core.studies.scenario.scenario import Scenario
from perp_core.studies.sweep import file as sweep_file
from tests.support import ROOT


@explained("Weather")
@dataclass(frozen=True, kw_only=True)
class Weather:
    """A part that PERP does not have."""

    wind_kmh: float = setting(0.0, "The head wind.", (0, 90), unit="km/h", flag="--wind")
    snow_cm: int = setting(0, "Snow on the road.", (0, 50))
    gusts: tuple[float, ...] = setting((), "The strongest gusts.", (0, 200))
    radar: str = setting("", "A radar picture.", file=True)
    sky = Preset("A kind of day.", {"calm": {}, "storm": {"wind_kmh": 60.0, "snow_cm": 9}})

    def __post_init__(self):
        with Checks("Weather") as check:
            check_settings(check, self)


@dataclass(frozen=True, kw_only=True)
class Wider(Scenario):
    weather: Weather = field(default_factory=Weather)


def by_flags(values, _):
    seen, app = [], typer.Typer()

    def command(scenario: Annotated[Wider, flags_of(Wider)]):
        seen.append(scenario)

    app.command()(expand_groups(command))
    flags = [f"{settings_of(Wider)[name].flag}={link.to_text(value)}" for name, value in values.items()]
    CliRunner().invoke(app, flags, catch_exceptions=False)
    return seen[0]


def by_sweep_file(values, folder):
    """The preset is in the grid, where it is applied last."""
    lines = [f"{name} = {json.dumps(value)}" for name, value in values.items() if name != "sky"]
    grid = [f"sky = ['{values['sky']}']"] if "sky" in values else []
    (folder / "sweep.toml").write_text(
        "\n".join(["strategies = ['ocp']", "[scenario]", *lines, "[grid]", *grid])
    )
    return sweep_file.read_sweep(folder / "sweep.toml").points[0].task.scenario


def by_link(values, _):
    query = {name: link.to_text(value) for name, value in values.items()}
    scenario, problems = link.from_query(
        query | {name: uploads.token_of(query[name]) for name in {"radar"} & {*query}}
    )
    if problems:
        raise InputError(problems[0])
    assert link.from_query(link.to_query(scenario)) == (scenario, [])
    return scenario


@pytest.fixture(params=[by_flags, by_sweep_file, by_link])
def given(request, monkeypatch, tmp_path):
    monkeypatch.setenv("PERP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sweep_file, "Scenario", Wider)
    for opening in ("OPENING", "BUSY_MORNING"):
        monkeypatch.setattr(link, opening, Wider())
    for module in (sweep_file, link):
        monkeypatch.setattr(module, "SETTINGS", settings_of(Wider))
    return lambda **values: request.param(values, tmp_path)


def test_a_new_part_is_offered_everywhere(given):
    radar = uploads.store("radar.png", b"rain")
    scenario = given(wind_kmh=12.5, gusts=(30.5, 40.0), radar=radar, slot_min=10)
    assert scenario == Wider(
        weather=Weather(wind_kmh=12.5, gusts=(30.5, 40), radar=radar), settings=Settings(slot_min=10)
    )
    assert files_of(scenario) == {"radar": radar}


def test_a_declared_range_holds_everywhere(given):
    with pytest.raises(InputError, match=r"wind \(km/h\) must be a number from 0 to 90, not 91"):
        given(wind_kmh=91)


def test_a_given_value_wins_over_a_preset_even_if_it_is_the_default(given):
    assert given(sky="storm").weather == Weather(wind_kmh=60, snow_cm=9)
    assert given(snow_cm=0, sky="storm").weather == Weather(wind_kmh=60)


def test_a_preset_undoes_another():
    assert Wider().with_values(sky="storm").with_values(sky="calm") == Wider()
    with pytest.raises(InputError, match="sky is calm or storm"):
        Wider().with_values(sky="fog")


@pytest.mark.parametrize("name", Settings.__slots__)
def test_every_rule_is_explained_and_saved(name, tmp_path):
    about = settings_of(Settings)[name]
    assert about.help.split()[0] in pydoc.render_doc(Settings).partition(f"  {name} = ")[2].splitlines()[1]
    value = (
        not about.default if about.kind is bool else about.choices[-1] if about.choices else about.between[1]
    )
    settings = Settings(
        **{name: (value,) * 24 if about.hourly else (value,) if about.shape == "list" else value}
    )
    run = replace(load_run(ROOT / "tests/io/fixtures/run_v1.perp"), settings=settings, prices=None)
    save_run(run, tmp_path / "run.perp")
    assert load_run(tmp_path / "run.perp").settings == settings


def test_no_two_parts_share_a_name_or_a_flag():
    scenario = Scenario()
    parts = [part for part in vars(scenario).values() if hasattr(part, "__dataclass_fields__")]
    names = [name for part in parts for name in settings_of(type(part))]
    flags = [about.flag for about in settings_of(Scenario).values()]
    assert (len(names), len(flags)) == (len(set(names)), len(set(flags)))
