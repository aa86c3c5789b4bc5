"""Every brute-forced case of the shared reference, through the command line."""

import json

from tests.cli.runner import perp_json

COLUMNS = [
    "id",
    "depart_min",
    "origin",
    "destination",
    "battery_kwh",
    "charge_kw",
    "soc_percent",
    "wh_per_km",
]


def described(path):
    stops = tuple(
        (stop["station"], stop["start_min"], stop["leave_min"], stop["leave_kwh"]) for stop in path["stops"]
    )
    return path["direct_influence"], path["indirect_influence"], stops


def plan(case, folder):
    (folder / "network.json").write_text(json.dumps(case["network"]))
    rows = [COLUMNS, *([trip[column] for column in COLUMNS] for trip in case["future"])]
    (folder / "future.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    trip, settings = case["trip"], case["settings"]
    flags = {"network": folder / "network.json", "future": folder / "future.csv", "strategy": "ocp-po"}
    flags |= settings | {"lcb": ",".join(map(str, settings["lcb"]))}
    flags |= {
        "from": trip["origin"],
        "to": trip["destination"],
        "depart": trip["depart_min"],
        "soc": trip["soc_percent"],
    }
    flags |= {name.replace("_", "-"): trip[name] for name in ("battery_kwh", "charge_kw", "wh_per_km")}
    return perp_json("plan", *(f"--{name}={value}" for name, value in flags.items()))


def test_every_case_matches(shared, tmp_path):
    cases = [
        json.loads(line) for line in (shared / "cases" / "small_networks.jsonl").read_text().splitlines()
    ]
    cases.append(json.loads((shared / "cases" / "paper_example_4.json").read_text()))
    assert len(cases) > 50
    for number, case in enumerate(cases):
        folder = tmp_path / str(number)
        folder.mkdir()
        result, expected = plan(case, folder), case["expected"]
        assert result["feasible"] == (expected["total_min"] is not None)
        if not result["feasible"]:
            assert result["reason"]
            continue
        paths = sorted(map(described, expected["paths"]))
        assert result["paths_complete"]
        assert {path["total_min"] for path in result["paths"]} == {expected["total_min"]}
        assert sorted(map(described, result["paths"])) == paths
        assert described(result["chosen"]) in paths
        assert described(result["chosen"])[:2] == paths[0][:2]
