"""Checking stored JSON against its types, with pydantic.

pydantic takes a tenth of a second to import, so that waits until a file is read. The few files
that the app's first frame needs are checked by its core alone, which is five times as quick.
"""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

from .errors import InputError, excerpt

T = TypeVar("T")


@dataclass(frozen=True)
class Between:
    """The bounds of a number, for `Annotated`. That of `annotated_types` is slow to import."""

    low: float
    high: float

    def __get_pydantic_core_schema__(self, kind: type, schema_of: Any) -> Any:
        return schema_of(kind) | {"ge": kind(self.low), "le": kind(self.high)}


Count = Annotated[int, Between(0, 10**15)]
Amount = Annotated[float, Between(0, 1e30)]
Share = Annotated[float, Between(0, 1)]


def adapter(kind: Any) -> Any:
    """pydantic's reader and writer of a type."""
    return _adapter(kind)


@cache
def _adapter(kind: Any) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def checked(kind: type[T], stored: object) -> T:
    """Parsed JSON as a type, such as a dataclass. Fields that the type lacks are passed over."""
    value: T = validated(adapter(kind), stored)
    return value


def validated(validator: Any, stored: object) -> Any:
    """What a validator of pydantic's makes of parsed JSON. A refusal names the field."""
    from pydantic_core import ValidationError

    try:
        return validator.validate_python(stored)
    except ValidationError as refusal:
        fault = refusal.errors()[0]
    field = ".".join(map(str, fault["loc"]))
    what = f"its field {excerpt(field, 80)}" if field else "its content"
    cause = fault["msg"].partition(" or an instance of")[0]  # Our class names would not help.
    raise InputError(f"{what} is not valid. {cause}.")
