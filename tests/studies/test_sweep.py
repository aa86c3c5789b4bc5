import shutil
import socket
import sys
from pathlib import Path

import pytest

from perp_core.model import InputError
from perp_core.studies.sweep import journal as sweep_store
from perp_core.studies.sweep import workers as sweep_workers
from perp_core.studies.sweep.file import read_sweep
from perp_core.studies.sweep.journal import Store
from perp_core.studies.sweep.sweep import run_tasks
from perp_core.studies.sweep.task import Task
from perp_core.studies.sweep.workers import Workers
from tests.studies.studies import SWEEP, network_text, untimed, write_study

HERE = Workers(1)
RUNS = 10  # Eight of ocp, and one a seed of csdb, which has no timeslots or charge levels.


def run(file, workers=HERE, journal="runs.jsonl"):
    """The rows, how many runs were done for them, and what the user was told."""
    sweep, told, steps = read_sweep(file), [], []
    tasks, store = [point.task for point in sweep.points], Store(file.parent / journal)
    results = run_tasks(tasks, store, workers, tell=told.append, progress=lambda done, _: steps.append(done))
    return sweep.rows(results), steps[-1] - steps[0], " ".join(told)


def test_each_row_is_the_run_of_its_scenario(tmp_path):
    file = write_study(tmp_path)
    rows, done, _ = run(file)
    assert (len(rows), done) == (16, RUNS)
    for row in rows:
        scenario = read_sweep(file).base.with_values(
            slot_min=row["slot_min"], lcb=row["lcb"], seed=row["seed"]
        )
        totals = scenario.run(row["strategy"]).totals()
        assert (row["total_min"], row["wait_min"], row["served"]) == (totals.total_min, totals.wait_min, 12)
        assert (row["planned_total_min"] is None) == (row["strategy"] == "ocp")
    assert len({row["total_min"] for row in rows}) > 4


def test_a_value_that_a_strategy_ignores_costs_no_run(tmp_path):
    rows, done, _ = run(write_study(tmp_path, SWEEP + "lookahead = [1, 2, 3]"))
    assert (len(rows), done) == (48, RUNS)


def test_the_overhead_setting_and_the_overhead_figure_have_their_own_columns(tmp_path):
    rows, *_ = run(write_study(tmp_path, SWEEP + "overhead_min = [7]"))
    assert all(row["overhead_min"] == row["stop_overhead_min"] * row["stops"] > 7 for row in rows)


def test_only_what_is_new_is_run_even_after_the_folder_moves(tmp_path):
    first, *_ = run(write_study(tmp_path / "old"))
    (tmp_path / "old").rename(tmp_path / "new")
    rows, done, told = run(write_study(tmp_path / "new", SWEEP.replace("[5, 15]", "[5, 15, 10]")))
    assert (rows[:16], done) == (first, 4)
    assert "10 of 14 runs already finished" in told


def test_a_changed_input_file_or_release_is_noticed(tmp_path, monkeypatch):
    file = write_study(tmp_path)
    first, *_ = run(file)
    (tmp_path / "network.json").write_text(network_text(power_kw=22))
    rows, done, told = run(file)
    assert done == RUNS
    assert "'network.json' changed" in told
    assert rows[0]["total_min"] > first[0]["total_min"]
    assert run(write_study(tmp_path))[:2] == (first, 0)

    monkeypatch.setattr(sweep_store, "RELEASE", "99")
    assert run(file)[1] == RUNS


def test_a_file_that_changes_during_a_run_is_not_kept_under_its_old_contents(tmp_path, monkeypatch):
    file, measure = write_study(tmp_path), Task.measure
    with monkeypatch.context() as patch:
        edit = (tmp_path / "network.json").write_text
        patch.setattr(Task, "measure", lambda task: edit(network_text(22)) and measure(task))
        with pytest.raises(InputError, match="changed during the sweep"):
            run(file)
    assert run(write_study(tmp_path))[1] == RUNS


def test_a_line_cut_short_costs_only_its_own_run(tmp_path):
    file, journal = write_study(tmp_path), tmp_path / "runs.jsonl"
    first, *_ = run(file)
    journal.write_bytes(journal.read_bytes()[:-40])
    rows, done, _ = run(file)
    assert (untimed(rows), done) == (untimed(first), 1)
    assert run(file)[1] == 0


def test_a_journal_of_version_1_still_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(sweep_store, "RELEASE", "0.1.0")
    shutil.copy(Path(__file__).parent / "fixtures" / "sweep_runs_v1.jsonl", tmp_path / "runs.jsonl")
    file = write_study(tmp_path)
    rows, done, _ = run(file)
    assert done == RUNS - 2
    assert untimed(rows) == untimed(run(file, journal="fresh.jsonl")[0])


def test_another_versions_runs_are_kept_but_not_used(tmp_path):
    old = (Path(__file__).parent / "fixtures" / "sweep_runs_v1.jsonl").read_bytes()
    (tmp_path / "runs.jsonl").write_bytes(old)
    _, done, told = run(write_study(tmp_path))
    assert done == RUNS
    assert "has runs by PERP 0.1.0. They stay there, but are not used" in told
    assert (tmp_path / "runs.jsonl").read_bytes().startswith(old)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": "perp-sweep-runs", "version": 2}\n', "Upgrade PERP"),
        ("my notes", "not a journal"),
        ("[]", "not a journal"),
    ],
)
def test_another_file_in_the_journals_place_is_left_alone(tmp_path, content, message):
    (tmp_path / "runs.jsonl").write_text(content)
    with pytest.raises(InputError, match=message):
        run(write_study(tmp_path))
    assert (tmp_path / "runs.jsonl").read_text() == content


def test_a_run_that_fails_does_not_stop_the_others(tmp_path):
    sweep = SWEEP.replace("vehicles = 12", 'vehicles = 12\ndemand = "sds"')
    with pytest.raises(InputError, match=r"(?s)10 runs failed.*900 km apart.*10 finished runs"):
        run(write_study(tmp_path, sweep + "distance_km = [900, 400]"))
    assert run(write_study(tmp_path, sweep + "distance_km = [400]"))[1] == 0


def test_a_dask_cluster_gives_the_same_rows(tmp_path):
    distributed = pytest.importorskip("distributed")
    file = write_study(tmp_path)
    expected, *_ = run(file)
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        rows, done, _ = run(file, Workers(scheduler=cluster.scheduler_address), "cluster.jsonl")
    assert (untimed(rows), done) == (untimed(expected), RUNS)


def test_a_scheduler_with_no_workers_says_so_and_waits_for_one(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **local) as cluster:
        said = []
        monkeypatch.setattr(
            sweep_workers._log, "warning", lambda *words: (said.append(words), cluster.scale(1))
        )
        assert run(write_study(tmp_path), Workers(scheduler=cluster.scheduler_address))[1] == RUNS
    assert "has no workers" in said[0][0]


def test_a_scheduler_that_does_not_answer(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(sweep_workers, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            run(write_study(tmp_path), Workers(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}"))


def test_a_scheduler_without_dask_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install"):
        run(write_study(tmp_path), Workers(scheduler="unused"))


def test_a_version_1_sweep_file_opens():
    sweep = read_sweep(Path(__file__).parent / "fixtures" / "sweep_v1.toml")
    assert len(sweep.points) == 2 * 2 * 2 * 2
