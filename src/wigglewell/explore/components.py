"""The parts of the page that run a script of ours. Panel's own lack a name, a key or a limit that we need."""

from typing import ClassVar

import param
from panel.custom import JSComponent

from wigglewell.explore.markup import STYLE, WEB
from wigglewell.explore.sources import LARGEST_BYTES


class DropZone(JSComponent):
    """Panel's own inputs either send a file whatever its size, or decode it as text. This one does neither."""

    prompt = param.String()
    largest = param.Integer(LARGEST_BYTES)
    _esm = WEB / "drop_zone.js"
    _stylesheets: ClassVar = [STYLE]


class Slider(JSComponent):
    """It stretches to hold a value beyond its ends."""

    label = param.String()
    value, start, end, step = param.Number(), param.Number(), param.Number(), param.Number()
    _esm = WEB / "slider.js"
    _stylesheets: ClassVar = [STYLE]


class Checkbox(JSComponent):
    label = param.String()
    value = param.Boolean()
    _esm = WEB / "checkbox.js"
    _stylesheets: ClassVar = [STYLE]


class TabBar(JSComponent):
    titles = param.List()
    active = param.Integer()
    _esm = WEB / "tab_bar.js"
    _stylesheets: ClassVar = [STYLE]


class Lifeline(JSComponent):
    """It sends the name of its tab when a browser shows the page, and "left" when the browser leaves it."""

    tab = param.String()
    _esm = WEB / "lifeline.js"
    _stylesheets: ClassVar = [STYLE]
