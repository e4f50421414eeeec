"""An audited schedule, and the figures that follow from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.checks.findings.finding import Code, Finding, gravest_first
from solver.checks.findings.of_earnings import of_earnings
from solver.checks.findings.of_inputs import of_inputs
from solver.checks.findings.of_machine import of_machine
from solver.checks.findings.of_products import of_products
from solver.checks.findings.of_trading import of_trading
from solver.inputs.case import Case
from solver.inputs.market import Flags, Floats, Ints, Year
from solver.inputs.money_lines import STAGE_LINES
from solver.inputs.plant import CO2_TONNES_PER_MMBTU
from solver.inputs.price_response import price_change
from solver.results.product_remarks import product_remarks
from solver.results.trading_remarks import trading_remarks
from solver.schedules.schedule import BAND, POSITION, Schedule
from solver.schedules.settlement import band_factors, flows, fuel_mmbtu, money_lines, net_by_step, purchases
from solver.version import MODEL_VERSION

if TYPE_CHECKING:
    import pandas as pd

MODES = {
    "full_charge": "Full charge",
    "part_charge": "Part charge",
    "idle": "Idle",
    "part_discharge": "Part discharge",
    "full_discharge": "Full discharge",
}
_NEAR = 1e-4  # of a rating: closer than this to zero is idle, and to the rating is full


@dataclass(frozen=True)
class YearResult:
    """A calendar year's money. The figure per kW-yr of a part year is scaled up by the share covered."""

    year: Year
    breakdown: dict[str, float]
    net_revenue: float
    net_revenue_per_kw_year: float


LOOSEST_PROOF = 0.01  # our own judgement: at a wider gap a result is not taken for the best


class Confirmation(NamedTuple):
    """What SCIP found for the inputs of a fast result."""

    net_revenue: float
    gap: float
    agrees: bool = True
    is_whole: bool = True  # false if real time could not be compared, since the two hold other day-ahead awards


@dataclass(frozen=True, eq=False)
class Result:
    case: Case
    schedule: Schedule
    money: dict[str, Floats]  # per step, as the audit worked it out
    engine: str
    method: str
    gap: float  # the most that a better schedule of the same windows could add, as a share
    solve_seconds: float
    warnings: tuple[str, ...] = ()
    model_version: int = MODEL_VERSION
    day_ahead_alone: float | None = None  # with two settlements and hindsight: the net revenue of the first
    confirmation: Confirmation | None = None

    @property
    def inputs_hash(self) -> str:
        return self.case.digest

    @cached_property
    def breakdown(self) -> dict[str, float]:
        """Every money line over the span: income positive, costs negative."""
        return self.lines(slice(None))

    @property
    def net_revenue(self) -> float:
        return sum(self.breakdown.values())

    @property
    def net_revenue_per_kw_year(self) -> float:
        return self.per_kw_year(self.net_revenue)

    def per_kw_year(self, amount: float) -> float:
        """An amount for the whole span, per kW of discharge power and per year covered."""
        return amount / (1000 * self.case.plant.discharge_mw) / self.case.market.span_years

    def lines(self, steps: slice) -> dict[str, float]:
        return {line: float(self.money[line][steps].sum()) + 0.0 if line in self.money else 0.0 for line in self.labels}

    @property
    def energy_by_stage(self) -> dict[str, float]:
        """Sales less purchases, under the keys of STAGE_LINES."""
        if self.case.trading.settles_twice:
            return {line: self.breakdown[line] for line in STAGE_LINES}
        is_live = self.case.trading.is_live or "energy" in self.case.market.live_series
        net = self.sales() + self.purchases()
        return dict(zip(STAGE_LINES, (0.0, net) if is_live else (net, 0.0), strict=True))

    def purchases(self, steps: slice = slice(None)) -> float:
        """What charging costs, as a negative amount, in whichever markets it is bought."""
        return float(purchases(self.case, self.schedule, self.money)[steps].sum())

    def sales(self, steps: slice = slice(None)) -> float:
        return sum(float(self.money[line][steps].sum()) for line in self.case.energy_lines) - self.purchases(steps)

    @property
    def operating_cost(self) -> float:
        return self.operating_cost_in(slice(None))

    def operating_cost_in(self, steps: slice) -> float:
        """Purchases, fuel, O&M, starts and fees, and what is drawn from the opening store if that is priced."""
        lines = self.lines(steps)
        return -self.purchases(steps) - sum(lines[line] for line in self.case.other_lines if line != "farm")

    @cached_property
    def daily_per_kw(self) -> Floats:
        """The net revenue of each day that has a step."""
        by_day = np.add.reduceat(net_by_step(self.money), self.case.market.periods("D")[1])
        return np.asarray(by_day / (1000 * self.case.plant.discharge_mw))

    @cached_property
    def labels(self) -> dict[str, str]:
        """Of the breakdown's lines."""
        return money_lines(self.case)

    @cached_property
    def years(self) -> list[YearResult]:
        kw = 1000 * self.case.plant.discharge_mw
        found = []
        for year in self.case.market.years():
            lines = self.lines(year.steps)
            net = sum(lines.values())
            found.append(YearResult(year, lines, net, net / kw / year.share))
        return found

    @property
    def yearly_range(self) -> tuple[float, float] | None:
        """Net revenue per kW-yr in the worst and the best year, slivers apart; None with only one year to go on."""
        yearly = [each.net_revenue_per_kw_year for each in self.years if not each.year.is_sliver]
        return (min(yearly), max(yearly)) if yearly and len(self.years) > 1 else None

    @cached_property
    def flows(self) -> tuple[Floats, Floats]:
        """MW taken in and given out in each step."""
        return flows(self.case, self.schedule)

    @cached_property
    def modes(self) -> Ints:
        """Each step's position in MODES, by its scheduled net power against the top load of its band."""
        top_charge, top_discharge = (
            self.case.plant.at(f"{way}_mw") * np.maximum(band_factors(self.case, self.schedule, way), _NEAR)
            for way in ("charge", "discharge")
        )
        net = self.schedule["discharge"] - self.schedule["charge"]
        load = np.where(net > 0, net / top_discharge, net / top_charge)
        return np.searchsorted([-1 + _NEAR, -_NEAR, _NEAR, 1 - _NEAR], load)

    def mode_shares(self, steps: slice | Flags = slice(None)) -> dict[str, float]:
        modes = self.modes[steps]
        return dict(zip(MODES, (np.bincount(modes, minlength=len(MODES)) / len(modes)).tolist(), strict=True))

    @cached_property
    def statistics(self) -> dict[str, float]:
        """Totals over the span."""
        plant, market = self.case.plant, self.case.market
        bought, delivered = (float(mw.sum()) * market.step_hours for mw in self.flows)
        fuel = float(fuel_mmbtu(self.case, self.schedule, self.flows[1]).sum())
        return {
            "bought_mwh": bought,
            "delivered_mwh": delivered,
            "charge_starts": self._starts("compressor", "charge"),
            "discharge_starts": self._starts("expander", "discharge"),
            "equivalent_full_cycles": delivered / plant.storage_mwh,
            "capacity_factor": delivered / (plant.discharge_mw * len(market) * market.step_hours),
            "fuel_mmbtu": fuel,
            "co2_tonnes": fuel * CO2_TONNES_PER_MMBTU,
        }

    def _starts(self, machine: str, power: str) -> int:
        plant = self.case.plant
        if plant.rule == "machine":
            return int(self.schedule.starts(machine).sum())
        running = self.schedule[power] > _NEAR * getattr(plant, f"{power}_mw")
        return int(np.count_nonzero(np.diff(running.astype(int), prepend=0) > 0))

    @cached_property
    def findings(self) -> list[Finding]:
        """What puts these figures in doubt."""
        found = [*of_inputs(self.case), *of_earnings(self.case, self.schedule, self.money)]
        found += [*of_products(self.case, self.schedule, self.money), *of_machine(self.case, self.schedule)]
        found += of_trading(self.case, self.schedule)
        if self.case.trading.has_hindsight and min(self.gap, self.case.settings.gap) > LOOSEST_PROOF:
            found.append(
                Code.WIDE_GAP.found(f"The solver stopped at a gap of {self.gap:.1%}: the plant may earn more.")
            )
        return gravest_first([*map(Code.SOLVER_WARNING.found, self.warnings), *found])

    @property
    def notes(self) -> list[str]:
        """All that a reader of these figures must be told."""
        return [*self.remarks, *(finding.text for finding in self.findings)]

    @property
    def remarks(self) -> list[str]:
        """How the figures were made."""
        case, market = self.case, self.case.market
        notes = ["The prices are synthetic: they show how the product works, not a market."] if market.synthetic else []
        if parts := [found.year.label for found in self.years if found.year.is_part]:
            notes.append(f"Part year, scaled to a whole one in figures per year: {', '.join(parts)}.")
        notes += [*trading_remarks(case, self.schedule), *product_remarks(case, self.schedule)]
        if case.options.renewable.capacity_mw:
            notes.append("Net revenue is what the site earns beyond what the farm would alone.")
        return [*notes, *market.notes]

    def columns(self) -> dict[str, Floats]:
        """The dispatch, step by step, under names that carry their units."""
        case, schedule = self.case, self.schedule
        table = {
            f"{name}_price" if case.needs.kind(name).is_money else f"{name}_series": case.market.series[name]
            for name in case.used_series
        }
        table |= {"charge_mw": schedule["charge"], "discharge_mw": schedule["discharge"]}
        table |= {"in_mw": self.flows[0], "out_mw": self.flows[1], "level_mwh": schedule["level"]}
        if case.trading.settles_twice:
            table["day_ahead_position_mw"] = schedule[POSITION]
        if case.plant.bands:
            table["band"] = schedule[BAND] + 1
        table |= {f"{line}_mw": schedule.award(each.legs[0]) for each in case.services for line in each.lines}
        if not case.trading.is_one_optimum:
            table |= {f"{each.key}_sold_mw": schedule.sold(each) for each in case.services}
        if case.options.renewable.capacity_mw:
            table |= {"wind_mw": schedule["wind"], "curtailed_mw": case.wind_mw - schedule["wind"]}
        if case.options.price_impact.is_on:
            table["moved_price"] = case.price("energy") + price_change(case, self.flows[0] - self.flows[1])
        table |= {f"{line}_money": self.money[line] + 0.0 for line in self.labels if line in self.money}
        return table | {"net_revenue": net_by_step(self.money)}

    def to_frame(self) -> pd.DataFrame:
        """The dispatch as a table, indexed by each step's start in UTC."""
        import pandas as pd

        index = pd.to_datetime(self.case.market.times, unit="s", utc=True).rename("timestamp")
        return pd.DataFrame(self.columns(), index=index)
