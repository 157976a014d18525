import math

import numpy as np
import pytest

from psg_patrol.floor.battery import Battery
from psg_patrol.live.planning.battery.gauge import BatteryGauge, Reading, Use

BATTERY = Battery(runs=7200, charges=3600)


@pytest.mark.parametrize(
    ("readings", "level"),
    [
        ([Reading(0.5)], 0.5),
        ([Reading(1.03)], 1),
        ([Reading(100.0)], 1),
        ([Reading(2.0), Reading(1.0)], 0.01),
        ([Reading(0.9, 0, 0.18, 20)], 0.009),
        ([Reading(0.7), Reading(55.0), Reading(0.69)], 0.69),
        ([Reading(0.05), Reading(1.0)], 1),
        ([Reading(math.nan, 0, 5, 20)], 0.25),
        ([Reading(0.0, 0, 5, 20)], 0.25),
        ([Reading(0.5), Reading(255.0), Reading(-1.0), Reading(math.inf, 0, 1, 0)], 0.5),
    ],
)
def test_a_level_is_found_however_it_is_given(readings, level):
    gauge = BatteryGauge(BATTERY, 30)
    for reading in readings:
        gauge.read(reading, 0)
    assert gauge.level(0) == pytest.approx(level)


@pytest.mark.parametrize("runs", [2000, 7200, 11_000])
def test_the_fall_is_learned_through_steps_noise_a_pause_and_a_new_battery(runs):
    gauge, rng, level = BatteryGauge(BATTERY, 30), np.random.default_rng(runs), 0.6
    for now in range(int(0.9 * runs)):
        is_paused = 0.5 < now / runs < 0.8
        level = 1.0 if now == int(0.3 * runs) else level - (0.1 if is_paused else 1) / runs
        gauge.set_use(Use.STANDING if is_paused else Use.DRIVING, now)
        gauge.read(Reading(round(level + rng.normal(0, 0.003), 2)), now)
    assert gauge.fall.seconds == pytest.approx(runs, rel=0.15)
