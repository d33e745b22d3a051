"""The reference is the same file, read in this process."""

import pytest

from solar_core import InputError, load_preset, payback, readers
from solar_core.files import InputFile
from solar_core.home import attach
from solar_ui.server import upload_reader
from tests.support.tables import meter_file, stamps


@pytest.fixture
def all_are_large(monkeypatch):
    monkeypatch.setattr(upload_reader, "LARGE_BYTES", 0)


def test_a_large_upload_is_read_elsewhere_and_alike(all_are_large, monkeypatch):
    file = InputFile.from_bytes("a.csv", meter_file(stamps("2023-01-01", 8760), 0.5).encode())
    here = readers.read_file(file)
    monkeypatch.setattr(upload_reader, "read_here", lambda _: pytest.fail("it was read here"))
    there = upload_reader.read_file(file)
    assert (there, there.warnings, there.questions) == (here, here.warnings, here.questions)
    assert payback(attach(load_preset(), there)).use_kwh == pytest.approx(4380)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"Dear customer,\nthank you.\n", InputError),
        (
            b"Month,Value\n" + b"".join(b"2023-%02d,500\n" % n for n in range(1, 13)),
            readers.AnswerNeeded,
        ),
    ],
    ids=["refused", "asked about"],
)
def test_a_refusal_comes_back_whole(all_are_large, content, kind):
    errors = []
    for read in (readers.read_file, upload_reader.read_file):
        with pytest.raises(kind) as caught:
            read(InputFile.from_bytes("a.csv", content))
        errors.append((caught.type, str(caught.value), vars(caught.value)))
    assert errors[0] == errors[1]
