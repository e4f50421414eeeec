"""What a plant can do in one step, as a linear programme for each mode and pressure band."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from solver.engines.general.linear import Linear, Range, StepProgramme, total
from solver.engines.general.records import LEVEL, ONE
from solver.engines.general.tangents import tangents
from solver.inputs import price_response
from solver.inputs.case import Case
from solver.inputs.services import DOWN, REGULATING, SPINNING, STANDBY, UP, Leg, PerStep, Service, by_room
from solver.schedules.schedule import CHARGING, DISCHARGING, OFF

_BEFORE = Linear({LEVEL: 1.0})
_HELD_IN = {True: (OFF, CHARGING), False: (CHARGING, DISCHARGING)}  # by whether an award is standby


@dataclass(frozen=True)
class Move:
    mode: int
    band: int
    programme: StepProgramme
    columns: dict[str, Linear]  # of the schedule


@dataclass(frozen=True, eq=False)
class Restriction:
    """Limits beyond the case's own."""

    most_out_mw: PerStep = np.inf
    unsold: frozenset[str] = frozenset()  # products' keys
    ends: tuple[int, ...] = ()  # after each of these numbers of steps, the store is at the initial level


def moves_of(case: Case, paid_hours: PerStep, fineness: float, restriction: Restriction) -> list[Move]:
    """In the order of their modes. Blocks and a cap on cycles are left out: they tie one step to another.

    `paid_hours` is a step's length, or 0 if its money does not count.
    """
    plant, sold = case.plant, [each for each in case.services if each.key not in restriction.unsold]
    offers = {each: tangents(case, each, paid_hours, fineness) if each.has_depth else None for each in sold}
    bands = [band for band, top in enumerate(plant.band_edges_mwh[1:]) if top >= plant.min_level_mwh]
    return [
        _Step(case, mode, band, offers, paid_hours).move(trade, restriction)
        for mode in ((OFF, CHARGING, DISCHARGING) if plant.rule == "machine" else (OFF,))
        for trade in _trades(case, mode, paid_hours)
        for band in bands
    ]


def _trades(case: Case, mode: int, hours: PerStep) -> Iterator[Range | None]:
    """What moving the price costs, over the net purchases: one range, or if that is not concave one for each piece."""
    if not case.options.price_impact.is_on:
        yield None
        return
    bought, sold = (price_response.pieces(case, way) for way in (True, False))
    if price_response.is_convex(case):
        points = [*-sold.high.T[::-1], 0.0, *bought.high.T]
        yield Range(points, [*hours * sold.rate.T[::-1], *-hours * bought.rate.T], sold.rate.shape[1])
        return
    for low, high, rate in zip(sold.low.T, sold.high.T, sold.rate.T, strict=True):
        yield Range((-high, -low), (hours * rate,))
    if mode == CHARGING or case.plant.rule != "machine":
        for low, high, rate in zip(bought.low.T, bought.high.T, bought.rate.T, strict=True):
            yield Range((low, high), (-hours * rate,))


class _Step:
    """The equations of docs/model.md, with the on/off states and the band known."""

    def __init__(
        self, case: Case, mode: int, band: int, offers: Mapping[Service, Range | None], paid_hours: PerStep
    ) -> None:
        self.case, self.mode, self.band, self._paid_hours = case, mode, band, paid_hours
        self.lp = StepProgramme(case.plant.storage_mwh)
        self.columns: dict[str, Linear] = {}
        self._is_machine = case.plant.rule == "machine"
        self._ample_mw = 2 * (case.plant.top_charge_mw + case.plant.top_discharge_mw)
        self._awards: dict[Leg, Linear] = {}
        self._rooms: dict[tuple[Leg, ...], Linear] = {}
        for service, depth in offers.items():
            if not self._is_machine or all(mode in _HELD_IN[leg.role == STANDBY] for leg in service.legs):
                self._sell(service, depth)
            elif service.is_firm:  # this mode is barred wherever any is owed
                self.lp.variable(np.where(service.most_mw > 0, -self._ample_mw, 0.0))
            elif service.owed_mw is not None:
                self.lp.pay -= paid_hours * service.price * service.owed_mw
        self._on_compressor = [leg for leg in self._awards if mode == CHARGING and leg.role != STANDBY]
        for leg, award in self._awards.items():
            self.columns[leg.compressor if leg in self._on_compressor else leg.name] = award
        self.taken, self.given = self._machine() if self._is_machine else self._inverter()

    def move(self, trade: Range | None, restriction: Restriction) -> Move:
        self._energy()
        self._backing()
        self._site()
        self.lp.at_most(self.given, restriction.most_out_mw)
        if restriction.ends:
            leeway = np.full(len(self.case.market), self.case.plant.storage_mwh)
            leeway[np.array(restriction.ends) - 1] = 0
            for sign in (1, -1):
                self.lp.at_most(sign * (self.lp.landing - self.case.initial_level_mwh), leeway)
        if trade:
            self.lp.rows.append((self.taken - self.given, trade))
        return Move(self.mode, self.band, self.lp, self.columns)

    def _power(self, most_mw: PerStep, in_outage_mw: float = 0.0) -> Linear:
        out = self.case.out_of_service
        return self.lp.variable(np.where(out, in_outage_mw, most_mw) if out.any() else most_mw)

    def _load(self, name: str, least_mw: float, top_mw: float) -> Linear:
        """A machine cannot be on in an outage."""
        self.columns[name] = self._power(top_mw - least_mw, -self._ample_mw if self._is_machine else 0.0) + least_mw
        return self.columns[name]

    def _sell(self, service: Service, depth: Range | None) -> None:
        if service.is_firm:
            self._awards |= dict.fromkeys(service.legs, Linear() + service.owed_mw)
            return
        most_mw = np.minimum(service.most_mw, self._ample_mw)
        award = self.lp.in_pieces(depth, float(service.useful_mw.max())) if depth else self._power(most_mw)
        self.lp.pay += (
            self._paid_hours * service.price * (award if service.owed_mw is None else award - service.owed_mw)
        )
        self._awards |= dict.fromkeys(service.legs, award)

    def _legs(self, *roles: str) -> list[Leg]:
        return [leg for leg in self._awards if leg.role in roles]

    def _room(self, *roles: str) -> Linear:
        """Σ awards; of those that overlap, a variable that is at least each of them."""
        groups = [tuple(group) for group in by_room(self._legs(*roles))]
        for group in groups:
            if group not in self._rooms and all(self._awards[leg].weights.keys() == {ONE} for leg in group):
                self._rooms[group] = Linear() + reduce(np.maximum, (self._awards[leg].weights[ONE] for leg in group))
            if group not in self._rooms:
                self._rooms[group] = self.lp.variable(self._ample_mw) if group[1:] else self._awards[group[0]]
                for leg in group if group[1:] else ():
                    self.lp.at_most(self._awards[leg] - self._rooms[group], 0.0)
        return total(self._rooms[group] for group in groups)

    def _flow(self, legs: Iterable[Leg]) -> Linear:
        """Σ γ up − Σ γ down."""
        return total((leg.flowing if leg.is_up else -leg.flowing) * self._awards[leg] for leg in legs)

    def _machine(self) -> tuple[Linear, Linear]:
        plant, lp, band = self.case.plant, self.lp, self.case.plant.every_band[self.band]
        top_charge, top_discharge = band.charge * plant.charge_mw, band.discharge * plant.discharge_mw
        charge = discharge = Linear()
        if self.mode == CHARGING:
            charge = self._load("charge", plant.min_charge_mw, top_charge)
            lp.at_most(self._room(SPINNING, REGULATING) - charge, 0.0)
            lp.at_most(self._room(REGULATING) - charge, -plant.min_charge_mw)
            lp.at_most(self._room(DOWN) + charge, top_charge)
        if self.mode == DISCHARGING:
            discharge = self._load("discharge", plant.min_discharge_mw, top_discharge)
            lp.at_most(self._room(SPINNING, REGULATING) + discharge, top_discharge)
            lp.at_most(self._room(DOWN) - discharge, -plant.min_discharge_mw)
        lp.at_most(self._room(STANDBY), top_discharge)
        on_expander = (leg for leg in self._awards if leg not in self._on_compressor)
        return charge - self._flow(self._on_compressor), discharge + self._flow(on_expander)

    def _inverter(self) -> tuple[Linear, Linear]:
        pc, pd, lp = self.case.plant.charge_mw, self.case.plant.discharge_mw, self.lp
        charge, discharge = self._load("charge", 0.0, pc), self._load("discharge", 0.0, pd)
        up, down = self._room(*UP), self._room(DOWN)
        if self.case.plant.rule == "shared":
            lp.at_most(pd / pc * (charge + down) + discharge + up, pd)
        else:
            lp.at_most(discharge - charge + up, pd)
            lp.at_most(charge - discharge + down, pc)
            lp.at_most(pd / pc * charge + discharge, pd)
        return charge - self._flow(self._legs(DOWN)), discharge + self._flow(self._legs(*UP))

    def _energy(self) -> None:
        case, plant, lp, hours = self.case, self.case.plant, self.lp, self.case.market.step_hours
        a, b, e = plant.no_load_fuel_fraction, plant.no_load_store_fraction, plant.no_load_charge_fraction
        running_mw = plant.discharge_mw * (self.mode == DISCHARGING)
        compressed = self.taken - e * plant.charge_mw * (self.mode == CHARGING)
        if e:
            lp.at_most(-1 * compressed, 0.0)
        stored = plant.efficiency * plant.every_band[self.band].efficiency / (1 - e) * compressed
        lp.landing = case.retention * _BEFORE + hours * (stored - ((1 - b) * self.given + b * running_mw))
        pay = case.selling_margin * self.given - case.buying_price * self.taken
        lp.pay += self._paid_hours * (pay + a * case.fuel_cost * (self.given - running_mw))

    def _backing(self) -> None:
        """Of the levels at the step's two ends, one that is known to be further from a limit needs no row."""
        case, lp = self.case, self.lp
        down_legs = [leg for leg in self._legs(DOWN) if leg in self._on_compressor or not self._is_machine]
        up_legs = [leg for leg in self._legs(*UP) if leg not in self._on_compressor]
        up, down = (total(leg.backing_hours * self._awards[leg] for leg in legs) for legs in (up_legs, down_legs))
        both = case.operation.backing_at == "both"
        falls = self._is_machine and self.mode != CHARGING
        rises = self.mode == CHARGING and case.retention == 1 and not self.given.weights
        for level, needed in ((lp.landing, not (both and rises)), (_BEFORE, both and not falls)):
            if needed and up.weights:
                lp.at_most(up - level, -case.plant.min_level_mwh)
        for level, needed in ((lp.landing, True), (_BEFORE, both and not rises)):
            if needed and down.weights:
                lp.at_most(down + level, case.plant.storage_mwh)

    def _site(self) -> None:
        case, lp, site = self.case, self.lp, self.case.options.renewable
        wind = Linear()
        if site.capacity_mw:
            wind = self.columns["wind"] = lp.variable(case.wind_mw)
            lp.pay += self._paid_hours * case.price("energy") * (wind - case.wind_alone_mw)
        if site.line_mw is not None:
            export = wind + self.given - self.taken
            lp.at_most(export + self._room(*UP), site.line_mw)
            lp.at_most(self._room(DOWN) - export, site.line_mw)
        if not site.grid_charging and "charge" in self.columns:
            displaced = self.columns["discharge"] if case.plant.rule == "swing" else 0.0
            lp.at_most(self.taken - wind, 0.0)
            lp.at_most(self.columns["charge"] - displaced + self._room(DOWN) - wind, 0.0)
