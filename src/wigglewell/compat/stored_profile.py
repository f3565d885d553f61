"""Single parts of a design's record, under the names that older programs import."""

from typing import Any

from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Profile
from wigglewell.storage.record import read_record


def stored_profile(design: Any) -> Profile:
    return read_record(design).crystal


def stored_recipe(design: Any) -> Profile:
    return read_record(design).grown_in(Growth())


def stored_growth(design: Any) -> Growth:
    return read_record(design).growth


def stored_device(design: Any) -> Device | None:
    return read_record(design).device
