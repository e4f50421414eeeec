"""The energy and the money of a schedule, step by step, worked out from its columns alone."""

import numpy as np

from solver.case import Case
from solver.market import Floats
from solver.schedule import Schedule

# Income is positive and cost negative, so the lines add up to the net revenue.
LINES = {
    "energy_sales": "Energy sales",
    "energy_purchases": "Energy purchases",
    "spin": "Spin",
    "nonspin": "Non-spin",
    "reg_up": "Regulation up",
    "reg_down": "Regulation down",
    "fuel": "Fuel",
    "variable_om": "Variable O&M",
    "starts": "Starts",
}
RESERVE_LINES = ("spin", "nonspin", "reg_up", "reg_down")


def flows(case: Case, schedule: Schedule) -> tuple[Floats, Floats]:
    """The MW really taken in and given out, deployed regulation and called reserves included."""
    taken, given = schedule["charge"], schedule["discharge"]
    operation = case.operation
    if operation.sells_reg_up or operation.sells_reg_down:
        up, down = operation.reg_up_deployed or 0.0, operation.reg_down_deployed or 0.0
        given = given + up * schedule["reg_up"]
        if case.plant.rule == "machine":
            taken = taken - up * schedule["reg_up_c"] + down * schedule["reg_down_c"]
            given = given - down * schedule["reg_down"]
        else:
            taken = taken + down * schedule["reg_down"]
    for service in ("spin", "nonspin"):
        if f"{service}_call" in case.used_series:
            given = given + case.price(f"{service}_call") * schedule[service]
    return taken, given


def settle(case: Case, schedule: Schedule) -> dict[str, Floats]:
    """Each money line that the case can have, per step."""
    plant, hours, services = case.plant, case.market.step_hours, case.operation.services
    taken, given = flows(case, schedule)
    energy, delivered_mwh = case.price("energy"), hours * given
    money = {"energy_sales": energy * delivered_mwh, "energy_purchases": -hours * energy * taken}
    for service in RESERVE_LINES:
        if service in services:
            money[service] = hours * case.price(service) * schedule.award(service)
    if "regulation" in services:
        # Paid once, and shown half on each line.
        money["reg_up"] = money["reg_down"] = hours * case.price("regulation") * schedule.award("reg_up") / 2
    if plant.burns_gas:
        money["fuel"] = -plant.mmbtu_per_mwh * case.price("gas") * delivered_mwh
    if plant.vom_per_mwh:
        money["variable_om"] = -plant.vom_per_mwh * delivered_mwh
    if plant.has_start_costs:
        money["starts"] = -(
            plant.charge_start_cost * schedule.starts("compressor")
            + plant.discharge_start_cost * schedule.starts("expander")
        )
    return money


def net_by_step(money: dict[str, Floats]) -> Floats:
    return np.add.reduce(list(money.values()))
