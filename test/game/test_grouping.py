import numpy as np
import pytest

from psg_patrol.game.grouping import groups_of, previous_of_the_same


@pytest.mark.parametrize("largest", [0, 255, 256, 65_536, 2**40])
def test_keys_of_any_size_are_grouped_in_order(largest):
    keys = np.random.default_rng(0).choice([0, largest // 2, largest], 50)
    expected = [np.flatnonzero(keys == key).tolist() for key in np.unique(keys)]
    assert [group.tolist() for group in groups_of(keys)] == expected
    earlier = [np.flatnonzero(keys[:k] == key).max(initial=-1) for k, key in enumerate(keys)]
    assert previous_of_the_same(keys).tolist() == earlier


def test_no_keys_make_no_group():
    assert groups_of(np.array([], dtype=int)) == []
