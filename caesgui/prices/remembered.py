"""The layouts that the user has corrected, kept by their header for the next file that has it."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from caesgui.files import replacing
from caesgui.prices.import_options import ImportOptions, Sample
from caesgui.system import user_folder
from solver.errors import CaesError

_MOST = 200
_OF_ONE_FILE = {"start", "overlaps"}


def _path() -> Path:
    return user_folder("config") / "layouts.json"


def _stored() -> dict[str, Any]:
    """They only save typing, so a file that cannot be read is as good as none."""
    with suppress(OSError, ValueError, RecursionError):
        if isinstance(stored := json.loads(_path().read_bytes()), dict):
            return stored
    return {}


def recall(sample: Sample) -> ImportOptions | None:
    """The options for this sheet as they were last corrected. Its title may be of another length than it was then."""
    with suppress(CaesError, TypeError, KeyError):
        options = ImportOptions(**{"header_row": sample.options.header_row} | _stored()[sample.signature])
        return options if options.sheet in (None, *sample.sheets) else None
    return None


def remember(sample: Sample, options: ImportOptions) -> None:
    """`sample` is as it was first guessed, and `options` are for all like it."""
    layouts = {key: each for key, each in _stored().items() if key != sample.signature}
    if options != sample.for_all_alike(sample.options):
        layouts[sample.signature] = options.model_dump(mode="json", exclude=_OF_ONE_FILE, exclude_defaults=True)
    with suppress(OSError, CaesError):
        _path().parent.mkdir(parents=True, exist_ok=True)
        with replacing(_path()) as stream:
            stream.write(json.dumps(dict(list(layouts.items())[-_MOST:]), indent=1).encode())
