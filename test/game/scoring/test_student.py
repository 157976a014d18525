import numpy as np
import pytest
from scipy.special import stdtr, stdtrit

from psg_patrol.game.scoring.student import t_quantile

DEGREES = np.concatenate([np.arange(1, 2000), 10 ** np.arange(4, 9)])


def test_the_quantile_is_scipys():
    # Older releases of SciPy invert the distribution to only about eight digits.
    assert t_quantile(DEGREES) == pytest.approx(stdtrit(DEGREES, 0.975), rel=1e-7)
    assert stdtr(DEGREES, t_quantile(DEGREES)) == pytest.approx(0.975, abs=1e-13)


def test_one_and_two_degrees_have_their_closed_forms():
    assert float(t_quantile(1)) == pytest.approx(np.tan(0.475 * np.pi), rel=1e-13)
    assert float(t_quantile(2)) == pytest.approx(0.95 * np.sqrt(2 / (1 - 0.95**2)), rel=1e-13)
