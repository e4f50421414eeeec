"""What all studies share: points, the running of them, and the outcome."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from caesgui.content.page import Column, Page, Table, Text, percent, unit
from caesgui.prices.choice import on_other_data
from caesgui.prices.series import DataSet
from caesgui.scenarios.scenario import NamedPlant, Setup
from solver.agreement import disagreement
from solver.dispatch import solve_all
from solver.errors import InputError, located
from solver.fields import Model, spec
from solver.finance.terms import Finance
from solver.plant import Plant
from solver.running import Runner
from solver.studies.yearly import Row, yearly
from solver.version import MODEL_VERSION

Frame = Any  # a pandas DataFrame
Tables = dict[str, Frame]
CHECKED_POINTS = 3


def point(changes: Mapping[str, Any], plant: Plant | None = None, data_id: str | None = None) -> str:
    """How one case of a study differs from its scenario, as text that tables can keep."""
    return json.dumps({"changes": changes, "plant": plant and plant.model_dump(), "data_id": data_id})


def frame(rows: Iterable[Row] | Mapping[str, Any]) -> Frame:
    import pandas as pd

    return pd.DataFrame(rows)


@dataclass(frozen=True)
class Context:
    """The study's scenario, and the project's other plants and data."""

    base: Setup
    plants: Mapping[str, NamedPlant]
    data: Mapping[str, DataSet]
    runner: Runner = field(default_factory=Runner)
    notes: dict[str, None] = field(default_factory=dict)  # gathered from the cases that were solved

    def setup(self, at: str) -> Setup:
        parts, setup = json.loads(at), self.base
        if parts["plant"]:
            setup = replace(setup, plant=Plant(**parts["plant"]))
        if (data_id := parts["data_id"]) not in (None, setup.scenario.data_id):
            if data_id not in self.data:
                raise InputError("The point's price data is no longer in the project.", "Run the study again.")
            prices = on_other_data(setup.scenario.prices, self.data[data_id])
            setup = Setup(self.data[data_id], setup.plant, setup.scenario.changed(data_id=data_id, prices=prices))
        return setup.changed(parts["changes"])

    def chosen_plants(self, ids: Sequence[str]) -> list[NamedPlant]:
        """None chosen means all."""
        return [plant for own, plant in self.plants.items() if own in ids or not ids]

    def solve(self, points: Sequence[Row], measure: Callable[[Any], Any] = yearly) -> list[Any]:
        """`measure` of each row's 'point', on the runner."""

        def cases() -> Iterable[Any]:
            for row in points:
                with located(", ".join(str(value) for key, value in row.items() if key != "point")):
                    case = self.setup(row["point"]).case
                if "gas_factor" not in row["point"]:  # that it is multiplied is that point's own business
                    self.notes.update(dict.fromkeys(case.market.notes))
                yield case

        self.runner.expect(len(points))
        found: list[Any] = [None] * len(points)
        for at, value in self.runner.stream(measure, cases()):
            found[at] = value
            self.runner.advance()
        return found

    def yearly(self, points: Sequence[Row]) -> Frame:
        """A row for each point and year."""
        return frame(row | year for row, years in zip(points, self.solve(points), strict=True) for year in years)


class About(Model):
    """What an outcome was worked out on."""

    digest: str
    model_version: int
    plant: Plant
    finance: Finance
    currency: str
    notes: tuple[str, ...]


class Study(Model):
    title: ClassVar[str]
    kind: str = ""
    name: str = spec("Name", "Study", min_length=1)
    scenario_id: str | None = spec(
        "Scenario", None, help="Gives the prices, plant, operation and finance.", refers="scenarios", blank="Choose…"
    )

    def suited_to(self, plant: Plant) -> Study:
        """With defaults that depend on the plant filled in."""
        return self

    def run(self, context: Context) -> Tables:
        """The table called 'points' has a 'point' for each case that was solved."""
        raise NotImplementedError

    def present(self, tables: Tables, about: About) -> Page:
        raise NotImplementedError

    def digest(self, context: Context) -> str:
        base = context.base
        parts = [self.model_dump_json(exclude={"name"}, exclude_defaults=True), base.data.digest]
        parts += [
            base.scenario.model_dump_json(exclude={"name"}, exclude_defaults=True),
            base.plant.model_dump_json(exclude_defaults=True),
        ]
        if (plant_ids := getattr(self, "plant_ids", None)) is not None:
            parts += [plant.model_dump_json(exclude_defaults=True) for plant in context.chosen_plants(plant_ids)]
        parts += [data.digest for own, data in context.data.items() if own in getattr(self, "data_ids", ())]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Outcome:
    study: Study
    about: About
    tables: Tables

    @property
    def is_of_older_model(self) -> bool:
        return self.about.model_version != MODEL_VERSION

    def is_current(self, digest: str) -> bool:
        """Whether today's model made it from the inputs that have this digest."""
        return not self.is_of_older_model and self.about.digest == digest

    def page(self) -> Page:
        page = self.study.present(self.tables, self.about)
        if (check := self.tables.get("check")) is not None:
            sign = unit("¤", self.about.currency)
            columns = {"case": Column("Case"), "fast": Column("Fast engine", sign, 0), "scip": Column("SCIP", sign, 0)}
            columns |= {"apart": Column("Apart", digits=4, percent=True), "verdict": Column("Verdict")}
            page.insert(0, table_of(check, "Checked with SCIP", columns))
        return [*page, *([Text(" ".join(self.about.notes))] if self.about.notes else [])]


def run_study(study: Study, context: Context) -> Outcome:
    base, tables = context.base, study.run(context)
    notes = ["The prices are synthetic."] * any(
        data.info.synthetic
        for own, data in context.data.items()
        if data is base.data or own in getattr(study, "data_ids", ())
    )
    points = tables["points"]
    if "share" in points and len(parts := points[points.share < 1 - 1e-9].year_label.unique()):
        notes.append(f"Part years are scaled to whole ones in figures per year: {', '.join(parts[:6])}.")
    energy = base.data.of_kind("energy")
    series = energy.get(base.scenario.prices.location or "") or next(iter(energy.values()))
    about = About(
        digest=study.digest(context),
        model_version=MODEL_VERSION,
        plant=base.plant,
        finance=base.finance,
        currency=base.data.currency_of(series),
        notes=(*notes, *list(context.notes)[:8]),
    )
    return Outcome(study, about, tables)


def check_with_scip(outcome: Outcome, context: Context) -> Outcome:
    """With a table of how a sample of the points, spread over the study, comes out under both engines."""
    points = list(outcome.tables["points"].point.unique())
    sample = [
        points[at]
        for at in sorted({round(k * (len(points) - 1) / (CHECKED_POINTS - 1)) for k in range(CHECKED_POINTS)})
    ]
    cases = [context.setup(at).case for at in sample]
    rows = []
    for at, exact, fast in zip(
        sample, solve_all(cases, "scip", context.runner), solve_all(cases, "fast", context.runner), strict=True
    ):
        plant, services = fast.case.plant, ", ".join(fast.case.operation.services) or "arbitrage"
        name = f"{plant.discharge_mw:.4g}/{plant.charge_mw:.4g} MW, {plant.storage_hours:.3g} h, {services}"
        verdict = disagreement(exact, fast) or f"agree (SCIP's gap {percent(exact.gap, 4)})"
        apart = (fast.net_revenue - exact.net_revenue) / max(abs(exact.net_revenue), 1e-9)
        rows.append(
            {
                "point": at,
                "case": name,
                "fast": fast.net_revenue,
                "scip": exact.net_revenue,
                "apart": apart,
                "verdict": verdict,
            }
        )
    return replace(outcome, tables=outcome.tables | {"check": frame(rows)})


def table_of(rows: Frame, title: str, columns: Mapping[str, Column], note: str = "") -> Table:
    cells = rows[list(columns)].astype(object).to_numpy().tolist()
    return Table(title, list(columns.values()), cells, note, points=list(rows.point) if "point" in rows else ())


def over_span(rows: Frame, by: list[str], column: str = "per_kw_year") -> Frame:
    """For each group: the mean of a yearly figure, weighting part years by their share, with its spread over years."""
    groups = rows.assign(weighted=rows[column] * rows.share).groupby(by, sort=False)
    found = groups.agg(
        point=("point", "first"),
        net_revenue=("net_revenue", "sum"),
        weighted=("weighted", "sum"),
        years=("share", "sum"),
        low=(column, "min"),
        high=(column, "max"),
        spread=(column, "std"),
    )
    return found.assign(value=found.weighted / found.years).reset_index()
