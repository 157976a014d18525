"""A launch description that takes only its own arguments, and leaves none behind."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from typing import Any

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from psg_patrol.live.launching.launch_arguments import OWN_NAMES, Inclusion, shared_values


class ScopedDescription(LaunchDescription):
    """Declares ``arguments``, and runs what ``actions`` returns, in a scope of their own."""

    def __init__(
        self,
        arguments: list[DeclareLaunchArgument],
        actions: Callable[[LaunchContext], list[Action]],
    ) -> None:
        self._names = {argument.name for argument in arguments}
        self._inclusion = Inclusion(passed=(), from_parents=(), before={})
        scope = [OpaqueFunction(function=self._enter), *arguments, OpaqueFunction(function=actions)]
        super().__init__([GroupAction(scope), OpaqueFunction(function=self._leave)])

    def get_launch_arguments_with_include_launch_description_actions(
        self, *args: Any, **kwargs: Any
    ) -> Any:
        """An include calls this just before it writes its arguments over its parent's."""
        self._inclusion = _inclusion_under_way() or self._inclusion
        return super().get_launch_arguments_with_include_launch_description_actions(*args, **kwargs)

    def _enter(self, context: LaunchContext) -> list[Action]:
        table = context.launch_configurations
        values = shared_values(table, self._inclusion)
        others = [name for name in OWN_NAMES if table.get(name) and not values[name]]
        table.update(values)
        if not others:
            return []
        return [LogInfo(msg=f"psg_patrol leaves these arguments to others: {', '.join(others)}")]

    def _leave(self, context: LaunchContext) -> None:
        for name in self._names.intersection(self._inclusion.passed):
            if name in self._inclusion.before:
                context.launch_configurations[name] = self._inclusion.before[name]
            else:
                context.launch_configurations.pop(name, None)


def _inclusion_under_way() -> Inclusion | None:
    """Launch does not tell a file who includes it, or with what. Only the call stack shows that."""
    context, enclosing = None, []
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            context = frame.f_locals.get("context")
            enclosing.append(frame.f_locals.get("entity"))
    if context is None or not isinstance(enclosing[0], IncludeLaunchDescription):
        return None
    from_parents = {argument.partition(":=")[0] for argument in context.argv}
    for entity in enclosing[1:]:
        from_parents.update(_names_set_by(entity, context))
    passed = _names_set_by(enclosing[0], context)
    return Inclusion(passed, from_parents, dict(context.launch_configurations))


def _names_set_by(entity: Any, context: LaunchContext) -> set[str]:
    names: Iterable[Any] = ()
    if isinstance(entity, IncludeLaunchDescription):
        names = (name for name, _ in entity.launch_arguments)
    elif isinstance(entity, (LaunchDescription, GroupAction)):
        setters = (DeclareLaunchArgument, SetLaunchConfiguration)
        names = (part.name for part in entity.describe_sub_entities() if isinstance(part, setters))
    return {
        perform_substitutions(context, normalize_to_list_of_substitutions(name)) for name in names
    }
