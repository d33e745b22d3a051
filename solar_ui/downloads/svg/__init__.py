"""The pages' Plotly figures redrawn by Matplotlib, as SVG that needs no script."""

from solar_ui.downloads.svg.drawing import UndrawableError, to_svg

__all__ = ["UndrawableError", "to_svg"]
