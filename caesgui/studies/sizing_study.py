"""Which sizes of expander, compressor and store give the best return on their cost."""

from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar, Literal

import numpy as np

from caesgui.pages.answer import cost_source
from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Surface, Table, Text, number, unit
from caesgui.studies.context import Context
from caesgui.studies.points import Frame, Point, Trial, frame
from caesgui.studies.study import About, Study, Tables, over_span, table_of
from solver.checks.findings.of_investment import of_table_4
from solver.checks.findings.of_studies import of_components
from solver.errors import InputError
from solver.fields import spec, specs
from solver.finance.components import Component, scaled, table_4, total_cost
from solver.inputs.presets import COMPONENTS, DRURY


@dataclass(frozen=True)
class _Size(Trial):
    part: str  # of the study: the map, its axes, or the hours
    expander: float  # as shares of the base plant's
    compressor: float
    discharge_mw: float
    charge_mw: float
    storage_hours: float
    cost: float


@dataclass(frozen=True)
class _Costing:
    components: tuple[Component, ...]
    year: int | None = None  # of their dollars, if they are not in the prices' money
    factor: float = 1.0  # to the prices' money
    is_the_plants: bool = True  # false if they serve only to compare sizes

    def carried(self, expander: float) -> dict[str, Any]:
        """The changes that make a scenario of this size cost what the study says: the base plant's lines stay whole."""
        table = [
            each.model_dump() | ({"cost": each.cost / expander} if each.scales_with == "base" else {})
            for each in self.components
        ]
        own = {"capital_cost_per_kw": None, "capital_cost_per_kwh": None, "cost_year": self.year}
        changes = own | {"cost_preset": COMPONENTS, "components": table}
        return {f"finance.{key}": value for key, value in changes.items()} if self.is_the_plants else {}


class Sizing(Study):
    title: ClassVar[str] = "Sizing"
    kind: Literal["sizing"] = "sizing"
    smallest: float = spec(
        "Smallest size", 0.5, help="Of the scenario's expander and compressor.", percent=True, gt=0, le=1
    )
    largest: float = spec("Largest size", 2.4, source=f"{DRURY}, Figures 11 to 13", percent=True, gt=1, le=20)
    steps: int = spec("Sizes each way", 20, ge=2, le=60)
    hours: tuple[float, ...] = spec("Hours of storage", (4, 6, 8, 10, 12, 16, 20, 30, 40), "h", min_length=1)
    components: tuple[Component, ...] = spec(
        "Component costs",
        (),
        help="In the prices' money. Left empty, the scenario's own capital cost, split by what it follows.",
        blank="the scenario's",
    )

    def _costing(self, context: Context) -> _Costing:
        """A copy of Table 4 is no choice of the user's: the first release put one in every study."""
        plant, remarks = context.base.plant, context.remarks
        if self.components not in ((), table_4(True), table_4(False)):
            remarks.note("Capital costs are from the study's own component table.")
            return _Costing(self.components)
        if cost := context.cost(context.base):
            split = "" if cost.table else " Its split between power and energy capacity is our assumption."
            remarks.note(f"Capital costs follow the scenario's: {cost_source(cost)}.{split}")
            return _Costing(cost.stated_components(plant), cost.stated_year, cost.factor)
        remarks.note(f"The scenario has no capital cost, so costs are from {DRURY}, Table 4, in 2009 US dollars.")
        remarks.find(*of_table_4(plant))
        return _Costing(table_4(plant.burns_gas), is_the_plants=False)

    def run(self, context: Context) -> Tables:
        base, costing = context.base.plant, self._costing(context)
        components = scaled(costing.components, costing.factor)
        context.remarks.find(*of_components(components))
        if base.ramp_mw_per_minute:
            context.remarks.note("The ramp rate is scaled with the expander.")
        sizes = np.linspace(self.smallest, self.largest, self.steps).round(9).tolist()
        shapes = [("map", d, c, base.storage_hours / d) for d, c in product(sizes, sizes)]
        shapes += [
            ("axes", d, c, base.storage_hours / d)
            for size in sorted({*sizes, 1.0})
            for d, c in sorted({(size, 1.0), (1.0, size)})
            if 1.0 not in sizes
        ]
        shapes += [("hours", 1.0, 1.0, hours) for hours in sorted(set(self.hours))]
        trials = []
        for part, expander, compressor, hours in shapes:
            sized = {
                "discharge_mw": expander * base.discharge_mw,
                "charge_mw": compressor * base.charge_mw,
                "storage_hours": hours,
            }
            ramp = {"ramp_mw_per_minute": expander * base.ramp_mw_per_minute} if base.ramp_mw_per_minute else {}
            at = Point({f"plant.{key}": value for key, value in (sized | ramp).items()} | costing.carried(expander))
            cost = total_cost(components, context.setup(at).plant, base)
            trials.append(_Size(at, part, expander, compressor, **sized, cost=cost))
        keys = list(trials[0].labels)
        is_own = [each.part != "hours" and each.expander == each.compressor == 1 for each in trials]
        first = trials[is_own.index(True)]  # solved first, so that the findings are the scenario's own
        rows = context.yearly([first, *(each for each in trials if each is not first)])
        found = frame(trials)[keys].merge(over_span(rows, keys), on=keys)
        own = found.iloc[is_own.index(True)]
        if own.net_revenue <= 0 or own.cost <= 0:
            raise InputError(
                "The base plant earns or costs nothing, so returns relative to it mean nothing.",
                "Change the scenario or the costs.",
            )
        found["roi"] = found.net_revenue / found.cost / (own.net_revenue / own.cost)
        costs = frame(each.model_dump() for each in components if each.cost)
        return {"points": found[[*keys, "point", "net_revenue", "value", "roi"]], "components": costs}

    def present(self, tables: Tables, about: About) -> Page:
        rows = tables["points"]
        grid, hours, sized = rows[rows.part == "map"], rows[rows.part == "hours"], rows[rows.part != "hours"]
        sizes, best, longest = grid.expander.unique(), sized.loc[sized.roi.idxmax()], hours.loc[hours.roi.idxmax()]
        text = (
            f"The best plant has {best.discharge_mw:.4g} MW out and {best.charge_mw:.4g} "
            f"MW in, with {number(best.roi, 2)} times "
            f"the base plant's return. At the base powers the best duration is {longest.storage_hours:g} hours."
        )
        edges = ["the best sizes lie on the edge of the map"] * bool(
            {best.expander, best.compressor} & {sizes[0], sizes[-1]}
        )
        edges += ["the best duration is at an end of its range"] * (
            longest.storage_hours in (hours.storage_hours.min(), hours.storage_hours.max())
        )
        surface = Surface(
            "Relative ROI",
            sizes,
            sizes,
            grid.roi.to_numpy().reshape(len(sizes), -1),
            1.0,
            contours=True,
            points=list(grid.point),
        )
        marks = [
            Line("Base", [1], [1], "ink", "points"),
            Line("Best", [best.expander], [best.compressor], "best", "points"),
        ]
        size, roi = Axis("Size, of the base plant's", percent=True), Axis("Relative ROI")
        curves = [
            _curve("Expander", sized[sized.compressor == 1], "expander", "discharge"),
            _curve("Compressor", sized[sized.expander == 1], "compressor", "charge"),
        ]
        columns = {
            "discharge_mw": Column("Discharge", "MW", 1),
            "charge_mw": Column("Charge", "MW", 1),
            "storage_hours": Column("Storage", "h", 1),
        }
        columns |= {
            "value": Column("Net revenue", unit("¤/kW-yr", about.currency), 2),
            "cost": Column("Capital cost", digits=0),
            "roi": Column("Relative ROI", digits=3),
        }
        return [
            Text(
                f"{text} A wider range may hold a better plant: {', and '.join(edges)}." if edges else text,
                warning=bool(edges),
            ),
            Chart(
                "Relative ROI, with the energy capacity held fixed",
                Axis("Expander", percent=True),
                Axis("Compressor", percent=True),
                [surface, *marks],
            ),
            Chart("One machine at a time", size, roi, curves, half=True),
            Chart(
                "Hours of storage", Axis("Storage, h"), roi, [_curve("", hours, "storage_hours", "level")], half=True
            ),
            table_of(rows.sort_values("roi", ascending=False), "Plants by relative ROI", columns),
            *([_costs_table(tables["components"])] if "components" in tables else []),
        ]


def _costs_table(components: Frame) -> Table:
    columns = {key: Column(field.label, digits=2 if key == "cost" else None) for key, field in specs(Component).items()}
    note = (
        "What follows the base plant costs the same in total at every size, which favours a larger one: Drury et al. "
        "do not say how it scales. A plant that is opened as a scenario takes these costs along."
    )
    return table_of(components, "Component costs used", columns, note * any(components.scales_with == "base"))


def _curve(name: str, rows: Frame, key: str, colour: str) -> Line:
    rows = rows.sort_values(key)
    return Line(name, rows[key], rows.roi, colour, "marked", list(rows.point))
