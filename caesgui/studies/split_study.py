"""How much of gas-fired CAES's value a gas turbine would earn alone, and how much its storage adds."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import ClassVar, Literal

from pydantic import field_validator

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Text, money, number, rate, unit
from caesgui.pages.revenue_page import stacked
from caesgui.studies.bounds_study import PRESENTATION, refuse_a_price_maker, turbine_field
from caesgui.studies.context import Context
from caesgui.studies.grouped_bars import grouped
from caesgui.studies.points import Frame, Point, Trial, Way, frame
from caesgui.studies.study import About, Study, Tables, table_of
from solver.analysis import hybrid
from solver.analysis.bounds import burning
from solver.analysis.hybrid import Margin
from solver.checks.findings.of_studies import of_rival
from solver.errors import InputError
from solver.fields import spec
from solver.finance.breakeven import equivalent_capital_cost
from solver.inputs.market import Year
from solver.results.result import Result

TURBINE, STORAGE, CAES = "Gas turbine", "Storage adds", "CAES"
_OPTIMUM, _CURVE = "Optimum", "Duration curve"
_LINES = {"sales": "Sales", "gas": "Gas", "charging": "Charging", "other": "O&M, starts", "net": "Margin"}
_PARTS = {"turbine": (TURBINE, "fuel"), "storage": (STORAGE, "level"), "reserves": ("Reserves add", "reserves")}

Row = dict[str, object]


@dataclass(frozen=True)
class _Split:
    """Amounts are per kW-yr."""

    years: list[Row]  # the parts of the optimum
    lines: list[Row]  # by year, method and part
    ratios: list[Row]  # by year and energy ratio, on the duration curve


def _of_year(year: Year) -> Row:
    return {"year": year.number, "year_label": year.label, "share": year.share}


def _measure(study: "Split", result: Result) -> _Split:
    case, found, btu = result.case, _Split([], [], []), study.turbine_btu_per_kwh
    own_ratio = case.plant.energy_ratio or 1 / case.plant.efficiency
    for each in result.years:
        year, during = each.year, case.during(each.year.steps)
        per = 1 / (1000 * case.plant.discharge_mw * year.share)
        best = hybrid.turbine_at_its_optimum(during, btu), hybrid.plant_at_its_optimum(result, year.steps)
        curves = {
            ratio: hybrid.on_the_duration_curve(during, btu, ratio, study.hours_per_day)
            for ratio in sorted({own_ratio, *study.energy_ratios})
        }
        for method, (turbine, plant) in ((_OPTIMUM, best), (_CURVE, curves[own_ratio])):
            for part, margin in ((TURBINE, turbine), (STORAGE, plant - turbine), (CAES, plant)):
                lines = {key: per * amount for key, amount in (asdict(margin) | {"net": margin.net}).items()}
                found.lines.append(_of_year(year) | {"method": method, "part": part} | lines)
        for ratio, pair in curves.items():
            hours = hybrid.hours_that_fit(case, ratio, study.hours_per_day)
            daily = {"hours_out": hours, "hours_in": hours * hybrid.charging_hours(case, ratio)}
            found.ratios.append(_of_year(year) | {"energy_ratio": ratio} | daily | _parts(*pair, per))
        found.years.append(_of_year(year) | _parts(*best, per) | {"per_kw_year": each.net_revenue_per_kw_year})
    return found


def _parts(turbine: Margin, plant: Margin, per: float) -> Row:
    return {"turbine": per * turbine.net, "storage": per * (plant - turbine).net, "caes": per * plant.net}


def _mean_year(rows: Frame, by: list[str], amounts: list[str]) -> Frame:
    """Part years count by their share."""
    weighted = rows.assign(**{key: rows[key] * rows.share for key in amounts})
    sums = weighted.groupby(by, sort=False)[[*amounts, "share"]].sum()
    return sums[amounts].div(sums.share, axis=0).reset_index()


class Split(Study):
    title: ClassVar[str] = "Storage and turbine"
    kind: Literal["split"] = "split"
    turbine_btu_per_kwh: float = turbine_field()
    hours_per_day: float = spec(
        "Discharge a day", 10.0, "h", "For both, on the duration curve.", source=PRESENTATION, gt=0, lt=24
    )
    energy_ratios: tuple[float, ...] = spec(
        "Other energy ratios",
        (0.6, 0.75),
        "kWh in/out",
        "Beside the plant's own, on the duration curve.",
        source=PRESENTATION,
    )

    @field_validator("energy_ratios")
    @classmethod
    def _are_positive(cls, ratios: tuple[float, ...]) -> tuple[float, ...]:
        if min(ratios, default=1) <= 0:
            raise InputError(f"{min(ratios):g} is out of range.", "Each must be above 0.")
        return ratios

    def run(self, context: Context) -> Tables:
        refuse_a_price_maker(context)
        if not context.base.plant.burns_gas:
            raise InputError(
                "The plant burns no gas, so all of its value is storage's.",
                "Choose a scenario of gas-fired CAES.",
                key="scenario_id",
            )
        changes = context.one_optimum()
        trials = [Trial(Point(changes, arbitrage=way is Way.ARBITRAGE)) for way in context.ways]
        solved = context.solve(trials, partial(_measure, self))
        context.remarks.find(*of_rival("The turbine", burning(context.case(trials[0].point), self.turbine_btu_per_kwh)))
        alone, net = solved[-1], [year["per_kw_year"] for year in solved[0].years]
        years, ratios = frame((trials[0], year) for year in alone.years), frame(alone.ratios)
        years = years.assign(reserves=net - years.per_kw_year, per_kw_year=net)
        if (ratios.hours_out < self.hours_per_day).any():
            context.remarks.note(
                f"A day cannot hold {self.hours_per_day:g} h of discharge and its charging at every energy ratio, so "
                "the duration curve takes the hours that fit."
            )
        return {"points": years, "lines": frame(alone.lines), "ratios": ratios}

    def present(self, tables: Tables, about: About) -> Page:
        years, per = tables["points"], unit("¤/kW-yr", about.currency)
        lines = _mean_year(tables["lines"], ["method", "part"], list(_LINES))
        ratios = _mean_year(tables["ratios"], ["energy_ratio", "hours_out", "hours_in"], ["turbine", "storage", "caes"])
        parts = {key: look for key, look in _PARTS.items() if key != "reserves" or years.reserves.any()}
        at = range(len(years))
        layers = stacked(at, [(name, colour, years[key]) for key, (name, colour) in parts.items()])
        layers.append(Line("Net revenue", at, years.per_kw_year, "ink", "points", list(years.point)))
        split = {key: Column(name, per, 1) for key, (name, _) in parts.items()}
        by_ratio = {
            "energy_ratio": Column("Energy ratio", digits=2),
            "hours_out": Column("Discharge", "h a day", 1),
            "hours_in": Column("Charge", "h a day", 1),
        }
        by_ratio |= {key: split[key] for key in ("turbine", "storage")} | {"caes": Column(CAES, per, 1)}
        note = (
            f"The turbine ({self.turbine_btu_per_kwh:,.0f} Btu/kWh) has the plant's power, O&M and outages, starts for "
            "nothing and sells no reserves. On the duration curve both sell in each year's same dearest hours, whether "
            "or not each pays, and the store is ignored. Gas includes carbon, and charging the grid fee."
        )
        columns = {"method": Column("Method"), "part": Column("Part")}
        return [
            _conclusion(lines, about),
            _beside(lines[lines.method == _OPTIMUM], "Each at its optimum", per),
            _beside(lines[lines.method == _CURVE], "On the duration curve, in the same hours", per),
            table_of(
                lines, "Line by line", columns | {key: Column(name, per, 1) for key, name in _LINES.items()}, note
            ),
            *[Chart("The optimum's parts by year", Axis(categories=list(years.year_label)), Axis(per), layers)]
            * (len(years) > 1 or "reserves" in parts),
            table_of(
                years,
                "The optimum by year",
                {"year_label": Column("Year"), **split, "per_kw_year": Column("Net revenue", per, 1)},
            ),
            table_of(ratios, "The duration curve by energy ratio", by_ratio),
        ]


def _conclusion(lines: Frame, about: About) -> Text:
    net, finance = lines[lines.method == _OPTIMUM].set_index("part").net, about.finance
    caes, turbine, storage = (money(net[part], about.currency, 1) for part in (CAES, TURBINE, STORAGE))
    text = (
        f"Of the plant's {caes} per kW-yr from energy, a gas turbine would earn {turbine}, and storage adds {storage}."
    )
    if net[STORAGE] > 0:
        cost = money(equivalent_capital_cost(net[STORAGE], finance), about.currency)
        text += (
            f" Counting {rate(finance.captured_share)} of that at a capital charge rate of "
            f"{rate(finance.capital_charge_rate)}, the plant may cost {cost} per kW more than the turbine."
        )
    return Text(text, leads=True)


def _beside(lines: Frame, title: str, per: str) -> Chart:
    """Costs stand above the axis, as in the presentation."""
    by_part, signs = lines.set_index("part")[list(_LINES)], [1, -1, -1, -1, 1]
    bars = grouped(
        [(part, colour, by_part.loc[part] * signs) for part, colour in ((CAES, "net"), (TURBINE, "fuel"))],
        partial(number, digits=1),
    )
    names = ["Sales", "Cost of gas", "Cost of charging", "O&M and starts", "Margin"]
    return Chart(title, Axis(categories=names), Axis(per), bars)
