import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.formats.records.reading import read_record
from shift_logs import MONDAY, rounds, triangle, write_log

MISSES = [(40.5, "yard", 'the "B" door, shut'), (90, "gate", "Tür zu")]


def test_a_misses_file_may_be_cut_anywhere_in_its_last_line(tmp_path):
    for misses in (MISSES, MISSES[::-1]):
        log, file = write_log(tmp_path, rounds(2), misses=misses), tmp_path / "v.misses.csv"
        whole = file.read_bytes()
        for end in range(whole.rindex(b"\n", 0, -1) + 2, len(whole)):
            file.write_bytes(whole[:end])
            record = read_record(log, triangle())
            first, *others = record.misses
            assert (first, len(record.flaws)) == (misses[0], 1)
            assert all(m[:2] == misses[1][:2] and misses[1][2].startswith(m[2]) for m in others)
        assert record.misses == misses  # only the line end is missing


def test_a_spreadsheets_copy_of_the_misses_is_read(tmp_path):
    log = write_log(tmp_path, rounds(2))
    (tmp_path / "v.misses.csv").write_text("Time;Site;Reason\r\n90,5;gate;Tür", encoding="utf-16")
    assert read_record(log, triangle()).misses == [(90.5, "gate", "Tür")]


@pytest.mark.parametrize("kind", ["events", "misses"])
def test_times_in_milliseconds_are_refused_with_their_file(tmp_path, kind):
    log = write_log(tmp_path, rounds(2), **{kind: [(1000 * MONDAY, "gate", "")]})
    with pytest.raises(PatrolError, match=f"v.{kind}.csv: time, in seconds, must be"):
        read_record(log, triangle())
