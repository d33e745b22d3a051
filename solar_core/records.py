"""The base class of structured inputs, such as tariff periods, roof faces and grant bands."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """An immutable pydantic model that rejects unknown fields, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    __slots__ = ("_hash",)  # outside the fields, so that a changed copy does not take it along

    def __eq__(self, other: object) -> bool:
        """Compare the fields alone, which is several times faster than pydantic's own test."""
        return self is other or (type(self) is type(other) and vars(self) == vars(other))

    def __hash__(self) -> int:
        """Hash the fields only once, as a tariff is part of the key of many caches."""
        try:
            kept: int = object.__getattribute__(self, "_hash")
        except AttributeError:
            kept = hash(tuple(vars(self).values()))
            object.__setattr__(self, "_hash", kept)
        return kept
