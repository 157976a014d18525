"""The node that scores the running patrol under one visibility model, and attacks it."""

from __future__ import annotations

import json
import time
from collections.abc import Iterable
from typing import Any

from rclpy.duration import Duration

from psg_patrol import game
from psg_patrol.errors import PatrolError
from psg_patrol.formats.text.files import replacing
from psg_patrol.formats.visit_log import Seen, beside
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.watching.adversary import Adversary
from psg_patrol.live.watching.bulletin import Bulletin
from psg_patrol.live.watching.team_adversary import TeamAdversary
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.listener import ListenerNode
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.nodes.support.score_messages import break_in_message, outcome_message, score_message
from psg_patrol.options.watching import AdversaryOptions
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_line
from psg_patrol.report.noise import below_local_note
from psg_patrol.report.score_json import break_in_fields, noise_fields, score_fields

_REST_AFTER_SCORING = 4
"""Scoring may take at most one part in five of the node's time."""


class AdversaryNode(ListenerNode):
    """Publishes its best attack on ``score``, and each played attack on ``attacks``.

    If the sites have break-in times, it also publishes on ``break_in_score``.
    """

    options: AdversaryOptions

    def __init__(self) -> None:
        super().__init__("adversary")
        self._game = shared_game(self.options)
        self._adversary = (TeamAdversary if self.team else Adversary)(self._game, self.options)
        self._loop_payoff = self._game.loop_payoff
        self._scores = topics.SCORE.publisher(self)
        self._break_ins = topics.BREAK_IN_SCORE.publisher(self)
        self._attacks = topics.ATTACKS.publisher(self)
        self._has_news = False
        self._clock_at_visit = 0.0
        self._scored_until = 0.0
        self._rest_until = 0.0
        self._bulletin = Bulletin()
        self._announce(self.options)
        for robot, stream in self.streams.items():
            self.on_visits(stream.take_all_logged(), robot)
        follow_reloads(self, self.options, self._take_game)
        self.every(self.options.score_period, self._score_if_due)

    @property
    def history(self) -> int:
        """A whole window."""
        return self.options.window

    def reconfigure(self, options: AdversaryOptions) -> None:
        """Take a new penalty."""
        self._adversary.set_penalty(options)
        self._has_news = True
        self._bulletin.expect_change()
        self._announce(options)

    def on_visits(self, visits: Iterable[Seen], robot: str) -> None:
        """Add the visits, and publish the attacks that they end."""
        for visit in visits:
            if (site := self.visited_site(self._game, visit.site)) is not None:
                self._has_news = True
                for outcome in self._adversary.observe(site, visit.seconds, visit.run, robot):
                    message = outcome_message(self._game, self.options.visibility, outcome)
                    self._attacks.publish(message)
        self._clock_at_visit = self._steady_seconds()

    def on_time_reset(self) -> None:
        """Forget the earlier visits."""
        self._adversary.forget()
        self._bulletin = Bulletin()

    def finish(self) -> None:
        """Publish and log the final score, and save it beside the visit log."""
        if not len(self._adversary):
            self.get_logger().info("final score: none, since there was no visit")
            return
        until = self._until()
        result = self._publish_score(until, final=True)
        for publisher in (self._scores, self._break_ins):
            publisher.wait_for_all_acked(Duration(nanoseconds=500_000_000))
        line = f"final score: {len(self._adversary)} visits, {text.score_line(result)}"
        facts: dict[str, Any] = {}
        if result.visibility == "full":
            both = [result, self._adversary.score_as("local", until)]
            facts = noise_fields(both)
            if note := below_local_note(both):
                line += f"; {note}"
        self.get_logger().info(line)
        if break_in := self._adversary.break_in:
            self.get_logger().info(f"break-ins: {break_in_line(break_in)}")
            facts["break_in"] = break_in_fields(break_in)
        if log := self.options.log:
            facts |= {"penalty": self._adversary.penalty, "loop_payoff": self._loop_payoff}
            facts |= {"visits": len(self._adversary)}
            try:
                with replacing(beside(log, f"score_{result.visibility}.json")) as stream:
                    json.dump(score_fields(result) | facts, stream, indent=2, ensure_ascii=False)
            except PatrolError as error:
                self.get_logger().error(str(error))

    def _take_game(self, reloaded: game.Game) -> None:
        self._adversary.take_game(reloaded, self.options)
        self._game, self._loop_payoff = reloaded, reloaded.loop_payoff
        self._has_news = True
        self._bulletin.expect_change()
        self._announce(self.options)

    def _announce(self, options: AdversaryOptions) -> None:
        penalty = text.penalty_phrase(self._game, options.penalty)
        self.get_logger().info(f"visibility {options.visibility}, {penalty}")

    def _until(self) -> float:
        """The time up to which no visit is known to have happened.

        The clock counts only while no visits come in, since it may be ahead of those in the
        queue. That is how a robot that has stopped shows as a growing payoff.
        """
        last, now = self._adversary.last_time, self._steady_seconds()
        if self._has_news:
            return last
        until = last + now - self._clock_at_visit
        return max(last, min(now, until)) if self.is_simulated else until

    def _steady_seconds(self) -> float:
        """A clock to time a silence by. The real one may be set meanwhile, by any amount."""
        return self.seconds() if self.is_simulated else time.monotonic()

    def _score_if_due(self) -> None:
        began = time.monotonic()
        if self.stopping or not len(self._adversary) or began < self._rest_until:
            return
        if self.team:  # or the sites of a robot whose visits still wait would seem neglected
            for stream in self.streams.values():
                stream.take_queued()
        until = self._until()
        if self._has_news or until > self._scored_until:
            self._publish_score(until, final=False)
            self._rest_until = time.monotonic() + _REST_AFTER_SCORING * (time.monotonic() - began)

    def _publish_score(self, until: float, final: bool) -> game.Score:
        self._has_news, self._scored_until = False, until
        result, player = self._adversary.rescore(until), self._adversary.player
        message = score_message(result, until)
        message.penalty, message.loop_payoff = self._adversary.penalty, self._loop_payoff
        message.visits, message.is_final = len(self._adversary), final
        message.lost_visits = min(sum(each.order.lost for each in self.streams.values()), 2**63)
        message.played = player.played
        message.mean_payoff, message.mean_predicted = player.mean_payoff, player.mean_predicted
        self._scores.publish(message)
        if self._adversary.break_in:
            message = break_in_message(self._adversary.break_in, until)
            message.visits, message.is_final = len(self._adversary), final
            self._break_ins.publish(message)
        if not final:
            for line in self._bulletin.news(result, len(self._adversary), time.monotonic()):
                if line.is_warning:
                    self.get_logger().warning(line.text)
                else:
                    self.get_logger().info(line.text)
        return result


NODE = AdversaryNode
