"""The questions and warnings that arise when a file can be read in more than one way.

Depending on the evidence, a reader assumes the likeliest answer and warns, picks one for a preview
only, or stops until the user answers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from solar_core.errors import InputError, quoted
from solar_core.files import Options

NO_COLUMN = "(none)"


@dataclass(frozen=True)
class Question:
    """One choice about how to read a file, which the reading option named `option` can settle."""

    option: str
    text: str
    chosen: str
    choices: tuple[str, ...]
    # This says why `chosen` may be wrong. It is empty if the file or the user settles the choice.
    doubt: str = ""
    # If true, no evidence favours `chosen`. It serves for a preview, but no study runs on it.
    is_open: bool = False

    def request(self) -> str:
        """Return a message that states the doubt and tells the user how to settle it."""
        return f"{self.doubt}. Say which of {_listed(self.choices)} is meant: {_flag(self.option)}."


class AnswerNeeded(InputError):  # noqa: N818 - it is a request more than a fault
    """The error raised when a file cannot be read until the user answers its `questions`."""

    def __init__(self, message: str, questions: Sequence[Question]) -> None:
        super().__init__(message)
        self.questions = tuple(questions)


@dataclass
class Log:
    """The user's options for reading a file, and the questions and warnings that arise from it."""

    options: Options = ()
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    # These answers come from other files of the same download. They are used only to settle doubts.
    shown_elsewhere: dict[str, str] = field(default_factory=dict)
    # Values from memory have no reading options, so messages about them must not suggest any.
    takes_options: bool = True

    def given(self, option: str) -> str | None:
        """Return the value that the user gave for an option, or None."""
        return dict(self.options).get(option)

    def ask(
        self,
        option: str,
        text: str,
        choices: Sequence[str],
        likely: str,
        doubt: str = "",
        is_open: bool = False,
    ) -> str:
        """Record a question, and return the user's answer or else the `likely` one.

        If there is `doubt` and no answer, one from `shown_elsewhere` is used, or failing that a
        warning is logged. An answer that is not among `choices` raises `InputError`.
        """
        chosen, given = likely, self.given(option)
        if given is not None:
            matches = [choice for choice in choices if choice.lower() == given.strip().lower()]
            if not matches:
                raise InputError(
                    f"option {option} must be one of {_listed(choices)}, not {quoted(given)}."
                )
            chosen, doubt = matches[0], ""
        elif doubt and self.shown_elsewhere.get(option) in choices:
            chosen, doubt = self.shown_elsewhere[option], ""
        elif doubt:
            others = _listed([choice for choice in choices if choice != likely])
            advice = f" Option {option} can choose {others}: {_flag(option)}." * self.takes_options
            self.warn(f"{doubt}: {quoted(likely)} is {'shown' if is_open else 'assumed'}.{advice}")
        self.note(Question(option, text, chosen, tuple(choices), doubt, is_open and bool(doubt)))
        return chosen

    def stop_for(self, option: str, text: str, choices: Sequence[str], doubt: str) -> NoReturn:
        """Raise `AnswerNeeded`, for a choice on which even a preview of a guess would mislead."""
        question = Question(option, text, "", tuple(choices), doubt, is_open=True)
        self.note(question)
        raise AnswerNeeded(question.request(), list(self.questions.values()))

    def note(self, question: Question) -> None:
        """Record a question. It replaces an earlier one on its option only if it adds a doubt."""
        earlier = self.questions.get(question.option)
        if earlier is None or (question.doubt and not earlier.doubt):
            self.questions[question.option] = question

    def absorb(self, other: "Log") -> None:
        """Add another log's questions and warnings to this one."""
        for question in other.questions.values():
            self.note(question)
        for warning in other.warnings:
            self.warn(warning)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def _flag(option: str) -> str:
    return f"--option {option}=... with inspect, or ?{option}=... after the file's path"


def _listed(choices: Sequence[str]) -> str:
    more = f" and {len(choices) - 8:,} more" * (len(choices) > 8)
    return ", ".join(map(quoted, choices[:8])) + more
