import ast
import importlib
import os
import runpy
import shutil
import subprocess
import sys
import threading
import zlib
from pathlib import Path

import numpy as np
import pytest

import hot_loop_cases
import psg_patrol.hot_loops
from helpers import ROOT, random_game
from psg_patrol.floor import grid_search, line_routes, tour_search
from psg_patrol.game.chains import passage_loops
from psg_patrol.strategies import Settings, annealing, make_strategy
from psg_patrol.strategies.minimax import recursion
from psg_patrol.strategies.paper import sg_weights
from psg_patrol.strategies.paper.bwalk import tree_loops
from psg_patrol.strategies.paper.sg_optimal import deadline_search

MODULES = runpy.run_path(str(ROOT / "cmake" / "hot_loops.py"))["modules"]()
FROM_SOURCE = Path(psg_patrol.hot_loops.__file__).parents[1] == ROOT
needs_build = pytest.mark.skipif(
    FROM_SOURCE and not any(ROOT.glob("psg_patrol/*/*.so")), reason="run from the unbuilt source"
)


def copy_source(folder):
    ignored = shutil.ignore_patterns("*.so", "*.npz", "__pycache__")
    for name in ("psg_patrol", "cmake"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignored)


def python(folder, *arguments):
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT / "test")])}
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, env=env, timeout=600)


def test_every_module_that_asks_for_it_has_declarations():
    sources = ROOT.glob("psg_patrol/**/*.py")
    line = "from psg_patrol.plain_loops import"
    asking = [path for path in sources if line in path.read_text(encoding="utf-8")]
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in asking]
    assert sorted(names) == sorted(MODULES) != []


@pytest.mark.parametrize("name", MODULES)
def test_no_typed_function_calls_len_which_is_unsigned_in_old_cython(name):
    path = ROOT.joinpath(*name.split("."))
    declarations = path.with_suffix(".pxd").read_text(encoding="utf-8")
    tree = ast.parse(path.with_suffix(".py").read_text(encoding="utf-8"))
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    typed = [function for function in functions if f" {function.name}(" in declarations]
    assert typed
    assert [function.name for function in typed if "len(" in ast.unparse(function)] == []


@needs_build
@pytest.mark.parametrize("name", MODULES)
def test_the_build_has_compiled(name):
    assert importlib.import_module(name).__file__.endswith(".so")


@needs_build
def test_what_is_compiled_is_up_to_date_and_loads_without_a_warning():
    program = f"import sys, {', '.join(MODULES)}; print('Cython' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, cwd=sys.prefix, timeout=600
    )
    assert (done.stdout, done.stderr) == ("False\n", "")


@needs_build
def test_plain_python_without_cython_gives_the_same_bits_and_one_warning(tmp_path):
    copy_source(tmp_path)
    program = f"""if True:
        import sys
        sys.modules["cython"] = sys.modules["Cython"] = None
        import psg_patrol.formats, psg_patrol.game, psg_patrol.strategies, hot_loop_cases
        print("imported", file=sys.stderr)
        print(*hot_loop_cases.results(), sep="\\n")
        assert all(sys.modules[name].__file__.endswith(".py") for name in {MODULES})
    """
    done = python(tmp_path, "-c", program)
    assert done.returncode == 0, done.stderr
    first, warning = done.stderr.splitlines()
    assert first == "imported"
    assert "not compiled" in warning
    assert "pip install" in warning
    assert done.stdout.splitlines() == hot_loop_cases.results()


def one_state(horizon=4):
    return recursion.Recursion([0, 1], [0], [1], horizon)


@needs_build
def test_another_thread_runs_while_a_loop_does():
    room, done = one_state(200_000), threading.Event()
    survival = room._survival[2::2]

    def work():
        for _ in range(1000):
            if not done.is_set():
                survival[0] = survival[-1] = -1
                room.forward([1], [-1])

    worker = threading.Thread(target=work)
    worker.start()
    while worker.is_alive():
        first, last = survival[:: len(survival) - 1, 0].tolist()
        if (first, last) == (1, -1):  # the loop has begun, and not ended
            done.set()
    assert done.is_set()


def test_a_source_that_changed_after_the_build_is_reported(tmp_path, caplog):
    compiled, source = str(tmp_path / "loop.cpython-310-x86_64-linux-gnu.so"), tmp_path / "loop.py"
    source.write_bytes(b"old")
    psg_patrol.hot_loops.warn_if_stale(compiled, zlib.crc32(b"old"))
    assert not caplog.text
    source.write_bytes(b"new")
    psg_patrol.hot_loops.warn_if_stale(compiled, zlib.crc32(b"old"))
    assert f"{source} has changed" in caplog.text


@pytest.mark.slow
def test_a_loop_that_needs_python_fails_the_build_and_is_named(tmp_path):
    pytest.importorskip("Cython")
    copy_source(tmp_path)
    source = tmp_path / "psg_patrol" / "slow.py"
    source.write_text("from psg_patrol.plain_loops import nogil\nwith nogil:\n    print([])\n")
    source.with_suffix(".pxd").touch()
    done = python(tmp_path, "cmake/hot_loops.py", "translate", "psg_patrol.slow", "c/slow.c")
    assert done.returncode == 1
    assert "slow.py:3:" in done.stderr
    assert f"could not compile {source}" in done.stderr
    assert not (tmp_path / "c" / "slow.c").exists()


def ints(*shape, value=0):
    return np.full(shape, value)


GRID, ROOM = np.pad(ints(3, 3, value=1), 2).ravel(), np.ones((3, 3))
RING, NEAR = np.arange(5), np.roll(np.arange(5), 1)[:, None]
PAYOFFS = recursion.Payoffs(np.ones((4, 16)), np.ones((4, 16)), np.ones((1, 2)))


@pytest.mark.parametrize(
    ("loop", "arguments"),
    [
        (grid_search.spread, (GRID, 7, 0, [24])),
        (grid_search.spread, (GRID, 7, 24, [49])),
        (grid_search.spread, (GRID, 9, 24, [24])),
        (grid_search.spread, (GRID + 1, 7, 24, [25])),
        (grid_search.spread, (GRID * 64, 7, 24, [25])),
        (grid_search.taut_path, (ints(49, value=-1), 7, 49, ROOM, 1)),
        (grid_search.taut_path, (ints(49, value=-1), 7, 0, ROOM, 1)),
        (grid_search.taut_path, (ints(49, value=16), 7, 24, ROOM, 1)),
        (grid_search.taut_path, (ints(49), 7, 24, ROOM, 1)),
        (line_routes.routes_to, (ints(3, 2), ROOM, ints(3, 3), ints(3, 3))),
        (tour_search.search, (ints(5, 1), NEAR, RING, True, ints(1, 4))),
        (tour_search.search, (ints(5, 5), NEAR + 1, RING, True, ints(1, 4))),
        (tour_search.search, (ints(5, 5), RING[:, None], RING, True, ints(1, 4))),
        (tour_search.search, (ints(5, 5), NEAR, ints(5), True, ints(1, 4))),
        (passage_loops.Recursion, (np.ones((3, 9)), 1, [0], [3], [1], [1])),
        (passage_loops.Recursion, (np.ones((3, 9)), 1, [0], [1], [1], [2])),
        (passage_loops.Recursion, (np.ones((3, 8)), 1, [0], [1], [1], [1])),
        (passage_loops.best_limit, (ROOM, np.ones(2), 1, np.ones(3), np.ones(3))),
        (annealing.anneal, ([0, 3], [0], 1, ints(3, 3), ints(3, 3), ints(3), ROOM, False)),
        (annealing.anneal, ([0, 1], [0], 1, ints(3, 3), ints(3, 3, value=3), ints(3), ROOM, False)),
        (annealing.anneal, ([0, 1], [0], 1, ints(3, 3), ints(3, 3), ints(2), ROOM, False)),
        (recursion.Recursion, ([0, 2], [0], [1], 4)),
        (recursion.Recursion, ([0, 1], [1], [1], 4)),
        (recursion.Recursion, ([0, 1], [0], [-1], 4)),
        (one_state().forward, ([1], [16])),
        (one_state().forward, ([1, 1], [0])),
        (one_state().attack, (np.array([2]), 0, PAYOFFS, 0, 1)),
        (one_state().attack, (np.array([-3]), 0, PAYOFFS, 0, 1)),
        (one_state().attack, (np.array([0]), 0, PAYOFFS._replace(rates=np.ones((3, 16))), 0, 1)),
        (sg_weights.move_weights, (ROOM, ints(3, 3), ints(3, 3, value=7), *ints(2, 3), [1], 0, 1)),
        (sg_weights.move_weights, (ROOM, ints(3, 3), ints(3, 3), *ints(2, 3), [3], 0, 1)),
        (tree_loops.grow, (ROOM, np.ones(4), ROOM)),
        (tree_loops.stars_by_products, (np.ones((3, 2)),)),
        (deadline_search.explore, (ints(9, 6), 1, ints(3, 3), ints(3, 3), 7, [3], [1])),
        (deadline_search.explore, (ints(9, 5), 1, ints(3, 3), ints(3, 3), 7, [0], [1])),
        (deadline_search.explore, (ints(9, 6), 10, ints(3, 3), ints(3, 3), 7, [0], [1])),
    ],
)
def test_what_would_index_out_of_bounds_is_refused(loop, arguments):
    with pytest.raises(ValueError, match="expected"):
        loop(*arguments)


@pytest.mark.parametrize("position", [-1, 5])
def test_sg_refuses_a_position_that_is_no_site(position):
    with pytest.raises(ValueError, match="from 0 to 4"):
        make_strategy(random_game(0, 5), Settings("sg", 5), 0).move_weights(position)


def test_a_front_of_the_grid_search_may_outgrow_its_buckets():
    side = 301
    width, middle = side + 4, (side + 4) ** 2 // 2
    came = grid_search.spread(np.pad(ints(side, side, value=1), 2).ravel(), width, middle, [0])
    assert (came >= 0).sum() == side**2 - 1
    corner = 2 * width + 2
    way = grid_search.taut_path(came, width, corner, np.full((side, side), 9.0), 1)
    assert way.tolist() == [[0, 0], [150, 150]]
