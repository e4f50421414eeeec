"""The energy and the money of a schedule, step by step, worked out from its columns alone."""

from collections.abc import Callable

import numpy as np

from solver.inputs.built_in import ONE_WAY
from solver.inputs.case import Case
from solver.inputs.market import DAY, Floats
from solver.inputs.plant import CO2_TONNES_PER_MMBTU
from solver.inputs.price_response import error_bound, goal_less_revenue, price_change
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.services import Leg, PerStep
from solver.schedules.schedule import BAND, POSITION, Schedule

CLOSING_DAYS = 7


def reserve_lines(case: Case) -> list[str]:
    return [line for service in case.services for line in service.lines]


def money_lines(case: Case) -> dict[str, str]:
    """Every line of a breakdown, with its label. The one-way built-in products have theirs even if none is sold."""
    products = {key: case.product_list.label(key) for key in (*ONE_WAY, *reserve_lines(case))}
    return case.energy_lines | products | case.other_lines


def flows(case: Case, schedule: Schedule) -> tuple[Floats, Floats]:
    """The MW really taken in and given out, with what is deployed or called of the awards."""
    taken, given = schedule["charge"], schedule["discharge"]
    for leg in case.legs():
        if not np.any(leg.flowing):
            continue
        if case.plant.rule == "machine":
            share = leg.flowing if leg.is_up else -leg.flowing
            taken, given = taken - share * schedule.on_compressor(leg), given + share * schedule.on_expander(leg)
        elif leg.is_up:
            given = given + leg.flowing * schedule[leg.name]
        else:
            taken = taken + leg.flowing * schedule[leg.name]
    return taken, given


def band_factors(case: Case, schedule: Schedule, name: str) -> PerStep:
    """The 'efficiency', 'charge' or 'discharge' factor of each step's band."""
    if not case.plant.bands:
        return 1.0
    return np.array([band.at(name) for band in case.plant.bands]).take(schedule[BAND].astype(int), mode="clip")


def fuel_mmbtu(case: Case, schedule: Schedule, given: Floats) -> Floats:
    """Burnt in each step: the full-load heat rate on a Pd ud + (1 − a) out."""
    plant, idling = case.plant, case.plant.no_load_fuel_fraction
    fired_mw = idling * plant.discharge_mw * schedule["expander_on"] + (1 - idling) * given if idling else given
    return plant.mmbtu_per_mwh * case.market.step_hours * fired_mw


def charging_part(case: Case, schedule: Schedule) -> Callable[[Leg], Floats]:
    """Of a down award, the part that is given by charging more. An expander gives its part by generating less."""
    return schedule.on_compressor if case.plant.rule == "machine" else schedule.award


def backing_mwh(case: Case, schedule: Schedule) -> tuple[Floats, Floats]:
    """What must be in the store for the up awards, and free in it for the down awards. Overlap does not lessen it."""
    zeros, backed = np.zeros(len(schedule)), [leg for leg in case.legs() if np.any(leg.backing_hours)]
    return (
        sum((leg.backing_hours * schedule.on_expander(leg) for leg in backed if leg.is_up), zeros),
        sum((leg.backing_hours * charging_part(case, schedule)(leg) for leg in backed if not leg.is_up), zeros),
    )


def settle(case: Case, schedule: Schedule) -> dict[str, Floats]:
    """Each money line that the case can have, per step."""
    plant, hours = case.plant, case.market.step_hours
    taken, given = flows(case, schedule)
    energy, delivered_mwh = case.price("energy"), hours * given
    if case.options.price_impact.is_on:
        energy = energy + price_change(case, taken - given)
    money = {"energy_sales": energy * delivered_mwh, "energy_purchases": -hours * energy * taken}
    if case.trading.settles_twice:
        position = schedule[POSITION]
        money = {
            "day_ahead_energy": hours * case.price(DAY_AHEAD_ENERGY) * position,
            "real_time_energy": hours * energy * (given - taken - position),
        }
    for service in case.services:
        money |= dict.fromkeys(service.lines, hours / len(service.lines) * service.pay(schedule.award(service.legs[0])))
    if plant.burns_gas:
        burnt = fuel_mmbtu(case, schedule, given)
        money["fuel"] = -case.price("gas") * burnt
    if plant.vom_per_mwh:
        money["variable_om"] = -plant.vom_per_mwh * delivered_mwh
    if plant.has_start_costs:
        money["starts"] = -(
            plant.charge_start_cost * schedule.starts("compressor")
            + plant.discharge_start_cost * schedule.starts("expander")
        )
    limits = case.options.limits
    if limits.grid_fee_per_mwh:
        money["grid_fee"] = -limits.grid_fee_per_mwh * hours * taken
    if limits.carbon_price_per_tonne and plant.burns_gas:
        money["carbon"] = -limits.carbon_price_per_tonne * CO2_TONNES_PER_MMBTU * burnt
    if case.options.renewable.capacity_mw:
        money["farm"] = hours * energy * (schedule["wind"] - case.wind_alone_mw)
    if not case.trading.has_hindsight:
        money["store_change"] = store_changes(case, schedule, taken)
    return money


def store_changes(case: Case, schedule: Schedule, taken: Floats) -> Floats:
    """The store is valued against its opening level at each month's end, and the month has the difference."""
    changes, lasts = np.zeros(len(schedule)), np.append(case.market.periods("M")[1][1:], len(schedule)) - 1
    prices = case.buying_price / case.plant.efficiency, case.selling_margin
    changes[lasts] = np.diff(
        [0.0, *(_store_worth(case, *prices, taken[: last + 1], schedule["level"][last]) for last in lasts)]
    )
    return changes


def _store_worth(case: Case, costs: Floats, margins: Floats, taken: Floats, level_mwh: float) -> float:
    """What is missing is bought back at the last week's mean price, or at what it would sell for if that is more.

    What is left over counts at the lower of those two, and at no more than the plant has paid on average.
    """
    times, now = case.market.times, len(taken)
    week = slice(int(np.searchsorted(times, times[now - 1] - CLOSING_DAYS * DAY, side="right")), now)
    prices = costs[week].mean(), margins[week].mean()
    if (change := level_mwh - case.initial_level_mwh) <= 0 or not taken.any():
        return float(min(change, 0.0) * max(*prices, 0.0))
    return float(change * max(min(*prices, np.average(costs[:now], weights=taken)), 0.0))


def purchases(case: Case, schedule: Schedule, money: dict[str, Floats]) -> Floats:
    """What charging costs, as a negative amount. With two settlements, a departure from the position is settled too."""
    if not case.trading.settles_twice:
        return money["energy_purchases"]
    ahead, taken = np.maximum(-schedule[POSITION], 0), flows(case, schedule)[0]
    return -case.market.step_hours * (case.price(DAY_AHEAD_ENERGY) * ahead + case.price("energy") * (taken - ahead))


def goal(case: Case, schedule: Schedule, net_revenue: float) -> tuple[float, float]:
    """What the case maximises, given the schedule's net revenue; and by how much an engine's segments may miss it."""
    if not case.options.price_impact.is_on:
        return net_revenue, depth_error(case)
    return net_revenue + goal_less_revenue(case, np.subtract(*flows(case, schedule))), error_bound(case) + depth_error(
        case
    )


def depth_error(case: Case) -> float:
    """The most that a schedule can lose by being planned on chords of the products' concave pay."""
    return case.market.step_hours * sum(service.chord_error for service in case.services)


def net_by_step(money: dict[str, Floats]) -> Floats:
    return np.add.reduce(list(money.values()))
