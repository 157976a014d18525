"""What a team guarantees, and how it divides the sites, as plain text."""

from __future__ import annotations

from psg_patrol.errors import listing
from psg_patrol.game import BreakInScore, Score
from psg_patrol.report import text
from psg_patrol.report.text import figure
from psg_patrol.strategies import Part, TeamSolution

_MOST_NAMES = 8


def team_lines(team: TeamSolution) -> list[str]:
    """The guarantee, its figures over a range of penalties if it has one, and the parts."""
    lines = [guarantee_line(team)]
    if len(team.figures) > 1:
        lines += text.table(*range_table(team)).splitlines()
    return lines + text.table(*parts_table(team)).splitlines()


def guarantee_line(team: TeamSolution) -> str:
    """What a tracking attacker gets, beside the spaced loop and the bound."""
    game, at = team.game, team.guarantee
    payoff = text.exact_payoff(at.payoff, at.high, at.penalty)
    if not team.is_exact:
        payoff = f"at most {figure(at.high)}"
    if game.has_idle_limits and any(len(part.robots) == 1 for part in team.parts):
        payoff += " before the cost of max_idle"
    attacker = f"{len(team.robots)} robots, at visibility tracking and"
    spaced = f"spaced loop {figure(at.spaced_loop)}"
    if capture := team.capture:
        return (
            f"{attacker} {text.break_ins_of(*capture[1:])}: capture chance "
            f"{figure(capture.chance)}; payoff {payoff}; {spaced}"
        )
    if at.spaced_loop:
        spaced += f" (this is {at.high / at.spaced_loop:.2f} of that)"
    return (
        f"{attacker} penalty {figure(at.penalty)}: payoff {payoff}; {spaced}; no team gets below "
        f"{figure(at.lower_bound)}"
    )


def range_table(team: TeamSolution) -> tuple[list[str], list[list[str]]]:
    """The header, and a row for each penalty."""
    loop_payoff = team.game.loop_payoff or 1.0
    return ["penalty", "payoff", "spaced loop", "no team gets below"], [
        [
            f"{figure(at.penalty)} ({at.penalty / loop_payoff:.3g}x)",
            text.exact_payoff(at.payoff, at.high, at.penalty),
            figure(at.spaced_loop),
            figure(at.lower_bound),
        ]
        for at in team.figures
    ]


def parts_table(team: TeamSolution) -> tuple[list[str], list[list[str]]]:
    """The header, and a row for each part."""
    return ["robot", "m/s", "payoff", "sites"], [
        [
            _robots_phrase(part),
            f"{part.game.layout.speed:g}",
            figure(part.solution.high),
            listing((team.game.names[site] for site in part.sites), _MOST_NAMES),
        ]
        for part in team.parts
    ]


def attack_on_a_team(score: Score | BreakInScore) -> str:
    """As :func:`text.attack_of`, and the robot that the attacker goes by, if he picks one."""
    words = text.attack_of(score)
    if score.attack and score.attack.others:
        return f"{words} ({score.robot}, with the others on certain legs)"
    return f"{words} ({score.robot})" if score.robot else words


def _robots_phrase(part: Part) -> str:
    names = listing((robot.name for robot in part.robots), _MOST_NAMES)
    return f"{names} (spaced on one loop)" if len(part.robots) > 1 else names
