"""Train the graph pointer network for gpn_b. Run it again to resume an interrupted run."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.options.groups import NetworkOptions
from psg_patrol.progress import progress_bar
from psg_patrol.values import POSITIVE, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("-o", "--output", default="weights.npz", help="(default weights.npz)")
    parser.add_argument("--steps", default=14_000, help="Batches to train on (default 14000).")
    parser.add_argument("--seed", default=0, help="Fixes the whole run (default 0).")
    flags.add_options(parser, NetworkOptions, only=["device", "threads"])
    parser.add_argument(
        "--checkpoint-every", default=500, help="Steps between validations and checkpoints (500)."
    )


def run(arguments: argparse.Namespace) -> int:
    """Train, and print the last validation."""
    steps = whole_number("steps", arguments.steps, POSITIVE)
    every = whole_number("checkpoint-every", arguments.checkpoint_every, POSITIVE)
    options = flags.read(arguments, NetworkOptions)
    from psg_patrol.gpn.devices import pick_device, use_threads
    from psg_patrol.gpn.training import Training

    device = pick_device(options.device)
    use_threads(options.threads)
    training = Training(Path(arguments.output), steps, whole_number("seed", arguments.seed), device)
    notes = training.notes
    print(f"training on {device} from step {notes['done']}", file=sys.stderr)
    with progress_bar(steps, "step", notes["done"]) as bar:
        for _ in training.run(every):
            if notes["curve"]:
                bar.set_postfix_str(_summary(notes["curve"][-1]), refresh=False)
            bar.update()
    print(
        f"{arguments.output}: {notes['seconds'] / 60:.1f} minutes, {_summary(notes['curve'][-1])}"
    )
    return 0


def _summary(validation: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:+.1%}" for name, value in validation.items() if name != "step")
