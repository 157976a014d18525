"""Make the README's animation: one trick, against the fixed loop and the default patrol.

It films the replay of ``psg-patrol compare`` in the Chromium on the PATH. Run it as
``python scripts/make_animation.py``, after ``scripts/test`` has installed Playwright.
"""

import io
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

from psg_patrol.formats import load_game
from psg_patrol.game import Game
from psg_patrol.report.pages.markup import document
from psg_patrol.report.pages.replay import replay_section
from psg_patrol.report.pages.runs import LOOP_TRICK
from psg_patrol.report.pages.side_by_side import side_by_side_data
from psg_patrol.strategies import Settings, tune
from psg_patrol.studies.sweep import sample_run, usual_moves

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "test"))
from browsing import chromium, move_slider, opened  # noqa: E402

OUTPUT = ROOT / "docs" / "images" / "replay.gif"
WINDOW = (900, 700)
LOOPS, FRAMES_PER_LOOP = 5, 60
FRAME_MS, LAST_FRAME_MS = 70, 2500
COLOURS = 96
MOST_BYTES = 1_000_000

# The film has no controls, and too little room for more words than the count.
TRIM = """() => {
  for (const part of document.querySelectorAll(".plan, .whereabouts, .leg")) {
    part.style.display = "none";
  }
  for (const part of document.querySelectorAll(".tally")) {
    part.textContent = part.textContent.split(".")[0];
  }
}"""


def page_of(game: Game) -> str:
    """The two replays, as ``compare`` has them."""
    settings = tune(game, Settings())
    habits, _ = sample_run(game, settings, usual_moves(game)[1], (0, 3))
    data = side_by_side_data(game, settings, habits, "full", game.penalty(None))
    return document("Replay", [replay_section(game, ["A fixed loop", "psg_patrol"])], data)


def film(page: Any, seconds: float) -> list[Image.Image]:
    """The first ``seconds`` of both runs. It prints the counts of the whole runs."""
    page.select_option("#intruder", LOOP_TRICK)
    move_slider(page, float(page.get_attribute("#slider", "max")))
    print(page.locator(".plan").first.text_content(), *page.locator(".tally").all_inner_texts())
    page.evaluate(TRIM)
    top, key = page.locator(".panels").bounding_box(), page.locator(".key").bounding_box()
    height = key["y"] + key["height"] - top["y"] + 8
    clip = {"x": 0, "y": top["y"], "width": WINDOW[0], "height": height}
    count, frames = LOOPS * FRAMES_PER_LOOP, []
    for frame in range(count + 1):
        move_slider(page, seconds * frame / count)
        page.evaluate(TRIM)
        frames.append(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB"))
    return frames


def as_gif(frames: list[Image.Image]) -> bytes:
    """With one palette for all frames, each needs to hold only what has changed."""
    samples = frames[:: len(frames) // 12]
    width, height = frames[0].size
    strip = Image.new("RGB", (width, height * len(samples)))
    for k, sample in enumerate(samples):
        strip.paste(sample, (0, height * k))
    palette = strip.quantize(COLOURS, method=Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [FRAME_MS] * len(rest) + [LAST_FRAME_MS]
    stream = io.BytesIO()
    first.save(
        stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True
    )
    return stream.getvalue()


def main() -> None:
    """Write the animation, unless it has grown too large."""
    game = load_game("office")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "replay.html")
        path.write_text(page_of(game), encoding="utf-8")
        with chromium() as browser, opened(browser, path, WINDOW) as page:
            frames = film(page, float(game.to_seconds(LOOPS * game.loop_slots)))
    gif = as_gif(frames)
    if len(gif) >= MOST_BYTES:
        sys.exit(f"the animation has {len(gif):,} bytes; film fewer frames, or use fewer colours")
    OUTPUT.write_bytes(gif)
    print(f"{OUTPUT}: {len(gif):,} bytes")


if __name__ == "__main__":
    main()
