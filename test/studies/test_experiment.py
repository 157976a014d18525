import csv

import numpy as np
import pytest

from helpers import CONFIG, random_game
from psg_patrol.cli.main import main
from psg_patrol.strategies import Settings, tuning
from psg_patrol.studies import sweep
from psg_patrol.studies.experiments import EXPERIMENTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("experiment")]


def run(folder, *words):
    denver = ["--denver", str(CONFIG / "sites" / "example.yaml")]
    return main(["experiment", *words, "--quick", "-o", str(folder), *denver])


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    assert run(folder) == 0
    return folder


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_experiment_has_its_tables_and_plot_with_the_fixed_loop(results, name):
    assert (results / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    loop = [row for row in table(results / f"{name}.csv") if row["series"] == "tour"]
    unpunished = [
        row for row in loop if row.get("penalty", "0") == "0" and row.get("visibility") != "none"
    ]
    assert {float(row.get("payoff") or row["emr"]) for row in unpunished} == {1}


def test_means_and_standard_errors_come_from_the_runs(results):
    def cell(name):
        wanted = {"series": "sg", "degree": "1", "visibility": "full", "penalty": "0"}
        return [row for row in table(results / name) if wanted.items() <= row.items()]

    first, second = (
        float(row["payoff"]) / float(row["loop_payoff"]) for row in cell("payoff_runs.csv")
    )
    (summary,) = cell("payoff.csv")
    assert float(summary["payoff"]) == pytest.approx((first + second) / 2, rel=1e-4)
    assert float(summary["payoff_error"]) == pytest.approx(abs(first - second) / 2, rel=1e-2)


def test_a_run_resumes_to_the_same_tables(results, capsys):
    before, tasks = (
        (results / "scaling_runs.csv").read_text(),
        sorted(results.glob("tasks/scaling*")),
    )
    tasks[3].unlink()
    tasks[-1].write_text('[{"cut sh')
    assert run(results, "scaling") == 0
    assert f"{len(tasks) - 2} of {len(tasks)} tasks are done" in capsys.readouterr().err
    assert (results / "scaling_runs.csv").read_text() == before


def test_another_seed_does_not_reuse_the_tasks(results, capsys):
    assert run(results, "denver", "--seed", "1") == 0
    assert capsys.readouterr().err.startswith("0 of ")


def test_denver_needs_its_sites(tmp_path, capsys):
    assert main(["experiment", "denver", "-o", str(tmp_path)]) == 2
    assert "--denver" in capsys.readouterr().err


def test_alpha_is_scored_on_another_trace_than_chose_it(monkeypatch):
    scored, real = [], sweep.assess
    for module in (sweep, tuning):
        monkeypatch.setattr(module, "assess", lambda g, t, *a: scored.append(t) or real(g, t, *a))
    sweep.sweep(random_game(0, 8), Settings("sg"), ["full"], [50], moves=(500, 500), seed=0)
    assert len(scored) == 11
    assert not any(np.array_equal(trace.sites, scored[-1].sites) for trace in scored[:-1])
