import io

import numpy as np
import pytest
from PIL import Image

from psg_patrol.errors import PatrolError
from psg_patrol.live.driving.pictures import as_png, save_picture

RGB = np.random.default_rng(0).integers(0, 256, (3, 5, 3), dtype=np.uint8)
DEPTH = 200 * RGB[..., 0].astype(np.uint16) + 1
PNG = as_png(b"\0", "mono8", (1, 1), 1, False)


@pytest.mark.parametrize(
    ("encoding", "sent", "expected"),
    [
        ("rgb8", RGB, RGB),
        ("bgr8", RGB[..., ::-1], RGB),
        ("rgba8", RGB[..., [0, 1, 2, 0]], RGB),
        ("bgra8", RGB[..., [2, 1, 0, 0]], RGB),
        ("mono8", RGB[..., 0], RGB[..., 0]),
        ("mono16", DEPTH.astype("<u2"), DEPTH),
        ("16UC1", DEPTH.astype(">u2"), DEPTH),
    ],
)
def test_every_pixel_is_kept_though_rows_are_padded(encoding, sent, expected):
    rows = [row.tobytes() + b"\7\7" for row in sent]
    file = as_png(b"".join(rows), encoding, (5, 3), len(rows[0]), sent.dtype.byteorder == ">")
    assert np.array_equal(Image.open(io.BytesIO(file)), expected)


@pytest.mark.parametrize(
    ("encoding", "size", "step", "problem"),
    [
        ("yuv422", (5, 3), 10, "cannot save an image in 'yuv422'"),
        ("rgb8", (5, 4), 15, "does not match"),
        ("rgb8", (5, 3), 6, "does not match"),
        ("rgb8", (0, 0), 0, "does not match"),
        ("rgb8", (2**31, 3), 15, "does not match"),
    ],
)
def test_an_image_that_cannot_be_read_is_named(encoding, size, step, problem):
    with pytest.raises(PatrolError, match=problem):
        as_png(RGB.tobytes(), encoding, size, step, False)


def test_any_name_gives_a_file_of_its_own_in_the_folder(tmp_path):
    names = ["gate", "gate", "../up", "a/b c", "", "..", "-rf", "門" * 200]
    paths = [save_picture(tmp_path / "new", name, 86_461, PNG) for name in names]
    assert set(paths) == set((tmp_path / "new").iterdir())
    assert [path.name.replace("_19700102T000101Z", "") for path in paths[:7]] == [
        *("gate.png", "gate_2.png", "up.png", "a_b_c.png", "site.png", "site_2.png", "rf.png")
    ]


def test_other_data_and_a_folder_that_is_a_file_are_refused(tmp_path):
    with pytest.raises(PatrolError, match="neither JPEG nor PNG"):
        save_picture(tmp_path, "a", 0, b"<html>")
    (tmp_path / "file").touch()
    with pytest.raises(PatrolError, match="cannot be written"):
        save_picture(tmp_path / "file", "a", 0, PNG)
