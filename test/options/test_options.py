from dataclasses import FrozenInstanceError, fields
from typing import get_type_hints

import pytest

from helpers import ROOT
from psg_patrol.errors import PatrolError
from psg_patrol.options.driving import Nav2DriverOptions
from psg_patrol.options.groups import updated
from psg_patrol.options.manual import parameter_table
from psg_patrol.options.nodes import NODE_OPTIONS, PARAMETERS
from psg_patrol.options.planning import PlannerOptions

SAMPLES = ["3", "0.5", "0.5x", "true", "1 2 3", "local", "bgt", "auto", "2030-01-07T21:30"]


def test_the_manual_lists_each_parameter_as_declared():
    manual = (ROOT / "docs" / "nodes.md").read_text(encoding="utf-8")
    assert parameter_table() + "\n" in manual, "run: python -m psg_patrol.options.manual"


@pytest.mark.parametrize("kind", NODE_OPTIONS.values(), ids=NODE_OPTIONS)
def test_each_option_is_declared_once_and_has_the_type_that_its_annotation_names(kind):
    for field in fields(kind):
        assert field.metadata["option"] is PARAMETERS[field.name]
        accepted = [getattr(kind(), field.name)]
        for text in SAMPLES:
            try:
                accepted.append(getattr(kind(**{field.name: text}), field.name))
            except PatrolError:
                continue
        assert len(accepted) > 1, field.name
        assert all(isinstance(value, get_type_hints(kind)[field.name]) for value in accepted)


@pytest.mark.parametrize("kind", NODE_OPTIONS.values(), ids=NODE_OPTIONS)
def test_options_pass_through_ros_which_has_no_null(kind):
    values = kind().as_values()
    assert None not in values.values()
    assert kind.from_values(values) == kind()


def test_a_node_has_only_its_own_options_checked_and_fixed():
    options = Nav2DriverOptions.from_values({"leg_timeout": "30", "alpha": "for another node"})
    assert (options.leg_timeout, options.max_speed, hasattr(options, "alpha")) == (30, None, False)
    with pytest.raises(FrozenInstanceError):
        options.retries = 3
    with pytest.raises(PatrolError, match="leg_timeout must be above 0"):
        Nav2DriverOptions(leg_timeout=0)


def test_a_new_algorithm_resets_the_old_ones_options_and_no_others():
    values = PlannerOptions(algorithm="sg", alpha=3, penalty=2).as_values()
    assert updated(values, {"algorithm": "sg"}) == values
    assert updated(values, {"algorithm": "bwalk"}) == values | {
        "algorithm": "bwalk",
        "alpha": "auto",
    }
