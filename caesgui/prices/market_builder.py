"""From a data set and a scenario's choice to the market that is solved on."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from caesgui.prices.companions import companion, energy_series, stage_doubt
from caesgui.prices.currency_names import DOLLAR, in_dollars_of
from caesgui.prices.gaps import fill_gaps
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.resample import onto
from caesgui.prices.series import DAY_AHEAD, REAL_TIME, DataSet, Series, SeriesInfo, step_text
from solver.errors import InputError
from solver.inputs.market import DAY, Ints, Market
from solver.inputs.needs import Needs
from solver.inputs.series_kinds import kind_of

LONGEST_SPAN_STEPS = 6_000_000  # over fifty years of five-minute steps


def build_market(
    data: DataSet, choice: PriceChoice, needs: Needs, optional: Sequence[str] = (), watched: Sequence[str] = ()
) -> Market:
    """The chosen series on the energy price's steps. What is absent or blank is left so, for the Case to name.

    Of the `watched` reserve prices it only notes which the data has for the span.
    """
    energy, needed = energy_series(data, choice), needs.names
    place = energy.info.location
    step_minutes = choice.step_minutes or min(max(energy.info.step_minutes, 5), 60)
    times, offsets, notes = _steps(energy, choice, step_minutes)
    notes += _stage(data, energy.info, choice)
    currency = data.currency_of(energy)
    columns, doubts = {}, []
    for kind in dict.fromkeys((*needed, *optional)):
        if kind == "gas" and choice.gas is not None:
            _refuse_rate(choice, f"The gas price that is typed in is in {currency}")
            columns[kind] = np.full(len(times), choice.gas)
        elif series := energy if kind == "energy" else companion(data, kind, energy.info, choice, kind in needed):
            if (rate := _rate(data, series.info, currency, choice, kind in needed)) is None:
                continue
            columns[kind] = rate * onto(series, int(times[0]), len(times), step_minutes, offsets)
            if kind in needed:
                notes += _provenance(series.info, place, step_minutes)
            if kind == "gas" and choice.gas_exchange_rate:
                notes.append(f"The gas price is converted at {rate:g} {currency} per {data.currency_of(series)}.")
            if doubt := stage_doubt(series.info, energy.info):
                doubts.append((kind, doubt))
        elif needs.product_of(kind):
            raise needs.absent(kind, data.kinds, data.label)
    if "gas" in columns and choice.gas_factor != 1:
        columns["gas"] = columns["gas"] * choice.gas_factor
        notes.append(f"The gas price is multiplied by {choice.gas_factor:g}.")
    label = f"{data.label}, {place}" if place else data.label
    others = tuple(kind for kind in watched if _has_values(data, kind, energy.info, choice, times))
    book = suggested_rulebook(data, place)
    market = Market(
        times,
        offsets,
        step_minutes,
        columns,
        currency,
        label,
        data.info.synthetic,
        tuple(notes),
        other_prices=others,
        suggested_rulebook=book.name if book else "",
        stage_doubts=tuple(doubts),
    )
    return fill_gaps(market, needs, choice.gaps, choice.longest_gap_hours) if choice.gaps else market


def _stage(data: DataSet, energy: SeriesInfo, choice: PriceChoice) -> list[str]:
    if energy.is_live:
        return ["The energy prices are real-time."]
    if choice.stage and not energy.stage:
        return [f"The energy prices state no stage, and are taken as {choice.stage}."]
    if data.of_kind("energy", REAL_TIME)[energy.location].info.is_live:
        return [f"The energy prices are {energy.stage or f'taken as {DAY_AHEAD}'}; the data has real-time ones too."]
    return []


def _has_values(data: DataSet, kind: str, energy: SeriesInfo, choice: PriceChoice, times: Ints) -> bool:
    """Where no region is evident, any will do. A series that cannot be loaded is no matter, since none is used."""
    own = companion(data, kind, energy, choice, needed=False)
    regions = (each for name, each in data.of_kind(kind).items() if name not in data.of_kind("energy"))
    with suppress(InputError):
        for series in [own] if own else regions:
            stamps, values = series.load()
            if np.isfinite(values[slice(*np.searchsorted(stamps, (times[0], times[-1] + 1)))]).any():
                return True
    return False


def _refuse_rate(choice: PriceChoice, cause: str) -> None:
    if choice.gas_exchange_rate is not None:
        raise InputError(
            f"{cause}, as the energy price is.",
            "Remove the rate, or import the gas with its currency.",
            key="prices.gas_exchange_rate",
        )


def _rate(data: DataSet, info: SeriesInfo, currency: str, choice: PriceChoice, needed: bool) -> float | None:
    """What puts a series in the energy price's currency; None if nothing does, and the run can do without it."""
    own = in_dollars_of(currency) if info.currency == DOLLAR else info.currency
    if own in ("", currency) or not kind_of(info.kind, True).is_money:
        if info.kind == "gas":
            _refuse_rate(
                choice, f"The gas series is {'in' if info.currency == currency else 'taken to be in'} {currency}"
            )
        return 1.0
    if info.kind == "gas" and choice.gas_exchange_rate is not None:
        return choice.gas_exchange_rate
    if not needed:
        return None
    cause = f"The {info.title} series is in {own} and the energy price in {currency}."
    if info.kind == "gas":
        raise InputError(cause, f"Give the rate, in {currency} per {own}.", key="prices.gas_exchange_rate")
    raise InputError(cause, f"Currencies are never mixed: give it in {currency}.", place=data.label)


def _steps(energy: Series, choice: PriceChoice, step_minutes: int) -> tuple[Ints, Ints, list[str]]:
    info, step = energy.info, 60 * step_minutes
    first, end = info.first, info.last + 60 * info.step_minutes
    if step_minutes > info.step_minutes:  # longer steps start on the clock's round times
        first += -(first + int(info.clock.offsets(np.array([first]))[0])) % step
    days = [(day - date(1970, 1, 1)).days if day else None for day in (choice.first_day, choice.last_day)]
    if days[0] is not None:
        first += max((days[0] - 1) * DAY - first, 0) // step * step
    if days[1] is not None:
        end = min(end, (days[1] + 2) * DAY)
    span = f"{info.stamp(info.first)} to {info.stamp(info.last)}"
    if (end - first) // step > LONGEST_SPAN_STEPS:
        raise InputError(f"The prices run from {span}, which is too long.", "Choose a first and a last day.")
    times = np.arange(first, end - step + 1, step)
    offsets = info.clock.offsets(times)
    local = (times + offsets) // DAY
    inside = np.flatnonzero(
        (local >= (-np.inf if days[0] is None else days[0])) & (local <= (np.inf if days[1] is None else days[1]))
    )
    if not inside.size:
        key = "prices.first_day" if choice.first_day else "prices.last_day"
        raise InputError("There are no prices on the chosen days.", f"The prices run from {span}.", key=key)
    short = (days[0] is not None and local[0] > days[0]) or (days[1] is not None and local[-1] < days[1])
    notes = [f"The chosen days reach beyond the prices, which run from {span}."] if short else []
    kept = slice(inside[0], inside[-1] + 1)
    return times[kept], offsets[kept], notes


def _provenance(info: SeriesInfo, place: str, step_minutes: int) -> list[str]:
    label = kind_of(info.kind, True).noun
    notes = [f"The {label} is that of {info.location}."] if info.location not in ("", place) else []
    if info.remark:
        notes = [f"The {label} at {info.location} {info.remark}."]
    if info.step_minutes != step_minutes:
        how = "averaged" if info.step_minutes < step_minutes else "held"
        notes.append(f"The {step_text(info.step_minutes)} {label} is {how} over {step_text(step_minutes)} steps.")
    return notes
