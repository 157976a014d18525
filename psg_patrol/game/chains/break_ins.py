"""The exact chance that a Markov chain catches a break-in of a fixed length."""

from __future__ import annotations

from psg_patrol.game.attack import ALL_VISIBILITIES, Attack
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.chains.starts import BlindDelay, Starts
from psg_patrol.game.scoring.break_in_score import BreakInScore, Escape, summed_up
from psg_patrol.values import choice

_NEGLIGIBLE = 1e-15
_LONGEST_CHUNK = 1024


def exact_break_in(
    chain: Chain, visibility: str = "full", *, from_arrival: bool = False
) -> BreakInScore:
    """The best break-in on the chain's long run, for the game's ``break_in`` times.

    The intervals have no width, unless a break-in is too long to be followed to its end.
    """
    game = chain.game
    choice("visibility", visibility, ALL_VISIBILITIES)
    chain, gains = chain.without_transients(), game.break_in_gains
    escapes = {
        site: _escape(chain, site, visibility, from_arrival) for site in game.utilities.targets
    }
    best = max(escapes, key=lambda site: gains[site] * escapes[site].chance)
    weakest = max(escapes, key=lambda site: (escapes[site].chance, gains[site]))
    return summed_up(game, visibility, escapes, best, weakest)


def _escape(chain: Chain, site: int, visibility: str, from_arrival: bool) -> Escape:
    from psg_patrol.game.chains.passage import Passage

    slots, here = int(chain.game.break_in_slots[site]), chain.sites == site
    if not here.any():
        return Escape(1.0, 1.0, 1.0, Attack(site, slots))
    starts = Starts(chain, site, visibility, from_arrival)
    if not len(starts.rows):
        return Escape(0.0, 0.0, 0.0, None)
    if not slots:
        return Escape(1.0, 1.0, 1.0, starts.attack(0, slots))
    passage = Passage(chain.moves, here, starts.extra, slots if slots <= _LONGEST_CHUNK else 0)
    blind = None
    if starts.blind:
        blind = BlindDelay(chain.return_times[site] - chain.game.travel.dwells[site])
    while True:
        column, later = min(slots - passage.done, passage.chunk) - 1, passage.advance()
        survival = later[starts.rows, column]
        is_over = passage.done >= slots or survival.max() < _NEGLIGIBLE
        if blind:
            survival = blind.advance(later[starts.rows])[:, column]
        if is_over or passage.is_exhausted:
            chance = min(1.0, float(survival.max())) if survival.max() > _NEGLIGIBLE else 0.0
            attack = starts.attack(int(survival.argmax()), slots)
            return Escape(chance, chance if is_over else 0.0, chance, attack)
