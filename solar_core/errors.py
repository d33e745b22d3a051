"""The exception raised for bad input, and a helper for quoting values in its messages."""


class InputError(ValueError):
    """A value or file that cannot be used. The message is one line and names the cause."""


def quoted(value: object, limit: int = 60) -> str:
    """Return a user's value in quotes for a message, on one line and cut to `limit` characters."""
    text = " ".join(str(value).split())
    return f"'{text[:limit]}...'" if len(text) > limit else f"'{text}'"
