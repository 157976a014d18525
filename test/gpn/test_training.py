import subprocess
import sys
import time

import numpy as np
import pytest
import torch
from patience import PATIENCE

from psg_patrol.cli.main import main
from psg_patrol.gpn import archive, validation
from psg_patrol.gpn.training import Training

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("training")]

TRAIN = ["train", "--steps", "24", "--checkpoint-every", "8", "--seed", "3", "--device", "cpu"]


@pytest.fixture(scope="module", autouse=True)
def _few_instances():
    """Solving the validation's tours would take far longer than this training."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(validation, "_INSTANCES", 8)
        yield


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "w.npz"
    assert main([*TRAIN, "-o", str(path)]) == 0
    return path


def test_training_learns_and_leaves_only_the_weights(trained):
    curve = archive.load(trained)[1]["curve"]
    assert [point["step"] for point in curve] == [8, 16, 24]
    assert curve[-1]["greedy_50"] < curve[0]["greedy_50"]
    assert list(trained.parent.iterdir()) == [trained]


def test_a_killed_run_resumes_to_the_same_weights(trained, tmp_path, capsys):
    program = "import psg_patrol.gpn.validation as validation; validation._INSTANCES = 8; "
    program += "import sys; from psg_patrol.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, *TRAIN, "-o", "w.npz"]
    checkpoint, deadline = tmp_path / "w.checkpoint.npz", time.monotonic() + PATIENCE
    with subprocess.Popen(command, cwd=tmp_path) as process:
        while not (checkpoint.exists() and archive.load(checkpoint)[1]["done"]):
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)
        process.kill()
    assert main([*TRAIN, "-o", str(tmp_path / "w.npz")]) == 0
    assert "from step 0" not in capsys.readouterr().err
    with np.load(trained) as whole, np.load(tmp_path / "w.npz") as resumed:
        assert all((whole[name] == resumed[name]).all() for name in set(whole) - {"header"})


def test_nothing_is_overwritten_or_resumed_by_mistake(trained, tmp_path, capsys):
    assert main([*TRAIN, "-o", str(trained)]) == 2
    assert "already exists" in capsys.readouterr().err
    Training(tmp_path / "w.npz", steps=5, seed=1, device=torch.device("cpu"))
    assert main([*TRAIN, "-o", str(tmp_path / "w.npz")]) == 2
    assert "seed 1 and 5 steps" in capsys.readouterr().err
