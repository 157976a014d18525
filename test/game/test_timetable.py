from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from psg_patrol.floor.hours import DAY, Period
from psg_patrol.game import Layout, Site
from psg_patrol.game.timetable import Timetable


def in_force(period, clock):
    """By the wall clock alone."""
    for back in (0, 1):
        day, seconds = (clock.weekday() - back) % 7, clock.hour * 3600 + clock.minute * 60
        end = period.end + DAY * (period.end <= period.start)
        if day in period.days and period.start <= seconds + back * DAY < end:
            return True
    return False


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("zone", "first_day"),
    [
        ("Europe/Berlin", "2030-03-29"),
        ("Europe/Berlin", "2030-10-25"),
        ("America/Santiago", "2030-04-05"),  # which changes at midnight
        ("America/Santiago", "2030-09-06"),
        ("Australia/Lord_Howe", "2030-04-05"),  # by half an hour
    ],
)
def test_the_watches_agree_with_a_clock_that_never_goes_back(zone, first_day, seed):
    rng = np.random.default_rng(seed)

    def period(**what):
        start, end = (rng.integers(-8, 16, 2) * 900 % DAY).tolist()
        return Period(start, end, rng.choice(7, 5, replace=False).tolist(), **what)

    duty, worth, shut = period(), period(utility=3), period(closed=True)
    timetable = Timetable(Layout([Site("a", 0, 0, hours=[worth, shut])], hours=duty, timezone=zone))
    moment = datetime.fromisoformat(first_day).replace(tzinfo=ZoneInfo(zone))
    watches, latest = list(timetable.watches(moment.timestamp())), datetime.min
    for now in np.arange(moment.timestamp(), (moment + timedelta(days=5)).timestamp(), 60):
        latest = max(latest, datetime.fromtimestamp(now, ZoneInfo(zone)).replace(tzinfo=None))
        watch = next(watch for watch, end in watches if now < end)
        expected = [in_force(period, latest) for period in (duty, worth, shut)]
        expected[2] &= not expected[1]
        assert [watch.on_duty, bool(watch.utilities), bool(watch.closed)] == expected, latest
