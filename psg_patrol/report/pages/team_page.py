"""The comparison of all patrols for a team, as one page."""

from __future__ import annotations

from psg_patrol.errors import listing
from psg_patrol.game import BreakInScore
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.report import text
from psg_patrol.report.pages.comparison_page import closing_sections
from psg_patrol.report.pages.markup import Html, document, note, table, tag
from psg_patrol.report.pages.replay import replay_section
from psg_patrol.report.pages.side_by_side import side_by_side_data
from psg_patrol.report.plain_words import intruder_words
from psg_patrol.report.team_text import attack_on_a_team, guarantee_line, range_table
from psg_patrol.report.text import figure
from psg_patrol.strategies.teams.solution import VISIBILITY
from psg_patrol.studies.team_comparison import TeamComparison, TeamStanding


def team_verdict(comparison: TeamComparison) -> str:
    """The best choice, beside the spaced loop; and what ``minimax`` guarantees."""
    game, (name, best) = comparison.game, next(iter(comparison.ranking.items()))
    loop = SpacedLoop(game, comparison.robots)
    spaced = loop.break_in_payoff if game.has_break_ins else loop.payoff(comparison.penalty)
    yardstick = (
        "the spaced loop, which never charges," if game.layout.battery else "the spaced loop"
    )
    sentences = [
        f"Best: {name}. Simulated, it leaves the attacker {figure(best.score.payoff)}, where "
        f"{yardstick} leaves {figure(spaced)}."
    ]
    for name, standing in comparison.ranking.items():
        if solution := standing.patrol.solution:
            but = ", without charging" if game.layout.battery else ""
            sentences.append(f"The guarantee of {name}{but}: {guarantee_line(solution)}.")
    return " ".join(sentences)


def team_page(comparison: TeamComparison, title: str, attacker: str, params_file: str) -> str:
    """The page, given a description of the ``attacker`` and the best choice's parameter file."""
    game, best = comparison.game, comparison.best
    heading = f"Patrols for {len(comparison.robots)} robots on {title}"
    facts = f"The attacker has {attacker}. Weakest site: {attack_on_a_team(best.score)}."
    verdict = tag("p", tag("strong", team_verdict(comparison)))
    body = [
        tag("h1", heading),
        tag("p", "Lower payoffs are better: they are what an intruder gains.", class_="subtitle"),
        tag("div", verdict, tag("p", facts), class_="answer"),
        tag("h2", "The spaced loop and the best patrol"),
        note(
            "On the spaced loop, the robots follow one fixed loop at even distances. Each team "
            f"faces an intruder who {intruder_words(VISIBILITY, is_team=True)}, knows its habits, "
            "and tries at every chance. Wider ways are used more often, so keep this page private."
        ),
        replay_section(game, ["Spaced loop", next(iter(comparison.ranking))], "spaced loop"),
        *_parts(comparison),
        *_ranking(comparison),
        *closing_sections(game, comparison.trace, params_file),
    ]
    against = VISIBILITY, comparison.penalty, comparison.memory
    return document(heading, body, side_by_side_data(game, best.patrol, comparison.trace, *against))


def _parts(comparison: TeamComparison) -> list[Html]:
    patrol, names = comparison.best.patrol, comparison.game.names
    rows = [
        (
            listing(map(str, beat.robots)),
            beat.settings if len(beat.robots) == 1 else "spaced on one loop",
            listing((names[site] for site in beat.game.destinations), most=len(names)),
        )
        for beat in patrol.beats
    ]
    parts = [tag("h2", "Who guards what"), table("Parts", ("robot", "patrol", "sites"), rows)]
    if patrol.solution and len(patrol.solution.figures) > 1:
        parts += [tag("h2", "Over the penalties"), table("Range", *range_table(patrol.solution))]
    return parts


def _ranking(comparison: TeamComparison) -> list[Html]:
    notes = [f"{name} was left out: {reason}." for name, reason in comparison.left_out.items()]
    if any(standing.score.too_short for standing in comparison.ranking.values()):
        notes.insert(0, "* Some site is visited so seldom that the payoff may be much higher.")
    rows = [_cells(name, standing) for name, standing in comparison.ranking.items()]
    return [
        tag("h2", "Against break-ins" if comparison.game.has_break_ins else "At your penalty"),
        note(
            "All are simulated. minimax searches over the split. tour is the spaced loop, unless "
            "a battery or max_idle rules that out. The others patrol the parts of one quick split."
        ),
        table("Ranking", list(rows[0]), [list(row.values()) for row in rows]),
        *map(note, notes),
    ]


def _cells(name: str, standing: TeamStanding) -> dict[str, str]:
    score = standing.score
    cells = {
        "patrol": name,
        "payoff": figure(score.payoff) + (" *" if score.too_short else ""),
        "95% interval": text.interval(score.low, score.high),
    }
    if isinstance(score, BreakInScore):
        cells |= {"capture chance": figure(score.capture), "least at": score.weakest}
    return cells | {"best attack": attack_on_a_team(score)}
