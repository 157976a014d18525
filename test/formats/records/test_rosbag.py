import re
import sqlite3
import sys
from contextlib import closing

import pytest

from helpers import ROOT
from psg_patrol.errors import PatrolError
from psg_patrol.formats.records.reading import read_record
from psg_patrol.formats.records.rosbag import EVENT, FIELDS, RESULT, VISIT
from shift_logs import MONDAY, rounds, triangle, write_log

rosbag2 = pytest.importorskip("rosbags.rosbag2", reason="needs the extra 'bag'")
typesys = pytest.importorskip("rosbags.typesys")

VISITS = rounds(4, MONDAY + 0.25)


@pytest.fixture(scope="module")
def types():
    """From the package's own definitions, which the reader cannot see."""
    store = typesys.get_typestore(typesys.Stores.ROS2_JAZZY)
    for name in FIELDS:
        text = (ROOT / f"{name.removeprefix('psg_patrol/')}.msg").read_text()
        store.register(typesys.get_types_from_msg(text, name))
    return store


@pytest.fixture
def record(tmp_path, types):
    """Writes rows of topic, type, seconds and the other fields; or of topic, type and bytes."""

    def serialized(kind, seconds, *fields):
        if isinstance(seconds, bytes):
            return seconds
        stamp = types.types["builtin_interfaces/msg/Time"](int(seconds), int(seconds % 1 * 1e9))
        return types.serialize_cdr(types.types[kind](stamp, *fields), kind)

    def write(rows, storage="SQLITE3"):
        plugin, links = rosbag2.StoragePlugin[storage], {}
        with rosbag2.Writer(tmp_path / "bag", version=8, storage_plugin=plugin) as writer:
            for received, (topic, kind, *fields) in enumerate(rows):
                if topic not in links:
                    links[topic] = writer.add_connection(topic, kind, typestore=types)
                writer.write(links[topic], received, serialized(kind, *fields))
        return tmp_path / "bag"

    return write


def on_topic(topic, visits=VISITS):
    return [(topic, VISIT, *visit, 7, k) for k, visit in enumerate(visits, 1)]


def visits_in(record):
    names = [triangle().names[site] for site in record.trace.sites]
    return list(zip(record.trace.times.tolist(), names, strict=True))


@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
def test_a_bag_gives_what_the_log_of_the_same_shift_gives(tmp_path, record, storage):
    others = [
        ("/patrol_events", EVENT, MONDAY + 5, 1, "paused", "", "by hand"),
        ("/waypoint_result", RESULT, MONDAY + 6, 1, "gate", 1, ""),
        ("/waypoint_result", RESULT, MONDAY + 9, 2, "yard", 2, "blocked"),
    ]
    bag = record(2 * (on_topic("/visits") + others), storage)
    events, misses = [(MONDAY + 5, "paused", "", "by hand")], [(MONDAY + 9, "yard", "blocked")]
    logged = read_record(write_log(tmp_path, VISITS, events, misses), triangle())
    for path in (bag, *bag.iterdir()):
        found = read_record(path, triangle())
        assert visits_in(found) == visits_in(logged) == VISITS
        assert (found.events, found.misses) == (logged.events, logged.misses) == (events, misses)
        assert not found.flaws
    (bag / "metadata.yaml").unlink()
    assert visits_in(read_record(bag, triangle())) == VISITS


def test_messages_as_ros_serializes_them_are_read_without_their_definitions(record):
    serialization = pytest.importorskip("rclpy.serialization")
    message = pytest.importorskip("psg_patrol.msg").Visit(site="vault", run=2**63, sequence=1)
    message.stamp.sec, message.stamp.nanosec = 12, 500_000_000
    bag = record([("/visits", VISIT, serialization.serialize_message(message))])
    with closing(sqlite3.connect(bag / "bag.db3")) as database, database:
        database.execute("DELETE FROM message_definitions")
        database.execute("UPDATE schema SET schema_version = 3")  # Humble's
    assert visits_in(read_record(bag, triangle())) == [(12.5, "vault")]


def test_one_of_several_patrols_must_be_chosen(record):
    paused = ("/a/patrol_events", EVENT, MONDAY, 1, "paused", "", "")
    bag = record([*on_topic("/a/visits"), *on_topic("/b/visits", VISITS[:5]), paused])
    with pytest.raises(PatrolError, match="several patrols, on /a/visits, /b/visits; choose"):
        read_record(bag, triangle())
    with pytest.raises(PatrolError, match="unknown namespace '/c'"):
        read_record(bag, triangle(), "c")
    chosen = read_record(bag, triangle(), "b")
    assert (visits_in(chosen), chosen.events) == (VISITS[:5], [])


def test_visits_that_the_recording_lost_are_counted(record):
    rows = on_topic("/visits")
    assert "lacks 2 visit(s)" in read_record(record(rows[:3] + rows[5:]), triangle()).flaws[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "holds no visits"),
        (on_topic("/visits", [(0, "gate"), (9, "cellar")]), "visit 2 on /visits: unknown site"),
        ([("/visits", VISIT, b"\0\1\0\0")], "cannot be read as a bag"),
    ],
)
def test_a_bad_bag_gets_a_message(record, rows, message):
    bag = record(rows)
    with pytest.raises(PatrolError, match=re.escape(f"{bag}: {message}")):
        read_record(bag, triangle())


@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
def test_a_file_that_was_cut_short_gets_a_message(record, storage):
    (file,) = record(on_topic("/visits"), storage).glob("bag.*")
    file.write_bytes(file.read_bytes()[:700])
    with pytest.raises(PatrolError, match="if the recording was cut short"):
        read_record(file, triangle())


def test_without_the_library_the_message_says_how_to_get_it(record, monkeypatch):
    bag = record(on_topic("/visits"))
    monkeypatch.setitem(sys.modules, "rosbags", None)
    with pytest.raises(PatrolError, match="pip install rosbags"):
        read_record(bag, triangle())
