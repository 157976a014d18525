"""One node of a patrol, as launch and ``sim`` start it."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.errors import BAD_INPUT_STATUS
from psg_patrol.options.base import AnyOptions, Options, Values


@dataclass(frozen=True)
class NodeSpec:
    """One node to start.

    Attributes:
        environment: variables to add to its process.
        essential: whether the patrol needs it.
        simulated: whether the patrol is of a simulated robot.
        robot: in a team, the one whose namespace the node is in.
    """

    name: str
    executable: str
    namespace: str
    options: Options
    use_sim_time: bool
    environment: dict[str, str]
    essential: bool
    simulated: bool
    robot: str = ""

    @property
    def key(self) -> str:
        """What tells it from the other nodes of the patrol."""
        return f"{self.robot}.{self.name}" if self.robot else self.name

    @property
    def parameters(self) -> Values:
        """What to give the node as ROS parameters."""
        return self.options.as_values() | {"use_sim_time": self.use_sim_time}

    @property
    def restartable(self) -> bool:
        """Whether to start it again after a crash. A simulated robot is the world itself."""
        return not self.name.endswith("_robot")

    def ends_patrol(self, status: int) -> bool:
        """A real patrol goes on without a misconfigured helper. A simulation has no reason to."""
        return self.essential or (self.simulated and status == BAD_INPUT_STATUS)


def options_of(specs: list[NodeSpec], name: str, kind: type[AnyOptions]) -> AnyOptions:
    """The options of the first node called ``name``, which are of that ``kind``."""
    options = next(spec.options for spec in specs if spec.name == name)
    assert isinstance(options, kind)
    return options


def watchers_namespace(specs: list[NodeSpec]) -> str:
    """Where the scores and the markers are published."""
    return next(spec.namespace for spec in specs if spec.executable == "adversary")
