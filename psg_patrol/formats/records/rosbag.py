"""A rosbag2 recording of ``visits``, with ``patrol_events`` and ``waypoint_result`` if it has them.

It is read by the library rosbags, which needs no ROS.
"""

from __future__ import annotations

import importlib.util
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.formats.event_log import Event
from psg_patrol.formats.records.record import Miss, ShiftRecord
from psg_patrol.formats.visit_log import Seen
from psg_patrol.game import Game, Trace

VISIT = "psg_patrol/msg/Visit"
EVENT = "psg_patrol/msg/PatrolEvent"
RESULT = "psg_patrol/msg/WaypointResult"
FIELDS = {
    VISIT: ("string site", "uint64 run", "uint64 sequence"),
    EVENT: ("uint64 id", "string kind", "string site", "string detail"),
    RESULT: ("uint64 id", "string site", "uint8 status", "string reason"),
}
"""What follows each message's stamp. Humble's bags hold no definitions, and pip installs none."""

FAILED = 2
_STORAGE = (".db3", ".mcap")

_Topics = dict[tuple[str, str], list[Any]]
"""The messages of each type and topic."""


def is_bag(path: Path) -> bool:
    """Whether ``path`` is meant as a bag: a folder, its metadata, or one of its files."""
    return path.is_dir() or path.suffix in _STORAGE or path.name == "metadata.yaml"


def read_bag(path: Path, game: Game, namespace: str | None = None) -> ShiftRecord:
    """Read the patrol in ``namespace``, or the only one. Times are the messages' own stamps."""
    topics = _topics(_sources(path))
    topic = _visits_topic([name for kind, name in topics if kind == VISIT], namespace)

    def beside_visits(wanted: str) -> Iterator[Any]:
        for (kind, name), messages in topics.items():
            if kind == wanted and _namespace(name) == _namespace(topic):
                yield from messages

    # These topics keep their latest messages, so a recorder that joins again gets some twice.
    seen = (Seen(_seconds(m), m.site, m.run, m.sequence) for m in topics[VISIT, topic])
    visits = list(dict.fromkeys(seen))
    told = (Event(_seconds(m), m.kind, m.site, m.detail) for m in beside_visits(EVENT))
    events = list(dict.fromkeys(told))
    misses = {
        m.id: Miss(_seconds(m), m.site, m.reason)
        for m in beside_visits(RESULT)
        if m.status == FAILED
    }
    flaws = []
    if lost := _lost(visits):
        flaws.append(f"The recording lacks {lost} visit(s), so some waits may show too long.")
    return ShiftRecord(_trace(visits, game, topic), events, list(misses.values()), flaws)


def _sources(path: Path) -> list[Path]:
    """A recording that was cut short has no metadata, so its files are read one by one."""
    if not path.exists():
        raise PatrolError("no such file; check the path")
    if path.suffix in _STORAGE and not path.is_dir():
        return [path]
    folder = path if path.is_dir() else path.parent
    if (folder / "metadata.yaml").is_file():
        return [folder]
    files = [file for file in folder.iterdir() if file.suffix in _STORAGE]
    if not files:
        raise PatrolError("is a folder with no bag in it; name a visit log, or a bag's own folder")
    return sorted(files, key=lambda file: (len(file.name), file.name))


def _topics(sources: list[Path]) -> _Topics:
    if importlib.util.find_spec("rosbags") is None:
        raise PatrolError(
            "reading a bag needs the library rosbags; run 'pip install rosbags', or give the "
            "visit log instead"
        )
    from rosbags.rosbag2 import Reader
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    types = get_typestore(Stores.ROS2_HUMBLE)
    for name, fields in FIELDS.items():
        definition = "\n".join(("builtin_interfaces/Time stamp", *fields))
        types.register(get_types_from_msg(definition, name))
    topics: _Topics = {}
    try:
        for source in sources:
            with Reader(source) as reader:
                ours = [link for link in reader.connections if link.msgtype in FIELDS]
                for link, _, data in reader.messages(ours) if ours else ():
                    message = types.deserialize_cdr(data, link.msgtype)
                    topics.setdefault((link.msgtype, link.topic), []).append(message)
    except Exception as error:  # each storage and compression has errors of its own
        raise PatrolError(
            f"cannot be read as a bag ({error}); if the recording was cut short, mend it with "
            "'mcap recover' or 'ros2 bag reindex'"
        ) from None
    return topics


def _visits_topic(topics: list[str], namespace: str | None) -> str:
    if not topics:
        raise PatrolError("holds no visits; record the topic 'visits'")
    if namespace is not None:
        wanted, present = "/" + namespace.strip("/"), sorted(set(map(_namespace, topics)))
        if wanted not in present:
            raise unknown("namespace", wanted, present)
        topics = [topic for topic in topics if _namespace(topic) == wanted]
    if len(topics) > 1:
        raise PatrolError(
            f"holds the visits of several patrols, on {listing(sorted(topics))}; choose one with "
            "--namespace"
        )
    return topics[0]


def _namespace(topic: str) -> str:
    return topic.rpartition("/")[0] or "/"


def _seconds(message: Any) -> float:
    return float(message.stamp.sec + message.stamp.nanosec / 1e9)


def _trace(visits: list[Seen], game: Game, topic: str) -> Trace:
    times, names, runs, _ = zip(*visits, strict=True)
    sites = {}
    for name in dict.fromkeys(names):
        with located(f"visit {names.index(name) + 1} on {topic}"):
            sites[name] = game.index(name)
    numbers = {run: number for number, run in enumerate(dict.fromkeys(runs))}
    return Trace(
        times, [sites[n] for n in names], runs=[numbers[run] for run in runs], may_go_back=True
    )


def _lost(visits: list[Seen]) -> int:
    """How many numbers are missing between each run's first visit and its last."""
    numbers: dict[int, set[int]] = {}
    for _, _, run, sequence in visits:
        if sequence:
            numbers.setdefault(run, set()).add(sequence)
    return sum(max(seen) - min(seen) + 1 - len(seen) for seen in numbers.values())
