"""What docking asks of a driver: a way on to a dock, and a way off it."""

from __future__ import annotations

from psg_patrol.game import Site
from psg_patrol.live.driving.remote_goal import Outcome


class Manoeuvre:
    """One try at docking or undocking. As it is here, it needs no motion and succeeds at once."""

    is_a_drive = False
    """Whether the driver is to take the robot to the mission's goal, as on any leg."""

    def poll(self) -> Outcome | None:
        """Move it on, and say how it ended, once it has."""
        return Outcome()

    def cancel(self) -> None:
        """Stop the robot. :meth:`poll` says when that is done."""

    @property
    def may_touch(self) -> bool:
        """Whether the robot has come so near to the dock that it may have to undock."""
        return False


class Docker:
    """A driver's means of docking."""

    def hindrance(self, dock: Site) -> str:
        """Why no manoeuvre can begin at this dock, or nothing."""
        return ""

    @property
    def is_idle(self) -> bool:
        """Whether the robot's last drive has come to its end."""
        return True

    def dock(self, dock: Site, yaw: float) -> Manoeuvre:
        """Begin to go to the dock, from wherever the robot is, to end with that heading."""
        raise NotImplementedError

    def undock(self, dock: Site) -> Manoeuvre:
        """Begin to get clear of it."""
        raise NotImplementedError
