"""How an option is declared, and the checked, typed records that hold options' values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from psg_patrol.options.value_types import ValueType

UNSET = ""
"""ROS parameters and launch arguments have no null, so empty text stands for "not given"."""

Values = dict[str, Any]
"""Values by name, as they come from files, flags and ROS. They need not be complete."""

AnyOptions = TypeVar("AnyOptions", bound="Options")


@dataclass(frozen=True)
class Option:
    """One option. If its default is None, it may be left unset.

    Attributes:
        live: whether it may be changed while its node runs.
        is_path: whether it names a file, which a parameter file then finds beside itself.
    """

    default: Any
    type: ValueType
    description: str
    live: bool
    is_path: bool

    def checked(self, name: str, value: object) -> Any:
        """The value in its proper type."""
        if self.default is None and value == UNSET:
            return None
        return self.type.parse(name, value)


def option(
    default: Any, type: ValueType, description: str, *, live: bool = False, is_path: bool = False
) -> Any:
    """Declare a field of an :class:`Options` class."""
    declaration = Option(default, type, description, live, is_path)
    return field(default=default, metadata={"option": declaration})


@dataclass(frozen=True)
class Options:
    """A group of options. Each value is checked when the record is made, and may come as text."""

    def __post_init__(self) -> None:
        for name, declaration in self.declared().items():
            value = getattr(self, name)
            if value is not None or declaration.default is not None:
                object.__setattr__(self, name, declaration.checked(name, value))

    @classmethod
    def declared(cls) -> dict[str, Option]:
        """The declarations by name: those of each base class in turn, and then the class's own."""
        found: dict[str, Option] = {}
        for base in cls.__bases__:
            if issubclass(base, Options):
                found |= base.declared()
        return found | {entry.name: entry.metadata["option"] for entry in fields(cls)}

    @classmethod
    def from_values(cls: type[AnyOptions], values: Mapping[str, object]) -> AnyOptions:
        """Take this class's options from among ``values``, and defaults for the rest."""
        return cls(**{name: values[name] for name in cls.declared() if name in values})

    def as_values(self) -> Values:
        """Every value, in a type that ROS has."""
        values = {name: getattr(self, name) for name in self.declared()}
        return {name: UNSET if value is None else value for name, value in values.items()}
