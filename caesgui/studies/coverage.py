"""Which years a study's locations can be compared on."""

from caesgui.studies.context import Frame
from solver.findings.kinds import Code, Finding

_NEARLY = 0.9  # of what the best-covered location has of a year


def _shares(rows: Frame) -> Frame:
    """Locations by years: the share of each year that was solved, as a share of the most that any location has."""
    shares = rows.pivot_table(index="location", columns="year", values="share", aggfunc="max", sort=False).fillna(0)
    return shares / shares.max()


def common_years(rows: Frame) -> list[int]:
    """Those that every location covers about equally; failing that, those that every location has some of."""
    least = _shares(rows).min()
    return sorted(least.index[least >= _NEARLY]) or sorted(least.index[least > 0])


def uneven_years(rows: Frame, then: str = "Their means are not like for like.") -> list[Finding]:
    shares = _shares(rows)
    short = shares[(shares < _NEARLY).any(axis=1)]
    if not len(short):
        return []
    lacks = [
        f"{place} lacks all or part of {', '.join(map(str, sorted(own.index[own < _NEARLY])))}"
        for place, own in short.head(5).iterrows()
    ]
    rest = f", and {len(short) - 5:,} more lack some" * (len(short) > 5)
    return [Code.UNEVEN_YEARS.found(f"The locations cover different years: {'; '.join(lacks)}{rest}. {then}")]
