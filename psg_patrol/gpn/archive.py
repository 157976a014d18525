"""Weights and checkpoints as NumPy archives: plain arrays and JSON, with no pickled code."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.text.files import read_bytes, replacing
from psg_patrol.gpn.network import GraphPointerNetwork

FORMAT = "psg_patrol.gpn"
VERSION = 1
SHIPPED_WEIGHTS = Path(__file__).with_name("weights.npz")
_NETWORK = "network/"
_MAX_BYTES = 100 * 2**20


def save(
    path: Path, network: GraphPointerNetwork, notes: dict[str, Any], extra: Mapping[str, Tensor]
) -> None:
    """Write the network, notes on its training, and any ``extra`` tensors, whole or not at all."""
    tensors = {_NETWORK + name: value for name, value in network.state_dict().items()} | dict(extra)
    arrays: dict[str, Any] = {name: value.detach().cpu().numpy() for name, value in tensors.items()}
    header = json.dumps({"format": FORMAT, "version": VERSION, **notes})
    with replacing(path, binary=True) as stream:
        np.savez(stream, header=np.frombuffer(header.encode(), dtype=np.uint8), **arrays)


def load(path: Path) -> tuple[GraphPointerNetwork, dict[str, Any], dict[str, Tensor]]:
    """Read what :func:`save` wrote, onto the CPU."""
    with located(path):
        notes, tensors = _read(read_bytes(path))
        if notes.get("version") != VERSION:
            raise PatrolError(
                f"has format version {notes.get('version')}, and this release reads version "
                f"{VERSION}; upgrade psg_patrol"
            )
        if not all(tensor.isfinite().all() for tensor in tensors.values()):
            raise PatrolError("holds weights that are not finite; train or copy them again")
        network = GraphPointerNetwork()
        own = [name for name in tensors if name.startswith(_NETWORK)]
        try:
            network.load_state_dict(
                {name.removeprefix(_NETWORK): tensors.pop(name) for name in own}
            )
        except RuntimeError:
            raise PatrolError("does not fit the network; train or copy it again") from None
        return network, notes, tensors


def _read(data: bytes) -> tuple[dict[str, Any], dict[str, Tensor]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_BYTES:
                raise ValueError("it is far too large")
            arrays = {
                name.removesuffix(".npy"): np.load(
                    io.BytesIO(archive.read(name)), allow_pickle=False
                )
                for name in archive.namelist()
            }
        notes = json.loads(arrays.pop("header").tobytes())
        if notes["format"] != FORMAT:
            raise ValueError("it has another format")
        return notes, {name: torch.from_numpy(array) for name, array in arrays.items()}
    except Exception as error:  # zipfile, NumPy and json each fail in many ways on damaged bytes
        raise PatrolError(
            f"is corrupt, or not a weights file from 'psg-patrol train' ({error})"
        ) from None
