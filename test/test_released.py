"""What a release offered must go on working. The stored interface is that of commit 18eaedf."""

import json

import numpy as np
import pytest
import released

from helpers import ROOT, worked_game
from psg_patrol.options.nodes import NODE_OPTIONS
from psg_patrol.strategies import Strategy, entropy_rate, simulate

OFFERED = json.loads((released.STORED / "interface_v1.json").read_text())


def test_every_name_is_exported_and_takes_the_same_calls():
    present = released.exported_names()
    for name, arguments in OFFERED["names"].items():
        by_place = [argument for argument in arguments if not argument.startswith("*")]
        assert present[name][: len(by_place)] == by_place, name
        assert set(arguments) <= set(present[name]), name
        assert all(new.endswith("=") for new in set(present[name]) - set(arguments)), name


def test_every_command_has_its_flags():
    present = released.flags_of()
    for command, flags in OFFERED["flags"].items():
        assert set(flags) <= set(present[command]), command


@pytest.mark.parametrize("node", OFFERED["parameters"])
def test_every_node_has_its_parameters_and_their_defaults(node):
    assert OFFERED["parameters"][node].items() <= NODE_OPTIONS[node]().as_values().items()


def test_no_message_has_changed():
    assert OFFERED["messages"].items() <= released.definitions(ROOT).items()


def test_a_saved_strategy_and_a_seeded_tour_give_the_same_traces():
    assert released.traces() == OFFERED["traces"]


def test_a_strategy_may_use_the_first_names_of_its_attributes():
    class Coin(Strategy):
        def choose_target(self, position):
            if self.metered:
                self.bits += 1
            return (position + 1 + int(self.rng.integers(2))) % 3

    def coin(**attributes):
        strategy = Coin(worked_game(), np.random.default_rng(0))
        for name, value in attributes.items():
            setattr(strategy, name, value)
        return strategy

    assert entropy_rate(coin()) == (pytest.approx(1, abs=0.01), "estimate")
    assert entropy_rate(coin(choices_show=False)).kind == "upper bound"
    assert entropy_rate(coin(is_random=False)) == (0, "exact")
    assert set(simulate(coin(avoided={1}), 50).sites) == {0, 2}
    assert (coin().keeper, coin().avoided, coin().on_fallback) == (None, set(), False)
