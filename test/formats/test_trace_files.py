import pytest

from helpers import planned, worked_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import read_trace, write_trace
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Game, Layout, Site


def test_a_trace_comes_back_unchanged(tmp_path):
    names = ['a, "b"', "007", "Tür;2", "time"]
    game = Game(Layout([Site(name, k, k * k) for k, name in enumerate(names)], slot=0.1))
    trace, path = planned(game, 500, "sg", 2), tmp_path / "trace.csv"
    with replacing(path) as stream:
        write_trace(stream, game, trace)
    read = read_trace(path, game)
    assert (read.times.tolist(), read.sites.tolist()) == (
        trace.times.tolist(),
        trace.sites.tolist(),
    )


def test_more_columns_may_follow(tmp_path):
    (tmp_path / "t.csv").write_text("time,site,battery\n0,a,99\n2.5,b\n")
    assert read_trace(tmp_path / "t.csv", worked_game()).times.tolist() == [0, 2.5]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "no visits"),
        ("0,a\n1,d\n", "line 3: unknown site 'd'"),
        ("5,a\n4,b\n", "line 3: time goes back"),
        ("nan,a\n", "line 2: time must be a finite number"),
        ("1800000000000,a\n", "within"),
    ],
)
def test_a_bad_trace_is_refused(tmp_path, rows, message):
    (tmp_path / "t.csv").write_text("time,site\n" + rows)
    with pytest.raises(PatrolError, match=f"t.csv: .*{message}"):
        read_trace(tmp_path / "t.csv", worked_game())


@pytest.mark.parametrize(
    ("header", "rest"), [("time,site", ""), ("time,site,run,sequence", ",7,1")]
)
def test_a_small_step_back_loses_no_visit_and_names_its_line(tmp_path, caplog, header, rest):
    times = [10.0 * k - (12 if k >= 8 else 0) for k in range(20)]
    rows = [f"{time},{'abc'[k % 3]}{rest}" for k, time in enumerate(times)]
    (tmp_path / "t.csv").write_text("\n".join([header, *rows, ""]))
    assert read_trace(tmp_path / "t.csv", worked_game()).times.tolist() == times
    assert "line 10: time goes back from 70.0 to 68.0" in caplog.text


def test_a_trace_in_reverse_order_is_refused(tmp_path):
    rows = [f"{1000 - 3 * k},{'abc'[k % 3]}\n" for k in range(100)]
    (tmp_path / "t.csv").write_text("time,site\n" + "".join(rows))
    with pytest.raises(PatrolError, match=r"line 3: time goes back .* sort the rows"):
        read_trace(tmp_path / "t.csv", worked_game())


def test_runs_that_differ_in_their_last_digit_are_told_apart(tmp_path):
    rows = [f"{k},a,179774338701404571{k // 2},{k}\n" for k in range(4)]
    (tmp_path / "t.csv").write_text("time,site,run,sequence\n" + "".join(rows))
    assert read_trace(tmp_path / "t.csv", worked_game()).runs.tolist() == [0, 0, 1, 1]


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("old")

    def write():
        with replacing(path) as stream:
            stream.write("new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize("ending", ["", "\n", "\n\n"])
@pytest.mark.parametrize("columns", [2, 4])
def test_a_long_file_reads_alike_with_any_separator(tmp_path, columns, ending):
    game = worked_game()
    rows = [("time", "site", "run", "sequence")]
    rows += [(f"{k / 4}", "abc"[k % 3], f"{9 - k // 3000}", f"{k}") for k in range(10_000)]
    for separator in (",", ", ", ";"):
        path = tmp_path / "t.csv"
        path.write_text("\n".join(separator.join(row[:columns]) for row in rows) + ending)
        trace = read_trace(path, game)
        assert trace.times.tolist() == [k / 4 for k in range(10_000)]
        assert trace.sites.tolist() == [k % 3 for k in range(10_000)]
        assert trace.runs.tolist() == [k // 3000 if columns == 4 else 0 for k in range(10_000)]


def test_a_long_row_does_not_make_up_for_a_short_one(tmp_path):
    (tmp_path / "t.csv").write_text("time,site\n0,a,2\nb\n")
    with pytest.raises(PatrolError, match="line 2: has 3 values"):
        read_trace(tmp_path / "t.csv", worked_game())
