import numpy as np
import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.game import Penalty
from psg_patrol.game.utility import Utilities
from psg_patrol.values.polynomials import checked_utility


@pytest.mark.parametrize("degree", range(7))
def test_closed_forms_equal_plain_sums(degree):
    coefficients = np.random.default_rng(degree).random(degree + 1)
    utilities, slots = Utilities([[1.0], coefficients]), np.arange(1, 200)
    gathered = np.polyval(coefficients[::-1], slots).cumsum()
    assert utilities.gathered(1, slots) == pytest.approx(gathered, rel=1e-12)
    assert utilities.gathered_sum(1, slots) == pytest.approx(gathered.cumsum(), rel=1e-12)
    assert utilities.gathered(1, 0) == 0


def test_a_utility_is_refused_exactly_when_some_slot_is_negative():
    rng, refused = np.random.default_rng(0), 0
    for _ in range(400):
        terms = rng.integers(-9, 10, size=rng.integers(1, 5)).tolist()
        if (np.polyval(terms[::-1], np.arange(1, 100)) < 0).any():
            refused += 1
            with pytest.raises(PatrolError, match="negative"):
                checked_utility(terms)
        else:
            assert np.polyval(checked_utility(terms)[::-1], 3) == np.polyval(terms[::-1], 3)
    assert 100 < refused < 300


@pytest.mark.parametrize("value", [5, 5.0, "5", " 5.0 ", "5e0"])
def test_a_penalty_may_be_written_in_any_way(value):
    assert Penalty.parse(value) == Penalty(5.0)


@pytest.mark.parametrize("value", [-1, "nan", "inf", "x", "-1x", True, "", None, [5]])
def test_a_bad_penalty_is_refused(value):
    with pytest.raises(PatrolError, match="penalty must be"):
        Penalty.parse(value)
