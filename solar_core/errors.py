"""The one error that bad input raises."""


class InputError(ValueError):
    """A value or file that cannot be used. The message is one line and names the cause."""


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value inside a message: on one line, and never very long."""
    text = " ".join(str(value).split())
    return f"'{text[:limit]}...'" if len(text) > limit else f"'{text}'"
