"""The upload area, which reads files, joins those that form one record, and attaches them.

A file is attached to the scenario only once no question about how to read it is open.
"""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from solar_core import InputError
from solar_core.files import InputFile
from solar_core.home import attach, attached, detach, reattach
from solar_core.present import in_labels
from solar_core.readers import (
    KINDS,
    AnswerNeeded,
    DataFile,
    Question,
    Series,
    first_rows,
    time_zone_choices,
)
from solar_core.scenario import KEYS, Scenario
from solar_ui.page import edits, markup, shell, state
from solar_ui.page.text import literal
from solar_ui.server.upload_reader import read_file
from solar_ui.views.data import file_in_use
from solar_ui.views.file_facts import show_facts

_AUTOMATIC = "(as detected)"
_UNANSWERED = "(choose)"
_MOST_NAMED = 4
# Cards that are not in use hold their files in memory, so only the latest are kept.
_MOST_IDLE = 8


@dataclass(eq=False)
class _Card:
    """One upload, or several that are read together as one record."""

    key: str
    files: list[InputFile]
    family: str = ""
    read: DataFile | InputError | None = None
    options: dict[str, str] = field(default_factory=dict)

    @property
    def file(self) -> InputFile:
        return InputFile.together(self.files)

    @property
    def names(self) -> str:
        shown = ", ".join(file.name for file in self.files[:_MOST_NAMED])
        return shown + f" and {len(self.files) - _MOST_NAMED} more" * (
            len(self.files) > _MOST_NAMED
        )


def upload_area() -> None:
    """Draw the file uploader and a card for each upload of this visit, the newest first.

    Files move from the uploader to their cards at once. The cards outlast a visit to another page,
    and are the only place where a file is put in use or removed.
    """
    batch = st.session_state.setdefault("upload_batch", 0)
    uploads = st.file_uploader(
        "Meter data, solar output, weather, a tariff, prices, system load, many homes, installed "
        "systems or county incomes. Files of one meter's weeks or months are joined.",
        accept_multiple_files=True,
        key=f"uploads-{batch}",
    )
    with st.spinner("Reading"):
        for upload in uploads:
            _add(InputFile.from_bytes(upload.name, upload.getvalue()), upload.file_id)
        unread = [card for card in _cards() if card.read is None]
        for card in unread:
            _read_and_use(card)
    if uploads:
        st.session_state["upload_batch"] += 1
    if uploads or unread:
        st.rerun()
    for card in reversed(_cards()):
        with st.container(border=True, key=f"card-{card.key}"):
            _show(card)


def shown_files() -> list[DataFile]:
    """Return the files that have a card."""
    return [card.read for card in _cards() if isinstance(card.read, DataFile)]


def _cards() -> list[_Card]:
    cards: list[_Card] = st.session_state.setdefault("upload_cards", [])
    return cards


def _add(file: InputFile, key: str) -> None:
    """Join a file to the card of the record that it continues, or else give it a card."""
    cards = _cards()
    for card in cards:
        if file.digest in (each.digest for each in card.files):
            card.read = None  # The same file again is a request to use it.
            return
    family = _family(file) if cards else ""
    for card in reversed(cards):
        card.family = card.family or _family(card.file)
        # Files that arrive together may be many homes. A later one must continue the record.
        if card.family == family and (card.read is None or _continues(card, file)):
            card.files.append(file)
            card.read = None
            return
    cards.append(_Card(key, [file], family))
    idle = [card for card in cards if card.read is not None and not _key_in_use(card)]
    for card in idle[:-_MOST_IDLE]:
        cards.remove(card)


def _continues(card: _Card, file: InputFile) -> bool:
    try:
        joined = read_file(InputFile.together([*card.files, file]).with_options(card.options))
    except InputError as error:
        return isinstance(error, AnswerNeeded)
    return not isinstance(card.read, DataFile) or joined.kind == card.read.kind


def _key_in_use(card: _Card) -> str | None:
    return next(
        (
            key
            for key, file in attached(state.scenario()).items()
            if file == card.read and key != "tariff.export_file"
        ),
        None,
    )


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
        state.change(_use(card))


def _use(card: _Card) -> state.Edit:
    file = card.read
    assert isinstance(file, DataFile)

    def update(scenario: Scenario) -> Scenario:
        asked = [key for key in state.missing() if KEYS[key].about.file_kind == file.kind]
        if asked:
            return reattach(scenario, asked[0], file)
        return attach(scenario, file)

    return state.Edit(f"upload-{card.key}", f"Use {KINDS[file.kind]}", update)


def _remove(card: _Card) -> None:
    if key := _key_in_use(card):
        edits.queue(
            state.Edit(f"upload-{card.key}", "Remove a file", partial(detach, key=key), key)
        )
    st.session_state["upload_cards"] = [each for each in _cards() if each is not card]


def _show(card: _Card) -> None:
    read, key_in_use = card.read, _key_in_use(card)
    asked = list(read.questions) if isinstance(read, DataFile | AnswerNeeded) else []
    doubts = [question for question in asked if question.doubt]
    shell.finding(card.names)
    if doubts:
        reasons = " ".join(f"{question.doubt}." for question in doubts)
        st.info(literal(f"It is not in use yet. {reasons} Check the choices below."))
    elif not isinstance(read, DataFile):
        st.error(f"{literal(in_labels(str(read)))} Nothing was changed.")
    elif key_in_use:
        file_in_use(state.scenario(), key_in_use, read)
    else:
        shell.paragraph(f"It holds {KINDS[read.kind]}, and is not in use.")
        st.button("Use this file", key=f"use-{card.key}", on_click=edits.queue, args=(_use(card),))
    edits.show_refusal(f"upload-{card.key}")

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
    st.button(
        "Remove this file",
        key=f"remove-{card.key}",
        on_click=_remove,
        args=(card,),
        type="tertiary",
    )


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
