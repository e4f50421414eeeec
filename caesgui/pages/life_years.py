"""How the pages name a plant's years, and the money in which they show them."""

from collections.abc import Iterable

from caesgui.pages.parts import Axis, unit
from solver.analysis.appraisal import Appraisal


def year_names(appraisal: Appraisal, years: Iterable[int]) -> list[str]:
    """Calendar years, if the outlook has them. Year 0 is the end of the one before operation."""
    before = (appraisal.first_year or 1) - 1
    return [str(before + year).replace("-", "−") for year in years]


def year_axis(appraisal: Appraisal, years: Iterable[int]) -> Axis:
    return Axis("Year", year_names(appraisal, years))


def in_money(appraisal: Appraisal, title: str) -> str:
    """The title, which says the money where there are two."""
    finance = appraisal.finance
    if not finance.inflation:
        return title
    when = f"the start of {appraisal.first_year}" if appraisal.first_year else "commissioning"
    return f"{title}, real (money of {when})" if finance.shows_real else f"{title}, nominal"


def per(appraisal: Appraisal, what: str) -> str:
    return unit(f"¤/{what}", appraisal.money.currency)
