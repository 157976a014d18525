from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.watching.visit_order import Arrival, VisitOrder


def test_the_order_check_sees_repeats_losses_and_resets():
    order = VisitOrder()
    visits = [(7, 1, 0), (7, 2, 5), (7, 2, 5), (7, 5, 9), (0, 0, 10), (8, 1, 12), (9, 1, 0)]
    expected = [Arrival.NEXT] * 2 + [Arrival.REPEAT] + [Arrival.NEXT] * 3 + [Arrival.TIME_WENT_BACK]
    assert ([order.accept(Seen(time, "a", run, k)) for run, k, time in visits], order.lost) == (
        expected,
        2,
    )


def test_what_is_in_the_log_is_not_counted_again():
    logged = [Seen(1, "a", 7, 41), Seen(2, "b", 8, 1), Seen(3, "a")]
    order = VisitOrder(logged)
    assert {order.accept(visit) for visit in (Seen(0, "b", 7, 40), *logged)} == {Arrival.REPEAT}
    assert (order.accept(Seen(4, "b", 8, 2)), order.lost) == (Arrival.NEXT, 0)
