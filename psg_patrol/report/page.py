"""The comparison as one HTML page, with no scripts and nothing to fetch."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

from psg_patrol.game import idle_times
from psg_patrol.report import text
from psg_patrol.report.plots import penalty_plot
from psg_patrol.report.site_map import site_map
from psg_patrol.report.text import figure
from psg_patrol.studies.comparison import Comparison

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; font-size: 1.2rem; }
.verdict { background: #eef5fb; border-left: 4px solid #0072b2; padding: .2rem 1rem; }
.note { color: #556070; font-size: .9rem; }
table { border-collapse: collapse; width: 100%; font-size: .9rem; overflow-wrap: break-word; }
th, td { text-align: left; padding: .3rem .6rem; border-bottom: 1px solid #dde2e8; }
pre { background: #f4f6f8; padding: 1rem; overflow-x: auto; }
img, svg { width: 100%; }
.map line { stroke: #0072b2; stroke-linecap: round; }
.map circle { fill: #1c2430; stroke: #fff; }
.map .weakest { fill: #d55e00; }
.map text { font-size: 13px; text-anchor: middle;
            stroke: #fff; stroke-width: 3; paint-order: stroke; }
"""


def verdict(comparison: Comparison) -> str:
    """The best choice, in a sentence."""
    best, loop = next(iter(comparison.ranking.values())), comparison.ranking["tour"]
    less, more = (figure(s.payoff) for s in comparison.if_wrong[next(iter(comparison.ranking))])
    return (
        f"Best: {best.settings}. It leaves the attacker {figure(best.score.payoff)}, "
        f"where the fixed loop leaves {figure(loop.score.payoff)}. If the real penalty is a "
        f"quarter of the guess, it leaves {less}; if four times, {more}."
    )


def comparison_page(comparison: Comparison, title: str, attacker: str, params_file: str) -> str:
    """The page, given a description of the ``attacker`` and the best choice's parameter file."""
    game, best = comparison.game, next(iter(comparison.ranking.values())).score
    attack = text.attack_phrase(best.site, best.duration, best.after)
    ranking = [
        (
            entry.settings,
            figure(entry.score.payoff) + (" *" if entry.score.too_short else ""),
            text.interval(entry.score.low, entry.score.high),
            *(figure(wrong.payoff) for wrong in comparison.if_wrong[name]),
            text.attack_phrase(entry.score.site, entry.score.duration, entry.score.after),
        )
        for name, entry in comparison.ranking.items()
    ]
    notes = [f"{name} was left out: {reason}." for name, reason in comparison.left_out.items()]
    if any(entry.score.too_short for entry in comparison.ranking.values()):
        notes.insert(0, "* Some site is visited so seldom that the payoff may be much higher.")
    for entry in comparison.ranking.values():
        if solution := entry.settings.solution:
            notes.insert(0, f"{entry.settings}, exactly: {text.solution_line(solution)}.")
    header = ("patrol", "payoff", "95% interval", "at ¼ of it", "at 4 times", "best attack")
    idle = text.guarded(game, idle_times(game, comparison.trace))
    idle.sort(key=lambda site: -site.longest)
    return f"""<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>Patrols for {escape(title)}</title>
<style>{_STYLE}</style>
<h1>Patrols for {escape(title)}</h1>
<div class="verdict">
<p><strong>{escape(verdict(comparison))}</strong></p>
<p>The attacker has {escape(attacker)}. Weakest site: {escape(attack)}.</p>
</div>
<h2>The best patrol's legs</h2>
{site_map(game, comparison.trace, best.site)}
<p class="note">Wider legs are used more often; point at one for its share. They are drawn straight,
whatever the real way. Larger sites have more to lose, and the weakest is orange.</p>
<h2>Payoff against penalty</h2>
<img alt="Each algorithm's payoff against the penalty" src="{_chart(comparison)}">
<p class="note">Lower is better. One loop payoff is {figure(game.loop_payoff)}: what an attacker
gathers in the fixed loop's worst gap. Bars are 95% intervals.
Each point is tuned for its penalty. A very random patrol can be worse than a simulation shows.</p>
<h2>At your penalty</h2>
<p class="note">A penalty is a guess, so two columns show the same patrols at other real ones.</p>
{_table(header, ranking)}
{"".join(f'<p class="note">{escape(note)}</p>' for note in notes)}
<h2>Parameter file for the best patrol</h2>
<pre>{escape(params_file)}</pre>
<p class="note">Save it as patrol.yaml, and run
<code>ros2 launch psg_patrol patrol.launch.py params_file:=patrol.yaml</code>.</p>
<h2>Idle times under the best patrol</h2>
{_table(*text.idle_table(idle))}
<p class="note">From {len(comparison.trace):,} simulated visits. A random patrol's longest gap grows
with the time that it runs.</p>
</html>
"""


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>\n"

    return f"<table>\n{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def _chart(comparison: Comparison) -> str:
    unit = comparison.game.loop_payoff or 1
    rows = [
        {
            "series": name,
            "penalty": entry.penalty / unit,
            "payoff": entry.score.payoff / unit,
            "payoff_error": (entry.score.high - entry.score.payoff) / unit,
        }
        for name, curve in comparison.curves.items()
        for entry in curve
    ]
    image = io.BytesIO()
    penalty_plot(rows).savefig(image, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
