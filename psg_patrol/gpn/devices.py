"""Choosing where the network runs."""

from __future__ import annotations

import logging
import re

import torch

from psg_patrol.errors import PatrolError


def pick_device(name: str) -> torch.device:
    """The device called ``auto``, ``cpu``, ``cuda`` or ``cuda:N``. ``auto`` prefers CUDA."""
    if not re.fullmatch(r"auto|cpu|cuda(:(0|[1-9]\d?))?", name):
        raise PatrolError(f"unknown device '{name}'; choose from auto, cpu, cuda, cuda:N")
    gpus = torch.cuda.device_count() if torch.cuda.is_available() else 0
    device = torch.device(("cuda" if gpus else "cpu") if name == "auto" else name)
    if device.type == "cuda" and (device.index or 0) >= gpus:
        build = "" if torch.version.cuda else ", and was built without CUDA"
        raise PatrolError(
            f"device {name} is not there: torch sees {gpus} GPU(s){build}; use auto or cpu"
        )
    if device.type == "cuda" and (fault := _fault_of(device)):
        if name != "auto":
            raise PatrolError(f"torch cannot use the device {name}: {fault}; use auto or cpu")
        logging.getLogger(__name__).warning("torch cannot use the GPU, so takes the CPU: %s", fault)
        return torch.device("cpu")
    return device


def _fault_of(device: torch.device) -> str:
    """Torch also counts a GPU that is full, or that it has no kernels for. Only a trial tells."""
    try:
        _try_out(device)
    except Exception as error:  # torch has no one class for these
        return str(error).strip().partition("\n")[0] or type(error).__name__
    return ""


def _try_out(device: torch.device) -> None:
    ones = torch.ones(2, 2, device=device)
    (ones @ ones).softmax(dim=0).cpu()


def use_threads(count: int) -> None:
    """Set the CPU threads of torch. The network is small, so more than one rarely helps."""
    torch.set_num_threads(count)
