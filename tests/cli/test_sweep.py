import json
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from tests.cli.runner import perp, perp_json
from tests.studies.studies import SWEEP, untimed, write_study


def test_writes_a_tidy_table_beside_the_file(tmp_path):
    result = perp("sweep", write_study(tmp_path), "--workers", 1)
    table = pd.read_csv(tmp_path / "study.results.csv")
    assert list(table.columns[:6]) == ["slot_min", "lcb", "seed", "strategy", "served", "unserved"]
    assert set(table["lcb"]) == {"100", "50,75,100"}
    assert table["total_min"].equals(
        table[["drive_min", "overhead_min", "wait_min", "charge_min"]].sum(axis=1)
    )
    assert f"{table['total_min'][0] / 60:,.1f}" in result.stdout
    assert "Wrote 16 rows" in result.stderr


def test_resumes_after_a_kill_and_leaves_no_worker_behind(tmp_path):
    file = write_study(
        tmp_path, SWEEP.replace("seeds = [1, 2]", f"seeds = {list(range(20))}").replace("= 12", "= 60")
    )
    journal = tmp_path / "study.results.runs.jsonl"
    command = [sys.executable, "-m", "perp_core", "sweep", file, "--workers", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (journal.exists() and journal.read_bytes().count(b"\n") > 5):
            time.sleep(0.005)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(workers) >= 2
    deadline = time.monotonic() + 60
    while any(map(is_working, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.05)

    finished = journal.read_text().split("\n")[:-1]
    assert 5 < len(finished) < 101
    rows = perp_json("sweep", file, "--workers", 1)["rows"]
    assert journal.read_text().splitlines()[: len(finished)] == finished
    assert sum(line.endswith("}}") for line in journal.read_text().splitlines()) == 100
    assert untimed(rows) == untimed(
        perp_json("sweep", file, "--workers", 1, "--out", tmp_path / "fresh.csv")["rows"]
    )


def is_working(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"csdb"', '"cdsb"', "Did you mean csdb"),
        ('["ocp", "csdb"]', '"ocp"', "strategies needs a list"),
        ("seeds", "seed", "put 'seed' under [scenario]"),
        ("seeds = [1, 2]", "seeds = [1, 1]", "a value twice"),
        ("seeds = [1, 2]", 'seeds = ["one"]', "seed must be a whole number"),
        ("seeds = [1, 2]", "version = 2", "Upgrade PERP"),
        ("slot_min = [5, 15]", "slot = [5, 15]", "Did you mean slot_min"),
        ("slot_min = [5, 15]", "slot_min = 5", "slot_min needs a list"),
        ("slot_min = [5, 15]", "slot_min = [5, 500]", "from 1 to 60"),
        ("slot_min = [5, 15]", "seeds = [3]", "at the top of the file"),
        ("slot_min = [5, 15]", f"slot_min = {list(range(20_000))}", "Make the grid smaller"),
        ("[[100], [50, 75, 100]]", "[50, 100]", "a list of whole numbers"),
        ("vehicles = 12", 'one_port = "yes"', "true or false"),
        ('"network.json"', "network.json", "not valid TOML"),
        ('"network.json"', '"gone.json"', "gone.json"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_file_gets_one_clear_message(tmp_path, old, new, message):
    result = perp("sweep", write_study(tmp_path, SWEEP.replace(old, new)))
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("name", ["study.toml", "network.json", "."])
def test_never_writes_over_its_inputs(tmp_path, name):
    file = write_study(tmp_path)
    result = perp("sweep", file, "--out", tmp_path / name)
    assert result.exit_code == 2
    assert file.read_text() == SWEEP
    assert json.loads((tmp_path / "network.json").read_text())["version"] == 1
