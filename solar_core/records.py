"""The base class of structured inputs, such as tariff periods, roof faces and grant bands."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """An immutable pydantic model that rejects unknown fields, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
