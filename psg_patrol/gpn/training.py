"""A training run that can be killed at any moment, and resumed to the very same result."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch

from psg_patrol.errors import PatrolError
from psg_patrol.gpn import archive
from psg_patrol.gpn.network import GraphPointerNetwork
from psg_patrol.gpn.reinforce import batch_loss
from psg_patrol.gpn.validation import Validation

_LEARNING_RATE = 2e-3
_WARM_UP_STEPS = 100


class Training:
    """Trains for ``steps`` batches, from the checkpoint beside ``output`` if there is one.

    Attributes:
        notes: the seed, the steps planned and done, the seconds spent, and the validation curve.
    """

    def __init__(self, output: Path, steps: int, seed: int, device: torch.device) -> None:
        self._output = output
        self.checkpoint = output.with_name(f"{output.stem}.checkpoint.npz")
        self.notes: dict[str, Any] = {
            "seed": seed,
            "steps": steps,
            "done": 0,
            "seconds": 0,
            "curve": [],
        }
        saved: dict[str, torch.Tensor] = {}
        if self.checkpoint.exists():
            self._network, self.notes, saved = archive.load(self.checkpoint)
            if (self.notes.get("seed"), self.notes.get("steps")) != (seed, steps):
                raise PatrolError(
                    f"{self.checkpoint}: is from a run with seed {self.notes.get('seed')} and "
                    f"{self.notes.get('steps')} steps; give those to resume it, or delete it"
                )
        elif output.exists():
            raise PatrolError(f"{output}: already exists; move it, or choose another file")
        else:
            with torch.random.fork_rng(devices=[]):
                torch.manual_seed(seed)
                self._network = GraphPointerNetwork()
        self._optimizer = torch.optim.Adam(self._network.to(device).parameters())
        state = self._optimizer.state_dict()
        for name, tensor in saved.items():
            index, key = name.split("/")[1:]
            state["state"].setdefault(int(index), {})[key] = tensor
        self._optimizer.load_state_dict(state)
        self._save_checkpoint()  # a folder that cannot be written shows now, not in an hour

    def run(self, checkpoint_every: int) -> Iterator[None]:
        """Train, yielding after each step. The end writes the weights and drops the checkpoint."""
        notes, validate = self.notes, Validation()
        while notes["done"] < notes["steps"]:
            began = time.monotonic()
            self._step(notes["done"])
            notes["done"] += 1
            notes["seconds"] += time.monotonic() - began
            if notes["done"] % checkpoint_every == 0 or notes["done"] == notes["steps"]:
                notes["curve"].append({"step": notes["done"], **validate(self._network)})
                self._save_checkpoint()
            yield
        archive.save(self._output, self._network, notes, {})
        self.checkpoint.unlink()

    def _step(self, step: int) -> None:
        cosine = (1 + math.cos(math.pi * step / self.notes["steps"])) / 2
        rate = _LEARNING_RATE * min(1, (step + 1) / _WARM_UP_STEPS) * (0.01 + 0.99 * cosine)
        self._optimizer.param_groups[0]["lr"] = rate
        self._optimizer.zero_grad()
        # Each step has its own stream, so a resumed run needs no generator state.
        loss = batch_loss(self._network, np.random.default_rng([step, self.notes["seed"], 0, 1]))
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(self._network.parameters(), 1.0, error_if_nonfinite=True)
        self._optimizer.step()

    def _save_checkpoint(self) -> None:
        moments = {
            f"adam/{index}/{key}": tensor
            for index, state in self._optimizer.state_dict()["state"].items()
            for key, tensor in state.items()
        }
        archive.save(self.checkpoint, self._network, self.notes, moments)
