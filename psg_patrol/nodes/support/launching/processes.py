"""One patrol's processes in a launch: they restart and end without disturbing any others."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from launch import Action, LaunchContext
from launch.actions import EmitEvent, ExecuteProcess, OpaqueFunction, Shutdown, TimerAction
from launch.events import matches_action
from launch.events.process import ProcessExited, ShutdownProcess

from psg_patrol.live.launching.graph import NodeSpec
from psg_patrol.live.launching.lifetimes import Lifetimes

_RESTART_DELAY = 2.0


class Processes:
    """Makes the processes' actions. A launch with nothing else to run ends after the last one."""

    def __init__(self, specs: list[NodeSpec], end_launch: bool) -> None:
        self._lifetimes, self._end_launch = Lifetimes(specs), end_launch
        self._actions: dict[str, Action] = {}
        self._environment = dict(os.environ)

    def node(self, key: str, kind: Callable[..., Action], **options: Any) -> Action:
        """The action of the node called ``key``, as ``kind`` makes it from ``options``."""
        self._actions[key] = kind(on_exit=partial(self._on_exit, key), **options)
        return self._actions[key]

    def companion(
        self, key: str, kind: Callable[..., Action], needed: bool, **options: Any
    ) -> Action:
        """The same for another program, which ends with the patrol and is not started again."""
        self._lifetimes.add(key, needed)
        return self.node(key, kind, **options)

    def _on_exit(self, key: str, event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        actions = []
        if self._lifetimes.exited(key, event.returncode):
            restart = OpaqueFunction(function=self._restart, args=[key, event])
            actions.append(TimerAction(period=_RESTART_DELAY, actions=[restart]))
        for name in self._lifetimes.next_to_end():
            request = ShutdownProcess(process_matcher=matches_action(self._actions[name]))
            actions.append(EmitEvent(event=request))
        if self._end_launch and self._lifetimes.over:
            actions.append(Shutdown(reason="the patrol has ended"))
        return actions

    def _restart(self, context: LaunchContext, key: str, ended: ProcessExited) -> list[Action]:
        """Run the very same command: the scope that gave it its namespace and remaps is gone."""
        if not self._lifetimes.restart(key):
            return []
        same = {"cmd": ended.cmd, "cwd": ended.cwd, "env": ended.env or self._environment}
        return [self.node(key, ExecuteProcess, name=key, prefix="", output="screen", **same)]
