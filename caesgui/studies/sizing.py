"""Which sizes of expander, compressor and store give the best return on their cost."""

from itertools import product
from typing import ClassVar, Literal

import numpy as np

from caesgui.content.page import Axis, Chart, Column, Line, Page, Surface, Text, number, unit
from caesgui.studies.base import About, Context, Frame, Study, Tables, over_span, point, table_of
from solver.errors import InputError
from solver.fields import spec
from solver.finance.components import Component, table_4, total_cost
from solver.plant import Plant
from solver.presets import DRURY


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
        help="Left empty, Table 4 for the plant's kind of CAES.",
        source=f"{DRURY}, Table 4; 2009 dollars",
    )

    def suited_to(self, plant: Plant) -> "Sizing":
        return self.changed(components=self.components or table_4(plant.burns_gas))

    def run(self, context: Context) -> Tables:
        base = context.base.plant
        components = self.suited_to(base).components
        if base.rule != "machine" and components == table_4(base.burns_gas):
            context.notes["The component costs are those of a CAES plant; edit them for this technology."] = None
        sizes = np.linspace(self.smallest, self.largest, self.steps).round(9).tolist()
        shapes = [("map", d, c, base.storage_hours / d) for d, c in product(sizes, sizes)]
        shapes += [
            ("axes", d, c, base.storage_hours / d)
            for size in {*sizes, 1.0}
            for d, c in {(size, 1.0), (1.0, size)}
            if 1.0 not in sizes
        ]
        shapes += [("hours", 1.0, 1.0, hours) for hours in sorted(set(self.hours))]
        points = []
        for part, expander, compressor, hours in shapes:
            sized = {
                "discharge_mw": expander * base.discharge_mw,
                "charge_mw": compressor * base.charge_mw,
                "storage_hours": hours,
            }
            at = point({f"plant.{key}": value for key, value in sized.items()})
            cost = total_cost(components, context.setup(at).plant, base)
            points.append(
                {"part": part, "expander": expander, "compressor": compressor, **sized, "cost": cost, "point": at}
            )
        keys = [key for key in points[0] if key != "point"]
        rows = context.yearly(points)
        context.notes.update(
            dict.fromkeys(f"{label} is a part year." for label in rows[rows.share < 1 - 1e-9].year_label.unique())
        )
        found = over_span(rows, keys)
        own = found[(found.part != "hours") & (found.expander == 1) & (found.compressor == 1)].iloc[0]
        if own.net_revenue <= 0 or own.cost <= 0:
            raise InputError(
                "The base plant earns or costs nothing, so returns relative to it mean nothing.",
                "Change the scenario or the costs.",
            )
        found["roi"] = found.net_revenue / found.cost / (own.net_revenue / own.cost)
        return {"points": found[[*keys, "point", "net_revenue", "value", "roi"]]}

    def present(self, tables: Tables, about: About) -> Page:
        rows = tables["points"]
        grid, hours, sized = rows[rows.part == "map"], rows[rows.part == "hours"], rows[rows.part != "hours"]
        sizes, best, longest = grid.expander.unique(), grid.loc[grid.roi.idxmax()], hours.loc[hours.roi.idxmax()]
        text = (
            f"The best plant has {best.discharge_mw:.4g} MW out and {best.charge_mw:.4g} "
            f"MW in, with {number(best.roi, 2)} times "
            f"the base plant's return. At the base powers the best store is of {longest.storage_hours:g} hours."
        )
        edges = ["the best sizes lie on the edge of the map"] * bool(
            {best.expander, best.compressor} & {sizes[0], sizes[-1]}
        )
        edges += ["the best store is at an end of its range"] * (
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
            Line("Best", [best.expander], [best.compressor], "spin", "points"),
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
            "cost": Column("Capital cost", "as the table", 0),
            "roi": Column("Relative ROI", digits=3),
        }
        return [
            Text(
                f"{text} A wider range may hold a better plant: {', and '.join(edges)}." if edges else text,
                warning=bool(edges),
            ),
            Chart(
                "Relative ROI, with the store's MWh held fixed",
                Axis("Expander", percent=True),
                Axis("Compressor", percent=True),
                [surface, *marks],
            ),
            Chart("One machine at a time", size, roi, curves, half=True),
            Chart(
                "Hours of storage", Axis("Storage, h"), roi, [_curve("", hours, "storage_hours", "level")], half=True
            ),
            table_of(rows.sort_values("roi", ascending=False), "Plants by relative ROI", columns),
        ]


def _curve(name: str, rows: Frame, key: str, colour: str) -> Line:
    rows = rows.sort_values(key)
    return Line(name, rows[key], rows.roi, colour, "marked", list(rows.point))
