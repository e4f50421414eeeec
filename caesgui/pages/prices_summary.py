"""A data set as plain data, for programs."""

from datetime import UTC, datetime
from typing import Any

import numpy as np

from caesgui.pages.data_page import data_notes
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.quality import gaps
from caesgui.prices.series import DataSet, Series


def _utc(time: int) -> str:
    return f"{datetime(1970, 1, 1, tzinfo=UTC) + np.timedelta64(time, 's').item():%Y-%m-%dT%H:%M:%SZ}"


def _described(data: DataSet, series: Series) -> dict[str, Any]:
    info, holes = series.info, gaps(series)
    return {
        "location": info.location or None,
        "series": info.kind,
        "stage": info.stage or None,
        **info.model_dump(include={"count", "missing", "step_minutes", "mean", "min", "max", "origin"}),
        "first_start_utc": _utc(info.first),
        "last_start_utc": _utc(info.last),
        "currency": data.currency_of(series),
        "clock": info.clock.label,
        "gaps": [{"start_utc": _utc(start), "steps": steps} for start, steps in holes[:100]],
        "gap_count": len(holes),
    }


def prices_summary(data: DataSet) -> dict[str, Any]:
    book, described = suggested_rulebook(data), [_described(data, series) for series in data.series]
    return {"series": described, "rulebook": book and book.key, "notes": data_notes(data)}
