"""Findings about how a schedule earns its money. Every threshold is our own judgement."""

from collections.abc import Iterator

import numpy as np

from solver.checks.findings.finding import Code, Finding
from solver.inputs.case import Case
from solver.inputs.market import Floats
from solver.schedules.outages import given_way
from solver.schedules.schedule import Schedule
from solver.schedules.settlement import flows, net_by_step

# A stretch stands out with at least this share of the revenue and this many times its share of the time; any pair.
_WEEK = ((0.7, 1.5), (0.2, 3), (0.1, 15))
_MONTH = ((0.35, 2.5), (0.2, 8))


def _stock_changes(case: Case, schedule: Schedule) -> Floats:
    """Each step's change of the store at what filling it cost on average, so that a week bears what it sells."""
    changes = np.diff(schedule["level"], prepend=case.initial_level_mwh)
    stored = changes.clip(0)
    return changes * float(stored @ case.price("energy")) / case.plant.efficiency / max(float(stored.sum()), 1e-9)


def _concentration(case: Case, schedule: Schedule, cash: Floats) -> Iterator[Finding]:
    market, total = case.market, float(cash.sum())
    if total <= 0:
        return
    net = cash + _stock_changes(case, schedule)
    first = int(market.days.min())
    by_week = np.convolve(np.bincount(market.days - first, net), np.ones(7))  # the week that ends on each day
    last = first + int(by_week.argmax())
    week = (market.days > last - 7) & (market.days <= last)
    months, starts = market.periods("M")
    best = int(np.add.reduceat(net, starts).argmax())
    month = np.zeros(len(net), dtype=bool)
    month[starts[best] : [*starts, None][best + 1]] = True
    days = market.local[week][[0, -1]].astype("datetime64[D]")
    for steps, name, limits in (
        (week, f"One week, {days[0]} to {days[1]},", _WEEK),
        (month, f"One month, {months[best]},", _MONTH),
    ):
        share, time = float(net[steps].sum()) / total, float(steps.mean())
        if any(share >= least and share >= times * time for least, times in limits) and time < 1:
            rest = total * (1 - share) / (1000 * case.plant.discharge_mw * market.span_years * (1 - time))
            yield Code.CONCENTRATED_REVENUE.found(
                f"{name} is {share:.0%} of the net revenue. Without it the plant earns {rest:,.2f} per kW-yr."
            )
            return


def _running_costs(case: Case, schedule: Schedule, delivered_mwh: float) -> Iterator[Finding]:
    plant, years = case.plant, case.market.span_years
    if plant.rule == "machine":
        costs = {"compressor": plant.charge_start_cost, "expander": plant.discharge_start_cost}
        free = [machine for machine, cost in costs.items() if not cost]
        if starts := sum(schedule.starts(machine).sum() for machine in free):
            whose = (
                "Starts are free, and the machines make"
                if free[1:]
                else f"The {free[0]}'s starts are free, and it makes"
            )
            yield Code.FREE_STARTS.found(f"{whose} {starts / years:,.0f} a year.")
    elif plant.preset in (None, "battery") and not plant.burns_gas:
        limited = plant.vom_per_mwh or case.options.limits.max_cycles_per_day is not None
        if delivered_mwh and not limited:
            cycles = delivered_mwh / plant.storage_mwh / years
            yield Code.NO_WEAR.found(f"The battery has no wear cost, and makes {cycles:,.0f} full cycles a year.")


def _opening_store(case: Case, schedule: Schedule, taken: Floats, given: Floats, total: float) -> Iterator[Finding]:
    spent = case.initial_level_mwh - float(schedule["level"][-1])
    is_unpriced = case.operation.end_level == "free" and case.trading.has_hindsight
    if not is_unpriced or spent < 0.01 * case.plant.storage_mwh or given.sum() <= 0:
        return
    worth = spent * float(np.average(case.selling_margin, weights=given))
    if worth >= 0.001 * abs(total):
        bought_at = np.average(case.buying_price, weights=taken if taken.sum() > 0 else None)
        currency, share = case.market.currency, f", {worth / total:.1%} of the net revenue" if total > 0 else ""
        yield Code.OPENING_STORE.found(
            f"The final SoC is free, so {spent:,.6g} MWh stored at the start are sold and never bought. They earn "
            f"about {worth:,.0f} {currency}{share}, and would cost about "
            f"{spent / case.plant.efficiency * bought_at:,.0f} {currency} to buy back."
        )


def _end_level(case: Case, schedule: Schedule) -> Iterator[Finding]:
    if missed := given_way(case, schedule):
        first, more = missed[0], f" So it did at {len(missed) - 1} more ends." * (len(missed) > 1)
        yield Code.END_LEVEL_MISSED.found(
            f"The final SoC gave way to the outage of {first.outage.first_day} to {first.outage.last_day}: at "
            f"{case.market.stamp(first.step)} the plant is {abs(first.miss_mwh):,.4g} MWh "
            f"{'above' if first.miss_mwh > 0 else 'below'} its initial state of charge.{more}"
        )


def of_earnings(case: Case, schedule: Schedule, money: dict[str, Floats]) -> list[Finding]:
    net, (taken, given) = net_by_step(money), flows(case, schedule)
    total, delivered_mwh = float(net.sum()), float(given.sum()) * case.market.step_hours
    return [
        *_concentration(case, schedule, net),
        *_running_costs(case, schedule, delivered_mwh),
        *_opening_store(case, schedule, taken, given, total),
        *_end_level(case, schedule),
    ]
