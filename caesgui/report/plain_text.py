"""Users' text as a document can hold it."""

import re
from dataclasses import fields, is_dataclass, replace
from typing import Any

_BREAKS = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x09\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Unicode lets a line end between a minus and a currency's sign, which would turn a loss into a gain.
LOSS = re.compile("−([$€£][0-9,.]*)")


def plain(text: str) -> str:
    """With one kind of line break, and a space for each character that XML refuses or that no font draws."""
    return _UNPRINTABLE.sub(" ", _BREAKS.sub("\n", text))


def one_line(text: str) -> str:
    return re.sub(r"[ \n]+", " ", plain(text)).strip()


def clipped(text: str, most: int) -> str:
    """Cut in the middle, since names often differ only at their ends."""
    text, tail = one_line(text), most // 4
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def all_plain(value: Any) -> Any:
    """A table or a chart with every text in it made plain."""
    if isinstance(value, str):
        return plain(value)
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(all_plain, value))
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{own.name: all_plain(getattr(value, own.name)) for own in fields(value) if own.init})
    return value
