"""A small shift whose figures can be worked out by hand, and a reader of our pages."""

import csv
import json
import re
from html.parser import HTMLParser

from psg_patrol.game import Game, Layout, Site

NAMES = ("gate", "vault", "yard")
MONDAY = 1_797_811_200
"""21 December 2026, at midnight in UTC."""


def triangle(names=NAMES, **settings):
    """A loop of 30, 40 and 50 s. The second site is worth twice as much as the others."""
    places = zip(names, (0, 30, 30), (0, 0, 40), (1, 2, 1), strict=True)
    return Game(Layout([Site(*place) for place in places], **settings))


def rounds(count, start=0, names=NAMES):
    """The time and the name of each visit."""
    legs = list(zip((0, 30, 70), names, strict=True))
    return [(start + 120 * k + offset, name) for k in range(count) for offset, name in legs]


def write_log(folder, visits, events=(), misses=()):
    """As the recorder does. An event is time, kind, site, detail; a miss is time, site, reason."""
    tables = {
        "v.csv": [("time", "site", "run", "sequence")],
        "v.events.csv": [("time", "kind", "site", "detail", "id")],
        "v.misses.csv": [("time", "site", "waypoint", "reason")],
    }
    tables["v.csv"] += [(*visit, 7, k) for k, visit in enumerate(visits, 1)]
    tables["v.events.csv"] += [(*(*event, "", "")[:4], k) for k, event in enumerate(events, 1)]
    tables["v.misses.csv"] += [(*miss[:2], k, miss[2]) for k, miss in enumerate(misses, 1)]
    for name, rows in tables.items():
        if name == "v.csv" or len(rows) > 1:
            with (folder / name).open("w", encoding="utf-8", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerows(rows)
    return folder / "v.csv"


def tally(shown, panel=0):
    """How many got away and were caught, as a page in the browser says."""
    words = shown.locator(".tally").nth(panel).text_content()
    return tuple(map(int, re.search(r"(\d+) got away, (\d+) caught", words).groups()))


class Page(HTMLParser):
    """A page as it is without its script."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text, self.preformatted = [], [], "", ""
        self._tables, self._inside, self._rows = {}, set(), []
        self.feed(html)

    def table(self, name):
        header, *rows = self._tables[name]
        return [dict(zip(header, row, strict=True)) for row in rows]

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append(tag)
        self._inside.add(attributes.get("id") if attributes.get("id") == "data" else tag)
        self.sources += [attributes[key] for key in ("src", "href") if key in attributes]
        if tag == "table":
            self._rows = self._tables[attributes["id"]] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._rows[-1].append("")

    def handle_endtag(self, tag):
        self._inside -= {tag, "data"}

    def handle_data(self, data):
        if "data" in self._inside:
            self.data = json.loads(data)
        elif "pre" in self._inside:
            self.preformatted += data
        elif not self._inside & {"script", "style"}:
            self.text += data.replace("\N{NO-BREAK SPACE}", " ") + "\n"
            if self._inside & {"td", "th"}:
                self._rows[-1][-1] += data
