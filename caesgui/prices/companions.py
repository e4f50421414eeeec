"""Which of a data set's series serve a location: its energy price, and the others that go with it."""

from collections.abc import Iterable
from contextlib import suppress

from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.regions import OWN_SHARE, is_elsewhere, other_names, regions_of
from caesgui.prices.series import DataSet, Series, SeriesInfo, place_and_stage, step_text
from solver.errors import InputError, suggest
from solver.inputs.series_kinds import is_reserve, kind_of
from solver.inputs.trading import BOTH, DAY_AHEAD, REAL_TIME


def serving(data: DataSet, choice: PriceChoice, kinds: Iterable[str], stages: str = DAY_AHEAD) -> list[Series]:
    """The energy series that the choice picks, and those of these kinds that go with it."""
    energy = energy_series(data, at_stage(choice, stages))
    wanted = [kind for kind in dict.fromkeys(kinds) if kind != "energy" and (kind != "gas" or choice.gas is None)]
    found = [energy]
    if stages != DAY_AHEAD and has_day_ahead(data, energy.info):
        found.append(day_ahead_series(data, energy.info))
    leading = found[-1 if stages == BOTH else 0].info
    for kind in wanted:
        with suppress(InputError):  # it is for the run that needs the series to say that none serves
            found += filter(None, [companion(data, kind, leading, choice, needed=True)])
    return found


def at_stage(choice: PriceChoice, stages: str) -> PriceChoice:
    """A plant that trades in real time is dispatched on the real-time prices."""
    if stages == DAY_AHEAD:
        return choice
    if choice.stage == DAY_AHEAD and stages == REAL_TIME:
        raise InputError(
            "The plant trades in real time, but day-ahead prices are chosen.",
            "Leave the stage empty.",
            key="prices.stage",
        )
    return choice.changed(stage=REAL_TIME)


def has_day_ahead(data: DataSet, live: SeriesInfo) -> bool:
    return live.location in data.in_both_stages("energy")


def day_ahead_series(data: DataSet, live: SeriesInfo) -> Series:
    """The twin of a real-time energy price."""
    if not has_day_ahead(data, live):
        lacking = DAY_AHEAD if live.is_live else REAL_TIME
        raise InputError(
            f"Two settlements need both energy prices, and {live.location or data.label} has no {lacking} ones.",
            f"Import its {lacking} prices into the same data, under the same location and with their stage stated, "
            "or trade in one market.",
            key="trading.stages",
        )
    return energy_series(data, PriceChoice(location=live.location))


def energy_series(data: DataSet, choice: PriceChoice) -> Series:
    found = data.of_kind("energy", choice.stage)
    if not found:
        raise InputError("The data has no energy prices.", "Add a file that has them.", place=data.label)
    if choice.location is None and len(found) > 1:
        raise InputError(f"The data has {len(found)} locations.", suggest("", found), key="prices.location")
    series = next(iter(found.values()))
    if choice.location is not None:
        series = data.named("energy", choice.location, choice.stage) or _absent(choice.location, found, "location")
    if series.info.is_calendar:
        raise InputError(
            f"The energy prices are {step_text(series.info.step_minutes)}.",
            "Dispatch needs a step of 5 to 60 minutes.",
            place=data.label,
        )
    if choice.stage and series.info.stage not in ("", choice.stage):
        raise InputError(
            f"The energy prices of {choice.location or data.label} are {series.info.stage}, not {choice.stage}.",
            f"Import {choice.stage} prices, or leave the stage empty and trade day-ahead.",
            key="prices.stage",
        )
    return series


def by_any_name(data: DataSet, kind: str, name: str, stage: str | None) -> Series | None:
    """The series at a location, under the name given or another spelling of that region."""
    return next(filter(None, (data.named(kind, each, stage) for each in (name, *other_names(name)))), None)


def _absent(name: str, known: Iterable[str], key: str) -> Series:
    raise InputError(f"The data has no '{name}'.", suggest(name, filter(None, known)), key=f"prices.{key}")


def companion(data: DataSet, kind: str, energy: SeriesInfo, choice: PriceChoice, needed: bool) -> Series | None:
    """The series that serves a location: the one picked, its own, the system's, or that of regions that all agree.

    Where there are both stages, it is of the energy price's.
    """
    found, place = data.of_kind(kind, energy.stage), energy.location
    key = "gas_location" if kind == "gas" else "reserve_region" if is_reserve(kind) else ""
    picked = getattr(choice, key) if key else None
    if not found:
        return None
    if picked:
        if series := by_any_name(data, kind, picked, energy.stage):
            return series
        if kind == "gas" or "" not in found:
            return _absent(picked, found, key) if needed else None
    own = [found[name] for name in (place, place_and_stage(place)[0], "", *regions_of(place)) if name in found]
    if own:
        return min(own, key=lambda each: each.info.is_live != energy.is_live)
    found = {
        name: each for name, each in found.items() if each.info.suffix != OWN_SHARE and not is_elsewhere(name, place)
    }
    found = {name: each for name, each in found.items() if each.info.is_live == energy.is_live} or found
    first = next(iter(found.values()), None)
    if first and len(found) == 1 and first.info.location not in data.of_kind("energy"):
        return first
    if first and len(found) > 1 and all(_same(first, other) for other in found.values()):
        return first
    if not needed:
        return None
    cause = (
        f"No {kind_of(kind, True).noun} is filed under '{place}'." if place else f"The data has several {kind} series."
    )
    remedy = (
        suggest("", found, "" if found else "Import its region's prices.")
        if key
        else "Import one for this location, or one with no location."
    )
    raise InputError(cause, remedy, key=f"prices.{key}" if key else "")


def _same(one: Series, other: Series) -> bool:
    return one.info.mean == other.info.mean and one.digest == other.digest


def stage_doubt(other: SeriesInfo, energy: SeriesInfo) -> str:
    """What to say of a reserve price beside an energy price, if only one of them is known to be real-time."""
    if not is_reserve(other.kind) or other.is_live == energy.is_live:
        return ""
    own, energys = (info.stage or "of no stated stage" for info in (other, energy))
    return f"The {kind_of(other.kind, True).noun} is {own}, and the energy price is {energys}."
