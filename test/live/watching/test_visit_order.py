from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.watching.visit_order import Order, VisitFeed


def test_the_feed_sees_repeats_losses_and_resets():
    feed = VisitFeed()
    visits = [(7, 1, 0), (7, 2, 5), (7, 2, 5), (7, 5, 9), (0, 0, 10), (8, 1, 12), (9, 1, 0)]
    expected = [Order.NEXT] * 2 + [Order.REPEAT] + [Order.NEXT] * 3 + [Order.TIME_WENT_BACK]
    assert ([feed.accept(Seen(time, "a", run, k)) for run, k, time in visits], feed.lost) == (
        expected,
        2,
    )


def test_what_is_in_the_log_is_not_counted_again():
    logged = [Seen(1, "a", 7, 41), Seen(2, "b", 8, 1), Seen(3, "a")]
    feed = VisitFeed(logged)
    assert {feed.accept(visit) for visit in (Seen(0, "b", 7, 40), *logged)} == {Order.REPEAT}
    assert (feed.accept(Seen(4, "b", 8, 2)), feed.lost) == (Order.NEXT, 0)
