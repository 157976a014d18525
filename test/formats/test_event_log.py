import stat

import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EVENTS_ENDING, EVENTS_HEADER, Event, EventKind, read_events
from psg_patrol.formats.visit_log import SideLog

EVENTS = [
    Event(1.5, "docked", "=bay"),
    Event(2.0, "from_a_later_release", "", 'says "no", 2,3'),
    Event(3.0, "alarm", "tür"),
]


def record(folder, events, first_id=1):
    log = SideLog(folder / "v.csv", EVENTS_ENDING, EVENTS_HEADER, "id")
    for k, event in enumerate(events):
        log.add(*event, first_id and first_id + k)
    return folder / "v.events.csv"


@pytest.mark.parametrize("first_id", [0, 1])
def test_each_event_is_recorded_once_across_restarts(tmp_path, first_id):
    assert read_events(record(tmp_path, [])) == []
    record(tmp_path, EVENTS[:2], first_id)
    found = read_events(record(tmp_path, EVENTS, first_id))
    assert (found, found[0].kind) == (EVENTS, EventKind.DOCKED)


def test_a_file_cut_at_any_byte_gives_only_true_events(tmp_path):
    path = record(tmp_path, EVENTS)
    data = path.read_bytes()
    for end in range(data.index(b"1.5"), len(data)):
        path.write_bytes(data[:end] + b"\0" * (end % 3))
        whole = data[:end].count(b"\n") - 1
        assert read_events(path) in (EVENTS[:whole], EVENTS[: whole + 1])


def test_the_events_are_as_private_as_the_log(tmp_path):
    (tmp_path / "v.csv").touch(mode=0o600)
    assert stat.S_IMODE(record(tmp_path, EVENTS).stat().st_mode) == 0o600


def test_a_spreadsheets_copy_is_read_and_a_bad_time_is_named(tmp_path):
    path = tmp_path / "e.csv"
    path.write_text("Time;Kind;Site\r\n1,5;docked;bay\r\n", encoding="utf-8-sig")
    assert read_events(path) == [Event(1.5, "docked", "bay")]
    path.write_text("time,kind\nnoon,docked\n")
    with pytest.raises(PatrolError, match=r"e\.csv: line 2: time"):
        read_events(path)
