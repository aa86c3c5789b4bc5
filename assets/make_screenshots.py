"""Make the README's pictures from the real app: python -m assets.make_screenshots [NAME ...]"""

import io
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from perp_core.files import atomic_path
from tests.dashboard import browser

FOLDER = Path(__file__).parent / "screenshots"
PICTURES = {
    "trip.png": "trip",
    "rush-hour.png": "rush_hour",
    "compare.png": "compare",
    "capacity.png": "capacity",
    "replay.gif": "compare",
}
"""The page of each picture, as it opens."""

_FRAMES = 40
_SLOTS_A_FRAME = 5
_FRAME_MS = 160
_GIF_WIDTH = 900


def wait_for_maps(page: Page) -> None:
    """Wait until every map on the page is drawn."""
    for element in page.query_selector_all("iframe"):
        element.content_frame().wait_for_selector("body[data-ready=true]", timeout=browser.PATIENCE_MS)
    page.wait_for_timeout(2000)


def still(page: Page, path: Path) -> None:
    """The window as a visitor first sees it."""
    path.write_bytes(page.screenshot())


def animation(page: Page, path: Path) -> None:
    """Step the replay through the rush. One palette for all frames lets the GIF store only what moves."""
    player = page.locator(".st-key-compare_replay iframe")
    clock, frames = player.content_frame.get_by_role("slider", name="Time"), []
    for _ in range(2):
        clock.press("Shift+ArrowLeft")
    for _ in range(_FRAMES):
        for _ in range(_SLOTS_A_FRAME):
            clock.press("ArrowRight")
        clock.blur()
        page.wait_for_timeout(300)
        frame = Image.open(io.BytesIO(player.screenshot())).convert("RGB")
        frame.thumbnail((_GIF_WIDTH, _GIF_WIDTH), Image.Resampling.LANCZOS)
        frames.append(frame)
    palette = frames[_FRAMES // 2].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=_FRAME_MS, loop=0, optimize=True)


def main() -> None:
    """Make the pictures that are named, or all of them."""
    with browser.serve() as url, browser.chromium() as chromium:
        context = chromium.new_context(viewport={"width": 1440, "height": 900})
        for name in sys.argv[1:] or PICTURES:
            page = browser.new_tab(context, browser.address(url, PICTURES[name]))
            wait_for_maps(page)
            with atomic_path(FOLDER / name) as draft:
                (animation if name.endswith(".gif") else still)(page, draft)
            page.close()
            print(f"{name}: {(FOLDER / name).stat().st_size / 1000:,.0f} kB")


if __name__ == "__main__":
    main()
