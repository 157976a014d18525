"""An example of a site's task: a service that saves the camera's next image."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import deserialize_message
from rclpy.task import Future
from sensor_msgs.msg import CompressedImage, Image

from psg_patrol.errors import PatrolError
from psg_patrol.live.driving.pictures import as_png, save_picture
from psg_patrol.live.shared_game import home_folder
from psg_patrol.nodes.support import messages
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.options.driving import SnapshotOptions
from psg_patrol.srv import SiteTask
from psg_patrol.values import user_path

_LONGEST_LAG = 1.0
"""Seconds from a frame's exposure until it comes."""


@dataclass
class _Wish:
    frame: Future
    asked_at: float
    deadline: float
    first_stamp: float | None = None

    def is_met_by(self, stamp: float) -> bool:
        """Whether a frame was taken after the request, even if the camera's clock is behind."""
        if self.first_stamp is None:
            self.first_stamp = stamp
        return not stamp or stamp >= min(self.asked_at, self.first_stamp + _LONGEST_LAG)


class SnapshotNode(PatrolNode):
    """Serves ``~/save``. It answers with the file's path, or with why there is no file."""

    options: SnapshotOptions

    def __init__(self) -> None:
        super().__init__("snapshot")
        folder = self.options.image_folder
        self._folder = user_path(folder) if folder else home_folder() / "images"
        self._kind = CompressedImage if self.options.compressed else Image
        self._wishes: list[_Wish] = []
        topic = self.resolve_topic_name("image")  # so that one remap does for both kinds
        self._topic = f"{topic}/compressed" if self.options.compressed else topic
        # Raw, since most frames are not wanted.
        self.create_subscription(
            self._kind, self._topic, self._on_frame, qos_profile_sensor_data, raw=True
        )
        self.create_service(SiteTask, "~/save", self._save, callback_group=ReentrantCallbackGroup())
        self.every(0.2, self._give_up_late_wishes)

    async def _save(self, request: Any, response: Any) -> Any:
        deadline = time.monotonic() + self.options.image_timeout
        self._wishes.append(wish := _Wish(Future(), self.seconds(), deadline))
        frame = await wish.frame
        try:
            path = save_picture(self._folder, request.site, self.seconds(), self._file_of(frame))
            response.success, response.message = True, str(path)
            self.get_logger().info(f"saved {path}")
        except PatrolError as error:
            response.message = str(error)
            self.get_logger().warning(response.message)
        return response

    def _file_of(self, frame: Any) -> bytes:
        if frame is None:
            raise PatrolError(f"no fresh image came on {self._topic}")
        if self.options.compressed:
            return bytes(frame.data)
        size = frame.width, frame.height
        return as_png(bytes(frame.data), frame.encoding, size, frame.step, bool(frame.is_bigendian))

    def _on_frame(self, raw: bytes) -> None:
        if self._wishes:
            frame = deserialize_message(raw, self._kind)
            stamp = messages.from_stamp(frame.header.stamp)
            self._answer([wish for wish in self._wishes if wish.is_met_by(stamp)], frame)

    def _give_up_late_wishes(self) -> None:
        self._answer([wish for wish in self._wishes if time.monotonic() > wish.deadline], None)

    def _answer(self, wishes: list[_Wish], frame: Any) -> None:
        for wish in wishes:
            self._wishes.remove(wish)
            wish.frame.set_result(frame)


NODE = SnapshotNode
