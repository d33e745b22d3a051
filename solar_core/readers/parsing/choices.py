"""Where a file leaves doubt, the reader asks: it takes the user's answer, or says what it assumed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solar_core.errors import InputError, quoted
from solar_core.files import Options


@dataclass(frozen=True)
class Question:
    option: str
    text: str
    chosen: str
    choices: tuple[str, ...]


class AnswerNeeded(InputError):  # noqa: N818 - it is a request more than a fault
    """The file cannot be read until these are answered."""

    def __init__(self, message: str, questions: Sequence[Question]) -> None:
        super().__init__(message)
        self.questions = tuple(questions)


@dataclass
class Log:
    """What one reading of a file was told, asked and warned of."""

    options: Options = ()
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def given(self, option: str) -> str | None:
        return dict(self.options).get(option)

    def ask(
        self, option: str, text: str, choices: Sequence[str], likely: str, doubt: str = ""
    ) -> str:
        """The user's answer, or else `likely`, with a warning if there is `doubt` about it."""
        chosen, given = likely, self.given(option)
        if given is not None:
            matches = [choice for choice in choices if choice.lower() == given.strip().lower()]
            if not matches:
                raise InputError(
                    f"option {option} must be one of {_listed(choices)}, not {quoted(given)}."
                )
            chosen = matches[0]
        elif doubt:
            others = _listed([choice for choice in choices if choice != likely])
            self.warn(f"{doubt}: {quoted(likely)} is assumed. Option {option} can choose {others}.")
        self.questions.setdefault(option, Question(option, text, chosen, tuple(choices)))
        return chosen

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def _listed(choices: Sequence[str]) -> str:
    return ", ".join(map(quoted, choices[:8])) + f" and {len(choices) - 8:,} more" * (
        len(choices) > 8
    )
