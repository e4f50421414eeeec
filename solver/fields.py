"""The table of fields. A field declared with `spec` is validated, shown in forms, read from case files and reported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator
from pydantic_core import ErrorDetails

from solver.errors import InputError, suggest

REQUIRED: Any = ...


@dataclass(frozen=True)
class Spec:
    """How a field is presented. In `unit`, ¤ stands for the data's currency."""

    label: str
    unit: str = ""
    help: str = ""
    source: str = ""
    percent: bool = False  # stored as a fraction, shown as a percentage
    advanced: bool = False  # folded away in forms
    blank: str = ""  # what leaving it empty means
    choices: Mapping[str, str] | None = None  # value to label
    refers: str = ""  # the kind of thing in the project that it names
    slider: tuple[float, float] | None = None
    needs: tuple[str, ...] = ()  # it counts only if the field named first is given, as one of any values that follow
    key: str = ""
    kind: Any = None  # the type, less None and less the tuple around it
    many: bool = False
    optional: bool = False
    default: Any = None

    def counts_in(self, model: "Model") -> bool:
        if not self.needs:
            return True
        other = model.at(self.needs[0])
        return other in self.needs[1:] if self.needs[1:] else other is not None


def spec(label: str, default: Any = REQUIRED, unit: str = "", help: str = "", **more: Any) -> Any:
    """Declare a field. `more` takes Spec's attributes, and the limits gt, ge, lt, le, min_length and max_length."""
    limits = {name: more.pop(name) for name in ("gt", "ge", "lt", "le", "min_length", "max_length") if name in more}
    info = Field(default, **limits)
    info.metadata.append(Spec(label, unit, help, **more))
    return info


class Model(BaseModel):
    """A frozen, validated value. Building a wrong one raises InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            # A misspelt key also makes a required one missing; the misspelling is the news.
            first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
            raise _explain(type(self), first) from None

    @field_validator("*", mode="before")
    @classmethod
    def _check_against_spec(cls, value: Any, info: ValidationInfo) -> Any:
        field = specs(cls).get(info.field_name or "")
        if field is None or value is None:
            return value
        items = value if isinstance(value, list | tuple) else [value]
        if field.kind in (int, float) and any(isinstance(item, bool) for item in items):
            raise InputError("This must be a number, not true or false.")
        if field.choices is not None:
            for item in items:
                if not isinstance(item, str) or item not in field.choices:
                    raise InputError(f"'{item}' is not known.", suggest(str(item), field.choices))
        return value

    def changed(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})

    def at(self, path: str) -> Any:
        """The value at a dotted path."""
        value: Any = self
        for key in path.split("."):
            value = getattr(value, key)
        return value


@cache
def specs(model: type[Model]) -> dict[str, Spec]:
    """The presented fields of a model, in order."""
    table = {}
    for key, info in model.model_fields.items():
        declared = next((item for item in info.metadata if isinstance(item, Spec)), None)
        if declared is None:
            continue
        kind: Any = info.annotation
        optional = get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind)
        if optional:
            kind = next(part for part in get_args(kind) if part is not NoneType)
        many = get_origin(kind) is tuple
        if many:
            kind = get_args(kind)[0]
        default = None if info.is_required() else info.default
        table[key] = replace(declared, key=key, kind=kind, many=many, optional=optional, default=default)
    return table


_LIMITS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
_WANTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "date": "a date written as YYYY-MM-DD",
    "tuple": "a list",
    "model": "a table of keys",
    "dict": "a table of keys",
}


def _explain(model: type[Model], error: ErrorDetails) -> InputError:
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in error["loc"])
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if isinstance(inner := context.get("error"), InputError):
        inner.key = ".".join(part for part in (key, inner.key) if part)
        return inner
    if kind == "extra_forbidden":
        return InputError("This key is not known.", suggest(key, model.model_fields), key=key)
    if kind == "missing" or given is None:
        return InputError("A value is needed.", "Enter one.", key=key)
    if kind in _LIMITS:
        name, words = _LIMITS[kind]
        field = specs(model).get(key)
        percent = field is not None and field.percent
        value, limit = (f"{x:g} ({100 * x:g}%)" if percent else f"{x:g}" for x in (float(given), context[name]))
        return InputError(f"{value} is out of range.", f"It must be {words} {limit}.", key=key)
    if kind == "string_too_short":
        return InputError("It is empty.", "Enter some text.", key=key)
    if kind == "too_short":
        return InputError("Too little is given.", f"Give at least {context['min_length']}.", key=key)
    if wanted := _WANTED.get(kind.split("_")[0]):
        return InputError(f"{str(given)[:60]!r} cannot be used.", f"Enter {wanted}.", key=key)
    return InputError(f"{error['msg']}.", key=key)
