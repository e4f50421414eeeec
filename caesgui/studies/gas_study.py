"""What another gas price does to a plant, when it moves power prices as well as the cost of fuel."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any, ClassVar, Literal

from pydantic import field_validator

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Text, money, number, unit
from caesgui.prices.gas_and_power import peak_means
from caesgui.prices.price_choice import peak_from_field, peak_hours_field
from caesgui.studies.bounds_study import PRESENTATION
from caesgui.studies.choosing import OfOwnPlant
from caesgui.studies.context import Context
from caesgui.studies.grouped_bars import grouped
from caesgui.studies.points import Frame, PlantTrial, Point, Values
from caesgui.studies.side_by_side import across, part_years
from caesgui.studies.study import About, Tables, over_span, table_of
from solver.checks.findings.of_studies import method_left_out
from solver.errors import InputError
from solver.fields import spec

HISTORY, FUEL_ONLY, COAL, GAS = "As it was", "Fuel cost only", "Coal off-peak", "Gas off-peak"
_COLOURS = {FUEL_ONLY: "faint", COAL: "2", GAS: "3"}
_USUAL_FACTORS = (1.25, 1.5, 2.0)  # the presentation goes from 4 to 6


@dataclass(frozen=True)
class _Moved(PlantTrial):
    case: str
    gas: float  # the mean prices of the span
    off_peak: float
    on_peak: float


class GasStudy(OfOwnPlant):
    title: ClassVar[str] = "Gas and power"
    kind: Literal["gas"] = "gas"
    gas_prices: tuple[float, ...] = spec(
        "Mean gas prices",
        (),
        "¤/MMBtu",
        "The scenario's gas is scaled to each. Left empty: 1.25, 1.5 and 2 times its own.",
        blank="up to double",
    )
    on_peak_btu_per_kwh: float = spec(
        "On-peak heat rate", 10_000.0, "Btu/kWh", "Of the unit that sets the price.", source=PRESENTATION, ge=0, le=4e4
    )
    off_peak_btu_per_kwh: float = spec(
        "Off-peak heat rate", 7000.0, "Btu/kWh", "Where gas sets that price too.", source=PRESENTATION, ge=0, le=4e4
    )
    peak_from_hour: int = peak_from_field()
    peak_hours: int = peak_hours_field()

    @field_validator("gas_prices")
    @classmethod
    def _are_not_negative(cls, prices: tuple[float, ...]) -> tuple[float, ...]:
        if min(prices, default=0) < 0:
            raise InputError(f"{min(prices):g} is out of range.", "Each must be at least 0.")
        return prices

    def _changes(self, case: str, factor: float) -> dict[str, Any]:
        """Heat rates of 0 hold the power prices, on the very steps of the cases that move them."""
        changes = {
            "gas_factor": factor,
            "on_peak_btu_per_kwh": self.on_peak_btu_per_kwh * (case in (COAL, GAS)),
            "off_peak_btu_per_kwh": self.off_peak_btu_per_kwh * (case == GAS),
            "peak_from_hour": self.peak_from_hour,
            "peak_hours": self.peak_hours,
        }
        return {f"prices.{key}": value for key, value in changes.items()}

    def _trials(self, context: Context) -> list[_Moved]:
        plants = self.plants(context)
        first = next(iter(plants.values()))
        history = context.setup(Point(self._changes(HISTORY, 1.0), first))
        before, choice = history.case.market, history.scenario.prices
        if (mean := float(before.series["gas"].mean())) <= 0:
            raise InputError("The gas price has no positive mean to scale.", "Check it.", key="prices.gas")
        factors = sorted({price / mean for price in self.gas_prices}) or _USUAL_FACTORS
        moves = []
        for case, factor in [(HISTORY, 1.0), *product(_COLOURS, factors)]:
            changes = self._changes(case, factor)
            after = context.case(Point(changes, first)).market
            if after.gas_move and after.gas_move.reverses_the_day:
                why = "On-peak power would fall below off-peak, which no market would do."
                context.remarks.find(method_left_out(f"'{case}' with gas at {factor * mean:.2f}", why))
            else:
                moves.append(_Moved(Point(changes), "", case, factor * mean, *peak_means(after, choice)))
        return [
            replace(each, point=replace(each.point, plant=plant), plant=name)
            for name, plant in plants.items()
            for each in moves
        ]

    def run(self, context: Context) -> Tables:
        prices = context.base.scenario.prices
        if prices.gas_factor != 1 or prices.gas_moves_power:
            context.remarks.note(
                "The study starts from history: the scenario's own gas price factor and heat rates are set aside."
            )
        if prices.gas is not None:
            context.remarks.note("The gas price that the scenario gives is taken as the one that set its power prices.")
        rows = context.yearly(self._trials(context))

        def earned_in(case: str, keys: list[str]) -> Values:
            own = rows[rows.case == case][[*keys, "per_kw_year"]]
            return rows[keys].merge(own, how="left", on=keys).per_kw_year

        history = earned_in(HISTORY, ["plant", "year"])
        fuel_only = earned_in(FUEL_ONLY, ["plant", "year", "gas"]).where(rows.case != HISTORY, history)
        change, by_fuel = rows.per_kw_year - history, fuel_only - history
        return {"points": rows.assign(change=change, by_fuel=by_fuel, by_power=change - by_fuel)}

    def present(self, tables: Tables, about: About) -> Page:
        rows, per, price = tables["points"], unit("¤/kW-yr", about.currency), unit("¤/MWh", about.currency)
        keys = ["plant", "case", "gas"]
        found = over_span(rows, keys).merge(rows.drop_duplicates(keys)[[*keys, "off_peak", "on_peak"]], on=keys)
        amounts = {"change": "Change", "by_fuel": "From fuel", "by_power": "From power"}
        found = found.assign(**{key: over_span(rows, keys, key).value for key in amounts})
        gas, plants = Column("Gas", unit("¤/MMBtu", about.currency), 2), found.groupby("plant", sort=False)
        labels = {"case": Column("Case"), "gas": gas}
        columns = labels | {"off_peak": Column("Off-peak", price, 1), "on_peak": Column("On-peak", price, 1)}
        columns |= {key: Column(name, per, 1) for key, name in ({"value": "Net revenue"} | amounts).items()}
        page: Page = [_prices(found[found.plant == found.plant.iloc[0]], price, about.currency)]
        for plant, own in plants:
            lines = []
            for case, colour in _COLOURS.items():
                along = own[own.case.isin([HISTORY, case])].sort_values("gas")
                lines.append(Line(case, along.gas, along.value, colour, "marked", list(along.point)))
            x = Axis(f"Mean gas price, {gas.unit}")
            page.append(Chart(f"{plant}: net revenue", x, Axis(per), lines, half=len(plants) > 1))
        note = "'From fuel' is the change with power prices held, and 'From power' the rest."
        page += [table_of(own, f"{plant}: by gas price", columns, note) for plant, own in plants]
        if rows.year.nunique() > 1:
            down = {"plant": Column("Plant")} | labels
            page.append(
                across(rows, "Net revenue by year", down, "year", "per_kw_year", columns["value"], part_years(rows))
            )
        return [self._assumed(), *page]

    def _assumed(self) -> Text:
        return Text(
            "As in the storage value presentation, a power price moves by the change in gas times the heat rate of the "
            f"unit that sets it: {self.on_peak_btu_per_kwh:,.0f} Btu/kWh on-peak; off-peak, 0 for coal, nuclear or "
            f"hydro, and {self.off_peak_btu_per_kwh:,.0f} for gas. Our assumptions: on-peak is "
            f"{self.peak_hours} hours from {self.peak_from_hour:02d}:00 every day, gas sets the price in all of them, "
            "and reserve prices do not move."
        )


def _prices(found: Frame, price: str, currency: str) -> Chart:
    """The presentation's picture, for the gas price that is furthest from history's."""
    history = found[found.case == HISTORY]
    far = found.gas[(found.gas - history.gas.iloc[0]).abs().idxmax()]
    shown = found[(found.case == HISTORY) | (found.case.isin([COAL, GAS]) & (found.gas == far))]
    names = [f"{case}, gas at {money(gas, currency, 2)}" for case, gas in zip(shown.case, shown.gas, strict=True)]
    series = [("Off-peak", "charge", shown.off_peak), ("On-peak", "discharge", shown.on_peak)]
    return Chart(
        "Mean energy price", Axis(categories=names), Axis(price), grouped(series, lambda value: number(value, 1))
    )
