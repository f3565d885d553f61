"""One visitor's page. Each tab of a browser gets its own, and they share nothing but the thread that computes."""

import asyncio
from typing import Any

import panel as pn
from bokeh.document import Document

from wigglewell.explore.chip import ChipView
from wigglewell.explore.components import Lifeline, TabBar
from wigglewell.explore.controls import LOOK
from wigglewell.explore.lab import Lab
from wigglewell.explore.markup import column, html, pane
from wigglewell.explore.recipe import RecipeView
from wigglewell.explore.wafer import WaferView
from wigglewell.explore.work import Latest

RELOAD_S = 15.0  # a browser that has left the page for longer is not reloading it


def page(loop: asyncio.AbstractEventLoop) -> pn.Column:
    document = pn.state.curdoc
    assert isinstance(document, Document) and document.session_context

    def own_work() -> Latest:
        return Latest(loop, document.add_next_tick_callback)

    lab, leaving = Lab(), own_work()
    wafer = WaferView(own_work(), lab)
    views = (wafer, RecipeView(own_work(), lab), ChipView(own_work(), wafer))
    layouts = [view.layout() for view in views]
    tabs = TabBar(titles=[view.title for view in views], **LOOK)
    lifeline = Lifeline(session=document.session_context.id, **LOOK)

    def turn_to(active: int) -> None:
        for index, layout in enumerate(layouts):
            layout.visible = index == active
        views[active].opened()

    def on_another_wafer() -> None:
        if views[tabs.active] is not wafer:  # the user has turned to the chip meanwhile
            views[tabs.active].opened()

    def cancel(_: Any) -> None:
        for view in views:
            view.cancel()

    def on_a_visit(event: Any) -> None:
        """A break of the connection sends no message, so the work outlasts it."""
        leaving.cancel()
        if event.data == "left":
            leaving.start(lambda _: asyncio.sleep(RELOAD_S), done=cancel, failed=cancel, progress=cancel)

    def close(_: object) -> None:
        for view in views:
            view.close()

    for layout in layouts[1:]:
        layout.visible = False
    lab.changed, wafer.changed = lambda: views[tabs.active].opened(), on_another_wafer
    tabs.param.watch(lambda event: turn_to(event.new), "active")
    lifeline.on_msg(on_a_visit)
    pn.state.onload(lambda: turn_to(tabs.active))
    pn.state.on_session_destroyed(close)
    centred = {"max-width": "1280px", "margin": "0 auto", "padding": "0 20px"}
    return column(lifeline, pane(html("header")), tabs, *layouts, gap=4, styles=centred)
