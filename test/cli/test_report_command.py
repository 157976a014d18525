import json

import pytest

from psg_patrol.cli.main import main
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.report.pages import write_report
from shift_logs import Page, rounds, triangle, write_log


@pytest.fixture(autouse=True)
def _in_a_folder_with_sites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text(format_sites_yaml(triangle().layout))


@pytest.fixture
def report(tmp_path):
    def run(*flags):
        assert main(["report", "s.yaml", "v.csv", *flags]) == 0
        return Page((tmp_path / "shift.html").read_text(encoding="utf-8"))

    return run


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("", "v.csv: the file is empty"),
        ("time,site,run,sequence\n", "no visits"),
        ("time,site\n0,gate\n30,cellar\n", "line 3: unknown site 'cellar'"),
        ("time,site\n0,gate\n30,vau", "That last line seems to be cut off; delete it"),
        ("time,site\n0,gate\n30", "That last line seems to be cut off; delete it"),
    ],
)
def test_a_bad_log_gets_a_message_and_leaves_the_old_page(tmp_path, capsys, log, message):
    (tmp_path / "v.csv").write_text(log)
    (tmp_path / "shift.html").write_text("old")
    assert main(["report", "s.yaml", "v.csv"]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "shift.html").read_text() == "old"


@pytest.mark.parametrize("name", ["v.csv", "v.events.csv", "v.misses.csv"])
@pytest.mark.parametrize("rest", [b"9999.5,ga", b"\0\0\0", b"9999,\xc3"])
def test_a_file_that_a_power_cut_tore_is_read_and_the_page_says_so(tmp_path, report, name, rest):
    write_log(tmp_path, rounds(3), [(31, "task_done", "vault")], [(40, "yard", "blocked")])
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes() + rest)
    text = report().text
    assert text.count("seems cut off in its last line") == 1
    assert "9 visits to 3 sites in 5 min 10 s" in text
    assert "The robot did 1 task.\n" in text
    assert "The robot failed to reach yard once.\n" in text


def test_strange_sites_and_kinds_beside_the_log_are_named(tmp_path, report):
    write_log(tmp_path, rounds(3), [(5, "teleported")], [(40, "cellar", "blocked")])
    page = report()
    assert "not in the sites file: cellar" in page.text
    assert [row["What"] for row in page.table("events")] == ["teleported", "not reached"]


@pytest.mark.parametrize("output", ["v.csv", "v.events.csv", "s.yaml"])
def test_no_input_is_written_over(tmp_path, capsys, output):
    write_log(tmp_path, rounds(3), [(5, "paused")])
    before = (tmp_path / output).read_bytes()
    assert main(["report", "s.yaml", "v.csv", "-o", output]) == 2
    assert "write to another file" in capsys.readouterr().err
    assert (tmp_path / output).read_bytes() == before


@pytest.mark.parametrize(("flags", "visits"), [("--last 5", 5), ("--hours 0.1", 10)])
def test_the_end_of_a_long_log_can_be_chosen(tmp_path, report, flags, visits):
    write_log(tmp_path, rounds(50), [(31, "task_failed", "vault"), (5911, "task_done", "vault")])
    text = report(*flags.split()).text
    assert f"\n{visits} visits to 3 sites" in text
    assert ("did 1 task" in text, "A task failed" in text) == (True, False)


def test_the_page_holds_no_seed_and_no_chances(tmp_path, report):
    plan = "plan s.yaml --algorithm max_entropy --seed 987654321 --visits 300 -o v.csv"
    assert main(plan.split()) == 0
    page = report()
    assert "987654321" not in (tmp_path / "shift.html").read_text(encoding="utf-8")
    assert set(page.data["runs"][0]) == {"robots", "attacks"}
    assert "max_entropy" not in page.text + json.dumps(page.data)
    assert "This page shows where the robot went" in page.text


def test_the_library_writes_the_same_page(tmp_path, report, capsys):
    log = write_log(tmp_path, rounds(40))
    report("--penalty", "1x")
    assert "Which site was weakest, and when? vault.\n" in capsys.readouterr().out
    write_report(triangle(), log, "same.html", "s", penalty="1x")
    assert (tmp_path / "same.html").read_bytes() == (tmp_path / "shift.html").read_bytes()
