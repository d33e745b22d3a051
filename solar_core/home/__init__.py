"""The one way from a scenario to a home: place, use, solar, battery, tariff, bills and financing."""

from solar_core.home.attachments import KEY_OF_KIND, attach, attached, detach
from solar_core.home.checks import check, usable
from solar_core.home.place import Origin, Place, place_at
from solar_core.home.resolve import setting
from solar_core.home.zip_codes import move_to_zip

__all__ = [
    "KEY_OF_KIND",
    "Origin",
    "Place",
    "attach",
    "attached",
    "check",
    "detach",
    "move_to_zip",
    "place_at",
    "setting",
    "usable",
]
