"""Users' text stays text in legends and CSV files."""

import csv
from xml.etree import ElementTree

import pytest

from solar_ui.charts import base
from solar_ui.downloads.report.legend import legend
from solar_ui.page.text import to_csv

MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-2+3", "@SUM(A1)", " =1", "\t=1"])
def test_a_formula_is_kept_as_text(text):
    rows = list(
        csv.reader(to_csv({text: [text], "Number": [-1.5]}).decode("utf-8-sig").splitlines())
    )
    assert rows == [[f"'{text}", "Number"], [f"'{text}", "-1.5"]]


def test_a_legend_names_the_traces_as_text_and_leaves_out_labels():
    traces = [
        base.bars([1], [1], MARKUP, "#111111", ""),
        base.line([1], [1], "R&D", "#222222", "", dash="dash"),
        base.texts([1], [1], ["A label"], "top left"),
    ]
    entries = ElementTree.fromstring(legend(base.figure(traces, {}, {}, showlegend=True)))
    assert [entry[0].tail for entry in entries] == [MARKUP, "R&D"]
    assert "#111111" in entries[0][0].get("style")
    assert "dashed #222222" in entries[1][0].get("style")
    assert legend(base.figure(traces, {}, {})) == ""
