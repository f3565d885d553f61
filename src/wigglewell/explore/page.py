"""One load of the page. It is built afresh each time, and shows the tab whose name the browser sends."""

import secrets
from dataclasses import replace
from typing import Any

import panel as pn
from bokeh.document import Document

from wigglewell.explore.chip import ChipView
from wigglewell.explore.components import Lifeline, TabBar
from wigglewell.explore.controls import LOOK, Session
from wigglewell.explore.markup import column, html, pane
from wigglewell.explore.recipe import RecipeView
from wigglewell.explore.state import VIEWS
from wigglewell.explore.tab import Tab
from wigglewell.explore.wafer import WaferView

MOST_TABS = 40  # that are kept. The one that was loaded longest ago gives way
TEMPLATE = (
    "{% block preamble %}{{ super() }}"
    '<meta name="viewport" content="width=device-width, initial-scale=1">{% endblock %}'
)


def _tab_for(tabs: dict[str, Tab], name: str, is_a_copy: bool) -> str:
    """Return its name. A browser's duplicate of a tab starts from that one's state, and then goes its own way."""
    if name not in tabs or is_a_copy:
        state, name = tabs[name].state if name in tabs else None, secrets.token_urlsafe(16)
        tabs[name] = Tab(state)
    tabs[name] = tabs.pop(name)
    if len(tabs) > MOST_TABS:
        tabs.pop(next(iter(tabs))).cancel()
    return name


def page(tabs: dict[str, Tab]) -> pn.Column:
    document, session = pn.state.curdoc, Session()
    assert isinstance(document, Document)
    document.template = TEMPLATE  # type: ignore[assignment]
    views = WaferView(session), RecipeView(session), ChipView(session)
    layouts = [view.layout() for view in views]
    bar, lifeline, is_due = TabBar(titles=[view.title for view in views], **LOOK), Lifeline(**LOOK), False

    def show() -> None:
        nonlocal is_due
        is_due, active = False, VIEWS.index(session.tab.state.view)
        with session.showing(), pn.io.hold():
            bar.active = active
            for index, layout in enumerate(layouts):
                layout.visible = index == active
            views[active].show(session.tab)

    def changed() -> None:
        nonlocal is_due
        if not is_due and document.session_context:
            is_due = True
            document.add_next_tick_callback(show)

    def on_a_message(event: Any) -> None:
        if event.data != "left":
            lifeline.tab = _tab_for(tabs, str(event.data["tab"]), event.data["is_a_copy"])
            session.tab = tabs[lifeline.tab]
            session.tab.shown_by(changed)
        elif session.tab.changed is changed:  # otherwise the next load has taken over already
            session.tab.left()

    for layout in layouts:
        layout.visible = False
    session.watch(bar, lambda state, active: replace(state, view=VIEWS[active]), "active")
    lifeline.on_msg(on_a_message)
    centred = {"max-width": "1280px", "margin": "0 auto", "padding": "0 20px"}
    return column(lifeline, pane(html("header")), bar, *layouts, gap=4, styles=centred)
