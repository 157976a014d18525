"""Plots of payoffs, with one look for each algorithm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator, StrMethodFormatter

from psg_patrol.game import VISIBILITIES

_LOOKS = {
    "minimax": ("#C1121F", "h"),
    "tour": ("black", "s"),
    "bgt": ("#808080", "s"),
    "tsp_b": ("#0072B2", "o"),
    "bwalk": ("#009E73", "^"),
    "gpn_b": ("#D55E00", "D"),
    "sg": ("#CC79A7", "v"),
    "sg_optimal": ("#6A3D9A", "*"),
    "min_kemeny": ("#E69F00", "P"),
    "max_entropy": ("#56B4E9", "X"),
}
_PENALTY_LABEL = "penalty (loop payoffs)"
_PAYOFF_LABEL = "attacker's payoff (loop payoffs)"

Rows = Sequence[dict[str, Any]]


def _draw(axes: Any, rows: Rows, x: str, y: str) -> None:
    """One line for each series, with bars from the columns ``<x>_error`` and ``<y>_error``."""
    for series in dict.fromkeys(row["series"] for row in rows):
        points = [row for row in rows if row["series"] == series]
        colour, marker = _LOOKS.get(series.split()[0].rstrip(","), ("brown", "o"))
        dashes = (
            ":"
            if "," in series
            else "-."
            if "inorder" in series
            else "--"
            if " " in series
            else "-"
        )
        axes.errorbar(
            *([point[key] for point in points] for key in (x, y)),
            **{
                f"{axis}err": [p.get(f"{key}_error", 0) for p in points]
                for axis, key in (("x", x), ("y", y))
            },
            label="tour (fixed loop)" if series == "tour" else series,
            color=colour,
            marker=marker,
            markerfacecolor=colour if dashes == "-" else "white",
            markersize=4.5,
            linestyle=dashes,
            linewidth=2 if series == "tour" else 1.2,
            elinewidth=0.8,
            zorder=3 if series == "tour" else 2,
        )
    axes.grid(alpha=0.25)


def _by_penalty(axes: Any, rows: Rows, title: str) -> None:
    """Both axes are linear near zero and logarithmic beyond."""
    _draw(axes, rows, "penalty", "payoff")
    penalties = sorted({row["penalty"] for row in rows})
    axes.set_xscale("symlog", linthresh=0.25, linscale=0.4)
    axes.set_yscale("symlog", linthresh=1, linscale=1.2)
    axes.set_xticks(penalties, [f"{penalty:.3g}" for penalty in penalties])
    axes.xaxis.set_minor_locator(NullLocator())
    top = 1.5 * max(row["payoff"] for row in rows)
    ticks = [
        tick for tick in (0, 0.25, 0.5, 0.75, 1, 3, *(10**k for k in range(1, 30))) if tick <= top
    ]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(
        title=title, xlim=(-0.03, 1.15 * max(penalties[-1], 0.25)), ylim=(-0.04, max(top, 1.1))
    )


def _finished(figure: Any, x_label: str, y_label: str) -> Any:
    figure.supxlabel(x_label, fontsize="medium")
    figure.supylabel(y_label, fontsize="medium")
    legend = figure.axes[0].get_legend_handles_labels()
    beside = figure.axes[min(2, len(figure.axes) - 1)]
    beside.legend(
        *legend, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, handlelength=3
    )
    return figure


def _figure(width: float = 8.5, height: float = 4.8) -> Any:
    return Figure(figsize=(width, height), dpi=100, constrained_layout=True)


def _logarithmic(figure: Any) -> Any:
    axes = figure.subplots(subplot_kw={"yscale": "log"})
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    return axes


def penalty_plot(rows: Rows, title: str = "") -> Any:
    """Payoff against penalty, in one panel."""
    figure = _figure()
    _by_penalty(figure.subplots(), rows, title)
    return _finished(figure, _PENALTY_LABEL, _PAYOFF_LABEL)


def payoff_grid(rows: Rows) -> Any:
    """Payoff against penalty, for each degree of utility and each visibility."""
    figure = _figure(14, 12)
    for visibility, panels in zip(VISIBILITIES, figure.subplots(3, 3), strict=True):
        for degree, kind in enumerate(("constant", "linear", "quadratic")):
            part = [
                row for row in rows if (row["visibility"], row["degree"]) == (visibility, degree)
            ]
            _by_penalty(panels[degree], part, f"{kind} utilities, visibility {visibility}")
    return _finished(figure, _PENALTY_LABEL, _PAYOFF_LABEL)


def tradeoff_plot(rows: Rows) -> Any:
    """EMR against the entropy rate, as alpha varies."""
    figure = _figure()
    _draw(_logarithmic(figure), rows, "entropy", "emr")
    return _finished(figure, "entropy rate (bits a visit)", "EMR (loop payoffs)")


def scaling_plot(rows: Rows) -> Any:
    """Payoff against the number of sites."""
    figure = _figure()
    _draw(_logarithmic(figure), rows, "sites", "payoff")
    return _finished(figure, "sites", _PAYOFF_LABEL)
