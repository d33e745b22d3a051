"""The upload area, which reads files, joins those that form one record, and attaches them.

A file is attached to the scenario only once no question about how to read it is open.
"""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st
from streamlit.typing import UploadedFile

from solar_core import InputError
from solar_core.files import InputFile
from solar_core.home import KEY_OF_KIND, attach
from solar_core.readers import (
    KINDS,
    AnswerNeeded,
    DataFile,
    Question,
    Series,
    first_rows,
    time_zone_choices,
)
from solar_ui.inputs import controls
from solar_ui.page import markup, state
from solar_ui.page.text import literal
from solar_ui.server.upload_reader import read_file
from solar_ui.views.file_facts import show_facts

_AUTOMATIC = "(as detected)"
_UNANSWERED = "(choose)"


@dataclass
class _Card:
    """The state of one upload, or of several that are read together."""

    key: str
    file: InputFile
    read: DataFile | InputError | None = None
    options: dict[str, str] = field(default_factory=dict)


def upload_area() -> None:
    """Draw the file uploader, read any new uploads, and draw a card for each."""
    uploads = st.file_uploader(
        "Meter data, solar output, weather, a tariff, prices, system load, many homes, installed "
        "systems or county incomes. Files of one meter's weeks or months are joined.",
        accept_multiple_files=True,
        key="uploads",
    )
    with st.spinner("Reading"):
        cards = _cards(uploads)
        unread = [card for card in cards if card.read is None]
        for card in unread:
            _read_and_use(card)
    if unread:
        st.rerun()
    for card in cards:
        with st.container(border=True):
            _show(card)


def _cards(uploads: list[UploadedFile]) -> list[_Card]:
    """Group the uploads into cards, reusing those of earlier runs.

    Readings of one kind share a card, and therefore share the answers to its questions.
    """
    files = {each.file_id: InputFile.from_bytes(each.name, each.getvalue()) for each in uploads}
    known = st.session_state.get("upload_families", {})
    families = st.session_state["upload_families"] = {
        key: known.get(key) or (_family(file) if len(files) > 1 else "")
        for key, file in files.items()
    }
    groups: dict[str, list[str]] = {}
    for key, family in families.items():
        groups.setdefault(family or key, []).append(key)
    earlier = st.session_state.get("upload_cards", {})
    cards = st.session_state["upload_cards"] = {
        (*keys,): earlier.get((*keys,))
        or _Card(keys[-1], InputFile.together([files[k] for k in keys]))
        for keys in groups.values()
    }
    return list(cards.values())


def _family(file: InputFile) -> str:
    """Return a key that is equal for files that should be joined."""
    try:
        read = read_file(file)
    except AnswerNeeded as error:
        return f"asks {error.questions[-1].option}" if error.questions else file.digest
    except InputError:
        return file.digest
    if isinstance(read.content, Series) and read.content.has_year and read.kind != "fleet":
        return f"{read.kind} {read.content.is_totals}"
    return read.kind if read.kind == "systems" else file.digest


def _read_and_use(card: _Card) -> None:
    try:
        card.read = read_file(card.file.with_options(card.options))
    except InputError as error:
        card.read = error.with_traceback(None)
        return
    if not card.read.doubts:
        state.change(f"upload-{card.key}", partial(attach, file=card.read))


def _show(card: _Card) -> None:
    read = card.read
    asked = list(read.questions) if isinstance(read, DataFile | AnswerNeeded) else []
    doubts = [question for question in asked if question.doubt]
    if doubts:
        reasons = " ".join(f"{question.doubt}." for question in doubts)
        st.info(literal(f"{card.file.name} is not in use yet. {reasons} Check the choices below."))
    elif isinstance(read, DataFile):
        is_used = state.scenario()[KEY_OF_KIND[read.kind]] == read
        ending = ", and every page now uses it." if is_used else "."
        st.markdown(literal(f"{card.file.name} holds {KINDS[read.kind]}{ending}"))
    else:
        st.error(f"{literal(str(read))} Nothing was changed.")
    controls.show_refusal(f"upload-{card.key}")

    kind = next((q for q in doubts if q.option == "kind"), None)
    questions = [kind or Question("kind", "The file holds", _AUTOMATIC, tuple(KINDS))]
    questions += [question for question in asked if question.option not in ("kind", "time_zone")]
    if isinstance(read, DataFile) and isinstance(read.content, Series) and read.content.has_year:
        questions.append(Question("time_zone", "Its clock", _AUTOMATIC, time_zone_choices()))
    with st.container(horizontal=True):
        for question in sorted(questions, key=lambda question: not question.doubt):
            _question_box(card, question)
    if doubts and isinstance(read, DataFile):
        st.button(
            "Use it as shown",
            key=f"confirm-{card.key}",
            type="primary",
            on_click=_answer,
            args=(card, {question.option: question.chosen for question in doubts}),
        )
    if (doubts or not isinstance(read, DataFile)) and (rows := first_rows(card.file)):
        st.caption("The file's first readings, as written:")
        st.html(markup.rows_table(rows))
    if doubts and isinstance(read, DataFile):
        show_facts(read, state.scenario(), f"preview-{card.key}")


def _answer(card: _Card, answers: dict[str, str]) -> None:
    if set(answers) == {"kind"}:  # earlier answers were about another kind of file
        card.options.clear()
    card.options = {
        k: v for k, v in (card.options | answers).items() if v not in (_AUTOMATIC, _UNANSWERED)
    }
    card.read = None


def _question_box(card: _Card, question: Question) -> None:
    chosen = card.options.get(question.option, question.chosen or _UNANSWERED)
    blank = question.chosen or _UNANSWERED
    choices = [blank] * (blank in (_AUTOMATIC, _UNANSWERED)) + list(question.choices)
    key = f"option-{card.key}-{question.option}-{chosen}"

    def in_words(choice: str) -> str:
        return KINDS.get(choice, choice) if question.option == "kind" else choice.replace("_", " ")

    st.selectbox(
        question.text + "?" * bool(question.doubt),
        choices,
        choices.index(chosen) if chosen in choices else 0,
        in_words,
        key=key,
        on_change=lambda: _answer(card, {question.option: st.session_state[key]}),
        width=220,
    )
