"""How soon the page answers a slider, in a real Chromium: from the key press until the new number is on the page."""

from common import ROOT  # isort: skip

import statistics
import sys
import time

sys.path.insert(0, str(ROOT / "tests"))
from serving import chromium, served
from visitor import Visitor

SLIDERS = ("Electric field", "Shear strain", "Dot size", "Reactor's blur")
EXAMPLES = (
    (1, "slabs.csv", SLIDERS),
    (4, "synthetic_depth_profile.csv", SLIDERS[:-1]),
)  # that one is not blurred again
HAS_CHANGED = "([pane, before]) => pane.querySelector('.subject').textContent !== before"

with served() as (_, address), chromium() as browser:
    visitor = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), address, ROOT)
    for index, example, sliders in EXAMPLES:
        visitor.control("Example").select_option(index=index)
        visitor.sees(f"{example}, at")
        for label in sliders:
            visitor.slider(label).focus()
            times = []
            for _ in range(7):
                heading = visitor.shown(".subject")
                pane, before = heading.evaluate_handle("node => node.getRootNode()"), heading.text_content()
                began = time.perf_counter()
                visitor.page.keyboard.press("ArrowRight")
                visitor.page.wait_for_function(HAS_CHANGED, arg=[pane, before])
                times.append(time.perf_counter() - began)
                time.sleep(0.3)
            print(f"{example}, {label}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s")
