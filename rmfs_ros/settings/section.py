"""The base of every group of settings."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict

# An accent may be saved with its letter or after it. Ids from tables are composed too, so all files' ids match.
COMPOSED = AfterValidator(lambda text: unicodedata.normalize("NFC", text))
Id = Annotated[str, COMPOSED]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
