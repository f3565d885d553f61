"""One visitor's page. Each tab of a browser gets its own, and they share nothing but the thread that computes."""

import asyncio

import panel as pn
from bokeh.document import Document

from wigglewell.explore.chip import ChipView
from wigglewell.explore.markup import WEB, column, html, pane
from wigglewell.explore.recipe import RecipeView
from wigglewell.explore.wafer import WaferView
from wigglewell.explore.work import Latest


def page(loop: asyncio.AbstractEventLoop) -> pn.Column:
    document = pn.state.curdoc
    assert isinstance(document, Document)

    def own_work() -> Latest:
        return Latest(loop, document.add_next_tick_callback)

    wafer = WaferView(own_work())
    views = (wafer, RecipeView(own_work()), ChipView(own_work(), wafer))
    layouts = [view.layout() for view in views]
    tabs = pn.Tabs(
        *((view.title, layout) for view, layout in zip(views, layouts, strict=True)),
        sizing_mode="stretch_width",
        stylesheets=[(WEB / "tabs.css").read_text(encoding="utf-8")],
    )

    def turn_to(active: int) -> None:
        """Panel only makes the other tabs transparent, so a screen reader would read them too."""
        for index, layout in enumerate(layouts):
            layout.visible = index == active
        views[active].opened()

    tabs.param.watch(lambda event: turn_to(event.new), "active")
    wafer.changed = lambda: views[tabs.active].opened()  # the user may have turned to the chip meanwhile
    pn.state.onload(lambda: turn_to(tabs.active))

    def close(_: object) -> None:
        for view in views:
            view.close()

    pn.state.on_session_destroyed(close)
    centred = {"max-width": "1280px", "margin": "0 auto", "padding": "0 20px"}
    return column(pane(html("header")), tabs, gap=4, styles=centred)
