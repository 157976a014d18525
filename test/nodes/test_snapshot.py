"""The example task, over DDS."""

import io

import pytest
from PIL import Image


def frame(ros, grey, seconds, compressed):
    from sensor_msgs import msg

    if compressed:
        Image.new("L", (8, 8), grey).save(file := io.BytesIO(), "JPEG")
        message = msg.CompressedImage(format="jpeg", data=file.getvalue())
    else:
        message = msg.Image(width=8, height=8, step=8, encoding="mono8", data=bytes([grey] * 64))
    message.header.stamp = ros.messages.to_stamp(seconds)
    return message


@pytest.mark.parametrize("compressed", [False, True])
def test_a_sites_task_saves_a_frame_that_was_taken_there(ros, night, tmp_path, compressed):
    task = "{name: snapshot/save, type: psg_patrol/srv/SiteTask, timeout: 600}"
    (tmp_path / "s.yaml").write_text(f"sites: [{{name: back door, x: 3, y: 0, task: {task}}}]")
    stale, name = frame(ros, 40, 1000, compressed), "image/compressed" if compressed else "image"
    camera = ros.topics.Topic(name, type(stale), 1).publisher(ros.node)
    ros.start("snapshot", image_folder="shots", compressed=compressed, image_timeout=600)
    ros.until(camera.get_subscription_count)
    night.server()
    night.driver(sites="s.yaml")
    night.send("back door")
    night.is_in_state("waiting for the task snapshot/save at back door")
    for _ in range(10):
        camera.publish(stale)
        ros.spin(0.05)

    def show():
        now = ros.node.get_clock().now().nanoseconds / 1e9
        camera.publish(frame(ros, 200, now, compressed))
        return night.told

    ros.until(show)
    night.has_told("task_done")
    (path,) = (tmp_path / "shots").iterdir()
    assert (path.name[:10], path.suffix) == ("back_door_", ".jpg" if compressed else ".png")
    with Image.open(path) as saved:
        assert saved.getpixel((3, 3)) == 200


def test_without_a_camera_it_says_so(ros):
    from psg_patrol.srv import SiteTask

    ros.start("snapshot", image_timeout=0.1)
    answer = ros.call(SiteTask, "/snapshot/save", SiteTask.Request(site="a"))
    assert (answer.success, answer.message) == (False, "no fresh image came on /image")
