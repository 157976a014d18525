import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.formats import read_trace
from psg_patrol.formats.trace_csv import LOG_HEADER
from psg_patrol.formats.visit_log import TEAM_LOG_HEADER, Journal, LoggedVisits, Seen
from psg_patrol.game import Game, Layout, Site


def test_a_log_cut_at_any_byte_keeps_its_whole_rows_and_goes_on(tmp_path):
    path, game = tmp_path / "v.csv", Game(Layout([Site('=T"ü,r', 0, 0), Site("b", 1, 0)]))
    visits = [Seen(k + 0.5, game.names[k % 2], 7, k + 1) for k in range(4)]
    journal = Journal(path, LOG_HEADER)
    for visit in visits:
        journal.add(*visit)
    journal.close()
    data = path.read_bytes()
    for end in range(data.index(b"1.5"), len(data)):
        path.write_bytes(data[:end] + b"\0" * (end % 3))
        whole = data[:end].count(b"\n") - 1
        assert whole <= len(read_trace(path, game)) <= whole + 1
        journal = Journal(path, LOG_HEADER)
        journal.add(9.0, "b", 8, 1)
        journal.close()
        assert list(LoggedVisits(path, 99)) == [*visits[:whole], Seen(9, "b", 8, 1)]
    assert list(LoggedVisits(path, 2)) == [visits[2], Seen(9, "b", 8, 1)]


@pytest.mark.parametrize("count", [1, 2, 2999, 8999, 9000, 9001])
def test_the_end_of_a_long_log_is_read_as_it_was_at_that_moment(tmp_path, count):
    visits = [Seen(k / 2, f"site {k % 7}", 7, k + 1) for k in range(9000)]
    journal = Journal(tmp_path / "v.csv", LOG_HEADER)
    for visit in visits:
        journal.add(*visit)
    journal.save()
    logged = LoggedVisits(journal.path, count)
    journal.add(5000.0, "later", 7, 9001)
    journal.close()
    assert list(logged) == list(logged) == visits[-count:]


def test_another_file_at_the_logs_path_is_kept(tmp_path):
    (tmp_path / "v.csv").write_text("my notes")
    journal = Journal(tmp_path / "v.csv", LOG_HEADER)
    journal.close()
    assert journal.kept.read_text() == "my notes"
    with pytest.raises(PatrolError, match="cannot be written: No such file"):
        Journal(tmp_path / "no" / "v.csv", LOG_HEADER)


def test_a_robot_finds_its_last_visits_however_far_back_in_its_teams_log(tmp_path):
    journal = Journal(tmp_path / "v.csv", TEAM_LOG_HEADER)
    journal.add(0.5, "gate", 7, 1, "a")
    for k in range(1, 500):
        journal.add(k, "a", 8, k, "ba")
    journal.save()
    journal.close()
    found = [list(LoggedVisits(journal.path, 2, robot)) for robot in ("a", "ba", "c")]
    assert found == [[Seen(0.5, "gate", 7, 1)], [Seen(k, "a", 8, k) for k in (498, 499)], []]
