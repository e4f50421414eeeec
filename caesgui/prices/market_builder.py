"""From a data set and a scenario's choice to the market that is solved on."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from caesgui.prices.companions import at_stage, companion, day_ahead_series, energy_series, stage_doubt
from caesgui.prices.currency_names import DOLLAR, in_dollars_of
from caesgui.prices.gaps import PREVIOUS_WEEK, fill_gaps
from caesgui.prices.gas_and_power import check_gas, moved_by_gas
from caesgui.prices.market_clues import suggested_rulebook
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.resample import onto
from caesgui.prices.series import DataSet, Series, SeriesInfo, has_stage, step_text
from solver.errors import InputError
from solver.inputs.market import DAY, Ints, Market
from solver.inputs.needs import Needs
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY, kind_of
from solver.inputs.trading import BOTH, DAY_AHEAD, REAL_TIME
from solver.inputs.trading_checks import MOST_HISTORY_DAYS

LONGEST_SPAN_STEPS = 6_000_000  # over fifty years of five-minute steps


def build_market(
    data: DataSet,
    choice: PriceChoice,
    needs: Needs,
    optional: Sequence[str] = (),
    watched: Sequence[str] = (),
    stages: str = DAY_AHEAD,
) -> Market:
    """The chosen series on the energy price's steps. What is absent or blank is left so, for the Case to name.

    Of the `watched` reserve prices it only notes which the data has for the span.
    """
    market = _unmoved(data, choice, needs, optional, watched, stages)
    if choice.gas_moves_power:
        check_gas(market)
    return moved_by_gas(market, choice)


def _unmoved(
    data: DataSet, choice: PriceChoice, needs: Needs, optional: Sequence[str], watched: Sequence[str], stages: str
) -> Market:
    """Where gas moves power, gaps are filled first, and the gas price factor is still to be applied."""
    if choice.gas_moves_power:
        needs = replace(needs, names=tuple(dict.fromkeys((*needs.names, "gas"))))
    choice, needed = at_stage(choice, stages), needs.names
    energy = energy_series(data, choice)
    ahead = day_ahead_series(data, energy.info) if DAY_AHEAD_ENERGY in needed else None
    leading = ahead.info if ahead and stages == BOTH else energy.info  # the reserves are of this one's stage
    place = energy.info.location
    step_minutes = choice.step_minutes or min(max(energy.info.step_minutes, 5), 60)
    times, offsets, notes = _steps(energy, choice, step_minutes)
    notes += _stage(data, energy.info, choice) * (stages != BOTH)
    currency = data.currency_of(energy)
    columns, doubts, live, own = {}, [], [], {"energy": energy, DAY_AHEAD_ENERGY: ahead}
    # A price that states no stage is of the stage of the energy price that it goes with.
    follows_live = leading is energy.info and (energy.info.is_live or choice.stage == REAL_TIME)
    is_gas_currency_assumed = False
    for kind in dict.fromkeys((*needed, *optional)):
        if kind == "gas" and choice.gas is not None:
            _refuse_rate(choice, f"The gas price that is typed in is in {currency}")
            columns[kind] = np.full(len(times), choice.gas)
        elif series := own[kind] if kind in own else companion(data, kind, leading, choice, kind in needed):
            if (rate := _rate(data, series.info, currency, choice, kind in needed)) is None:
                continue
            columns[kind] = rate * onto(series, int(times[0]), len(times), step_minutes, offsets)
            live += [kind] * (series.info.is_live if series.info.stage else follows_live and has_stage(kind))
            if kind in needed and (series is not ahead or series.info.step_minutes < step_minutes):
                notes += _provenance(series.info, place, step_minutes)
            if kind == "gas" and choice.gas_exchange_rate:
                notes.append(f"The gas price is converted at {rate:g} {currency} per {data.currency_of(series)}.")
            if kind == "gas" and kind in needed and currency != "USD":  # most gas series to be had are in US dollars
                is_gas_currency_assumed = not series.info.currency and series.info.origin != energy.info.origin
            if doubt := stage_doubt(series.info, leading):
                doubts.append((kind, doubt))
        elif needs.product_of(kind):
            raise needs.absent(kind, data.kinds, data.label)
    if "gas" in columns and choice.gas_factor != 1 and not choice.gas_moves_power:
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
        day_ahead_minutes=_day_ahead_minutes(ahead.info, step_minutes) if ahead else None,
        live_series=tuple(live),
        is_gas_currency_assumed=is_gas_currency_assumed,
    )
    if choice.gaps:
        copies = choice.gaps == PREVIOUS_WEEK and not all(np.isfinite(values).all() for values in columns.values())
        earlier = _earlier(data, choice, needs, stages, 7) if copies else None
        market = fill_gaps(market, needs, choice.gaps, choice.longest_gap_hours, earlier)
    return _in_whole_intervals(market) if stages == BOTH else market


def build_history(data: DataSet, choice: PriceChoice, needs: Needs, stages: str) -> Market | None:
    """The prices before the first day. Their gaps stay, since a value that was made up teaches nothing."""
    earlier = _earlier(data, choice, needs, stages, MOST_HISTORY_DAYS)
    return earlier and moved_by_gas(earlier, choice)


def _earlier(data: DataSet, choice: PriceChoice, needs: Needs, stages: str, days: int) -> Market | None:
    if choice.first_day is None or choice.first_day.year < 1900:
        return None
    first, last = (choice.first_day - timedelta(days=before) for before in (days, 1))
    try:
        return _unmoved(data, choice.changed(first_day=first, last_day=last, gaps=None), needs, (), (), stages)
    except InputError:  # the span's own market has met every other fault first
        return None


def _day_ahead_minutes(info: SeriesInfo, step_minutes: int) -> int:
    offset = int(info.clock.offsets(np.array([info.first]))[0])
    if info.step_minutes > step_minutes and (info.first + offset) % (60 * info.step_minutes):
        cause = (
            f"The day-ahead steps do not begin on the clock's round times: the first is at {info.stamp(info.first)}."
        )
        raise InputError(cause, "Check the file's time zone.", key="trading.stages")
    return max(info.step_minutes, step_minutes)


def _in_whole_intervals(market: Market) -> Market:
    part = market.in_part_intervals
    if not part.any() or part.all():
        return market
    first = market.stamp(int(part.argmax()))
    note = f"Left out, as parts of day-ahead steps that are not whole: {part.sum():,} steps, the first at {first}."
    return replace(market[~part], notes=(*market.notes, note))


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
