"""The replay's part of a page: its controls, a panel for each patrol, and the key."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from psg_patrol.game import Game
from psg_patrol.report.pages.markup import Html, note, tag
from psg_patrol.report.pages.runs import BEST_PLAN, LOOP_TRICK

_PLANS = {BEST_PLAN: "uses the best plan", LOOP_TRICK: "uses the trick that beats a loop"}
_SPEEDS = (1, 3, 10, 30, 100, 300, 1000, 3000)
_SECONDS_TO_SHOW_A_LOOP = 10


def replay_section(game: Game, titles: Sequence[str], loop_name: str = "fixed loop") -> Html:
    """The scripts fill it in from the page's data, which has a run for each of ``titles``."""
    wanted = float(game.to_seconds(game.loop_slots)) / _SECONDS_TO_SHOW_A_LOOP or 1
    speed = min(_SPEEDS, key=lambda speed: max(speed / wanted, wanted / speed))
    controls = tag(
        "div",
        tag("button", "Play", type="button", id="play"),
        tag("input", type="range", id="slider", min=0, value=0, step="any", aria_label="Time"),
        tag("span", id="now"),
        class_="transport",
    )
    choices = tag(
        "div",
        menu("Speed", {speed: f"{speed}\N{MULTIPLICATION SIGN}" for speed in _SPEEDS}, speed),
        menu("Zoom", {zoom: f"{zoom}\N{MULTIPLICATION SIGN}" for zoom in (1, 2, 4, 8, 16)}),
        menu("Intruder", _PLANS),
        class_="choices",
    )
    return tag(
        "div",
        tag("noscript", tag("p", "The replay needs JavaScript. Open this file in a browser.")),
        controls,
        choices,
        tag("div", *map(_panel, titles), class_="panels"),
        _key(game, loop_name),
        id="replay",
    )


def menu(label: str, options: Mapping[int, str] | Mapping[str, str], chosen: object = None) -> Html:
    """A choice, which the scripts find by its label in lower case."""
    entries = (
        tag("option", text, value=value, selected="" if value == chosen else None)
        for value, text in options.items()
    )
    return tag("label", label, tag("select", *entries, id=label.lower()))


def _panel(title: str) -> Html:
    caption = [tag("h3", title)] if title else []
    return tag(
        "div",
        *caption,
        tag("p", class_="plan"),
        tag("div", class_="map", tabindex=0, role="region", aria_label=f"Map {title}".strip()),
        tag("p", class_="tally"),
        tag("p", class_="note whereabouts"),
        class_="panel",
    )


def _key(game: Game, loop_name: str) -> Html:
    marks = {"robot": "robot", "intruder": "intruder", "caught": "caught", "escaped": "got away"}
    if game.docks:
        marks["dock"] = "charger"
    if game.has_idle_limits:
        marks["late"] = "waiting longer than promised"
    entries = [tag("li", tag("span", data_mark=mark), text) for mark, text in marks.items()]
    full = "time for a break-in" if game.has_break_ins else f"a {loop_name}'s worst, or more"
    scale = tag("li", "just seen", tag("span", id="exposure-scale"), full)
    return tag(
        "div",
        tag("ul", *entries, scale, class_="key"),
        note(
            "A site darkens as it waits, and larger sites are worth more. Only arrivals are "
            "known, so between them the robot is drawn on its planned way. On the slider, the "
            "arrow keys go from visit to visit."
        ),
    )
