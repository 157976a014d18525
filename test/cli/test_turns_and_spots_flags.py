import json

import pytest

from psg_patrol.cli.main import main
from psg_patrol.formats import load_game


@pytest.mark.parametrize(
    ("name", "text", "flags", "seconds"),
    [
        ("s.csv", "name,x,y\na,0,0\nb,8,0\n", [], 8.5),
        ("s.csv", "name,x,y\na,0,0\nb,8,0\n", ["--turn-time", "0"], 8),
        ("s.yaml", "sites: [{name: a, x: 0, y: 0}, {name: b, x: 8, y: 0}]", [], 8),
        ("s.yaml", "turn_time: 3\nsites: [{name: a, x: 0, y: 0}, {name: b, x: 8, y: 0}]", [], 11),
    ],
)
def test_import_adds_the_cost_of_turns_but_leaves_a_sites_file_its_meaning(
    tmp_path, name, text, flags, seconds
):
    (tmp_path / name).write_text(text)
    assert main(["import", str(tmp_path / name), *flags, "-o", str(tmp_path / "out.yaml")]) == 0
    assert load_game(tmp_path / "out.yaml").travel.seconds[0, 1] == seconds
    assert ("turn_time" in (tmp_path / "out.yaml").read_text()) == (seconds != 8)


def test_inspect_names_the_sites_that_are_visited_together(tmp_path, capsys):
    (tmp_path / "s.csv").write_text("name,x,y\ndoor,0,0\nfar,8,0\nwindow,0.3,0\n")
    main(["inspect", str(tmp_path / "s.csv")])
    assert "cannot tell them apart: door, window\n" in capsys.readouterr().out
    main(["inspect", str(tmp_path / "s.csv"), "--json"])
    assert json.loads(capsys.readouterr().out)["visited_together"] == [["door", "window"]]
