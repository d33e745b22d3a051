"""Bring your own data."""

from solar_ui.page import shell
from solar_ui.views import data as views
from solar_ui.views.uploads import shown_files, upload_area

scenario = shell.open_page("Your data")
shell.answer("Drop in the file that your utility, installer or market gave you, as it is.")
shell.caption(
    "Files are recognised by their content. They stay in this visit's memory: never on disk, in a "
    "link or before another visitor. Names, addresses and account numbers are not kept."
)
upload_area()
views.other_files_in_use(scenario, shown_files())
shell.tabs(
    "data-sources",
    {
        "Weather anywhere": lambda: views.weather_anywhere(scenario),
        "A tariff by its id": views.tariff_by_id,
    },
)
shell.close_page()
