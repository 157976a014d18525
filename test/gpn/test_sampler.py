import json
import subprocess
import sys

import numpy as np
import pytest
import torch

from helpers import CONFIG
from psg_patrol.errors import PatrolError
from psg_patrol.gpn import devices
from psg_patrol.gpn.archive import SHIPPED_WEIGHTS
from psg_patrol.gpn.devices import pick_device
from psg_patrol.gpn.instances import open_ground
from psg_patrol.gpn.sampler import Sampler, TourRequest
from psg_patrol.strategies import ALGORITHMS


def test_requests_of_one_size_share_a_batch_and_get_their_own_tours():
    sampler, rng, calls = Sampler(), np.random.default_rng(0), []
    sampler.network.register_forward_hook(lambda *_: calls.append(1))
    shapes = [(7, 9), (3, 5), (2, 9), (4, 9)]
    requests = [TourRequest(open_ground(rng, 1, size)[0], 2, count) for count, size in shapes]
    assert [np.shape([t.sites for t in tours]) for tours in sampler.sample(requests, rng)] == shapes
    assert len(calls) == 2


@pytest.mark.parametrize(
    ("costs", "alpha", "count", "message"),
    [
        (np.ones((3, 3)), 0.5, 1, "alpha"),
        (np.ones((3, 3)), 1, 0, "count"),
        (np.ones((300, 300)), 1, 1000, "at most"),
        (np.ones(5), 1, 1, "square"),
        (np.ones((0, 0)), 1, 1, "square"),
        (np.full((3, 3), np.nan), 1, 1, "finite"),
        (-np.ones((3, 3)), 1, 1, "at least 0"),
    ],
)
def test_a_bad_request_is_refused(costs, alpha, count, message):
    with pytest.raises(PatrolError, match=message):
        TourRequest(costs, alpha, count)


def test_auto_takes_cuda_only_when_there_is_one(monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    assert pick_device("auto").type == "cpu"
    with pytest.raises(PatrolError, match="device cuda is not there"):
        pick_device("cuda")
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 1)
    monkeypatch.setattr(devices, "_try_out", lambda device: None)
    assert pick_device("auto").type == "cuda"
    with pytest.raises(PatrolError, match="sees 1 GPU"):
        pick_device("cuda:1")
    with pytest.raises(PatrolError, match="unknown device"):
        pick_device("gpu")


@pytest.mark.skipif(torch.cuda.is_available(), reason="needs a machine where CUDA does not work")
def test_a_gpu_that_torch_sees_but_cannot_use_is_passed_over(monkeypatch, caplog):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: True)
    monkeypatch.setattr(torch.cuda, "device_count", lambda: 1)
    assert pick_device("auto").type == "cpu"
    assert "cannot use the GPU" in caplog.text
    with pytest.raises(PatrolError, match=r"torch cannot use the device cuda: \w"):
        pick_device("cuda")


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "text"])
def test_corrupt_weights_are_refused(tmp_path, damage):
    data = SHIPPED_WEIGHTS.read_bytes()
    flipped = data[:90_000] + bytes([data[90_000] ^ 1]) + data[90_001:]
    damaged = {"empty": b"", "cut": data[:-500], "flipped": flipped, "text": b"weights"}[damage]
    (tmp_path / "w.npz").write_bytes(damaged)
    with pytest.raises(PatrolError, match=r"w\.npz: is corrupt"):
        Sampler(tmp_path / "w.npz")


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("header", {"format": "psg_patrol.gpn", "version": 2}, "format version 2"),
        ("header", {"format": "other"}, "another format"),
        ("network/pointer.bias", np.array([np.nan], "f4"), "not finite"),
        ("network/pointer.bias", np.zeros(3, "f4"), "does not fit"),
        ("network/pointer.bias", np.array([{}], object), "allow_pickle=False"),
    ],
)
def test_weights_with_the_wrong_content_are_refused(tmp_path, name, value, message):
    array = np.frombuffer(json.dumps(value).encode(), "u1") if name == "header" else value
    with np.load(SHIPPED_WEIGHTS) as shipped:
        np.savez(tmp_path / "w.npz", **(dict(shipped) | {name: array}))
    with pytest.raises(PatrolError, match=message):
        Sampler(tmp_path / "w.npz")


@pytest.mark.slow
def test_only_gpn_b_needs_torch_and_says_so(tmp_path):
    sites = str(CONFIG / "sites/small.yaml")
    program = f"""
import sys
from psg_patrol.cli.main import main
for name in {[name for name in ALGORITHMS if name != "gpn_b"]}:
    assert main(["plan", {sites!r}, "--algorithm", name, "--visits", "5"]) == 0
assert "torch" not in sys.modules
sys.modules["torch"] = None
sys.exit(main(["plan", {sites!r}, "--algorithm", "gpn_b"]))
"""
    result = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert (result.returncode, "gpn_b needs torch" in result.stderr) == (2, True)
