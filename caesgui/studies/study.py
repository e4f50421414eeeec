"""What all studies share: their fields, their digest and their outcome."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

from caesgui.pages.answer import findings_page
from caesgui.pages.parts import Column, Page, Table, Text, percent, unit
from caesgui.prices.series import DataSet
from caesgui.scenarios.price_index import us_cpi
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.studies.context import Context
from caesgui.studies.points import Frame, Point, frame
from caesgui.studies.remarks import Remarks
from solver.checks.findings.finding import Finding
from solver.dispatch.solve import solve_all
from solver.fields import Model, spec, specs
from solver.finance.terms import BY_RULEBOOK, Finance
from solver.inputs.market import LEAST_COMPARABLE_SHARE
from solver.inputs.plant import Plant
from solver.inputs.trading import PERFECT
from solver.results.agreement import disagreement
from solver.version import MODEL_VERSION

Tables = dict[str, Frame]
CHECKED_POINTS = 3


class About(Model):
    """What an outcome was worked out on."""

    digest: str
    model_version: int
    plant: Plant
    finance: Finance
    currency: str
    notes: tuple[str, ...]
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class _Checked:
    point: str
    case: str
    fast: float
    scip: float
    apart: float
    verdict: str


class Study(Model):
    title: ClassVar[str]
    kind: str = ""
    name: str = spec("Name", "Study", min_length=1)
    scenario_id: str | None = spec(
        "Scenario", None, help="Gives the prices, plant, operation and finance.", refers="scenarios", blank="Choose…"
    )

    @property
    def counts_lender_terms(self) -> bool:
        return False

    def currency(self, context: Context) -> str:
        return context.currency()

    @property
    def constant_money_year(self) -> int | None:
        """None if its amounts are in money of the day."""
        return None

    def filled_in(self, scenario: Scenario) -> Self:
        """As its form shows it: with what it leaves to this scenario written out."""
        return self

    def referred_ids(self, group: str) -> dict[str, tuple[str, ...]]:
        """By field, the ids of the project's plants or data that the study names."""
        return {key: self.at(key) for key, field in specs(type(self)).items() if field.refers == group and field.many}

    def data_used(self, context: Context) -> list[DataSet]:
        return [context.data[own] for ids in self.referred_ids("data").values() for own in ids] or [context.base.data]

    def plants_compared(self, context: Context) -> list[NamedPlant]:
        """None if it is of the scenario's plant alone."""
        return []

    def others(self, context: Context) -> list[str]:
        """All that the study reads of the project beyond its scenario, as text."""
        return []

    def run(self, context: Context) -> Tables:
        """The table called 'points' has a 'point' for each case that was solved."""
        raise NotImplementedError

    def present(self, tables: Tables, about: About) -> Page:
        raise NotImplementedError

    @property
    def chooses_places(self) -> bool:
        """Whether it is made at locations of its own choice, and not only at its scenario's."""
        return False

    @property
    def named_locations(self) -> list[str]:
        return [
            name for key, field in specs(type(self)).items() if field.refers == "locations" for name in self.at(key)
        ]

    def digest(self, context: Context) -> str:
        base, lender = context.base, context.base.scenario.lender
        unread = () if self.counts_lender_terms else vars(lender)
        parts = [
            self.model_dump_json(exclude={"name"}, exclude_defaults=True),
            base.data.digest,
            base.scenario.model_dump_json(exclude={"name", "data_id", "plant_id", *unread}, exclude_defaults=True),
            base.plant.model_dump_json(exclude_defaults=True),
            repr(us_cpi()),
            *self.others(context),
            *["moved"] * lender.moves_revenue,  # which a note tells
            *[str(lender.outlook.start)] * (base.scenario.finance.accreditation == BY_RULEBOOK),
        ]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Outcome:
    study: Study
    about: About
    tables: Tables

    @property
    def is_of_older_model(self) -> bool:
        return self.about.model_version != MODEL_VERSION

    def is_current(self, kind: str, digest: str) -> bool:
        """Whether today's model made it from these inputs. A digest leaves out defaults, and so the kind of study."""
        return not self.is_of_older_model and (self.study.kind, self.about.digest) == (kind, digest)

    @cached_property
    def own_page(self) -> Page:
        """For its user. It is slow to make, so whoever makes the outcome in the background asks for it there."""
        return self.page()

    def page(self, remedies: bool = True) -> Page:
        page = self.study.present(self.tables, self.about)
        if (check := self.tables.get("check")) is not None:
            sign = unit("¤", self.about.currency)
            columns = {"case": Column("Case"), "fast": Column("Fast engine", sign, 0), "scip": Column("SCIP", sign, 0)}
            columns |= {"apart": Column("Apart", digits=4, percent=True), "verdict": Column("Verdict")}
            page.insert(0, table_of(check, "Checked with SCIP", columns))
        if (warned := self.tables.get("warnings_by_case")) is not None:
            page.append(warnings_table(warned))
        notes = [Text("\n".join(self.about.notes))] if self.about.notes else []
        return [*findings_page(self.about.findings, remedies), *page, *notes]


def run_study(study: Study, context: Context) -> Outcome:
    context = replace(context, remarks=Remarks())
    base, remarks, tables = context.base, context.remarks, study.run(context)
    if base.scenario.lender.moves_revenue and not study.counts_lender_terms:
        remarks.note(
            "The study is on the data's own prices, all merchant: the outlook and contract are not counted in it."
        )
    if warned := remarks.warnings_by_case:
        tables["warnings_by_case"] = frame(warned)
    about = About(
        digest=study.digest(context),
        model_version=MODEL_VERSION,
        plant=base.plant,
        finance=base.finance,
        currency=study.currency(context),
        notes=tuple(dict.fromkeys((*remarks.notes, *base.data.info.notes))),
        findings=tuple(remarks.findings),
    )
    return Outcome(study, about, tables)


def check_with_scip(outcome: Outcome, context: Context) -> Outcome:
    """With a table of how a sample of the points, spread over the study, comes out under both engines."""
    solved = outcome.tables["points"]
    points = list(solved.point.unique())
    label = next((key for key in ("location", "case") if key in solved), None)
    labels = dict(zip(solved.point, solved[label], strict=True)) if label else {}
    sample = [
        points[at]
        for at in sorted({round(k * (len(points) - 1) / (CHECKED_POINTS - 1)) for k in range(CHECKED_POINTS)})
    ]
    own = [context.case(Point.read(at)) for at in sample]
    cases = [case if case.trading.has_hindsight else case.trading_as(foresight=PERFECT) for case in own]
    twin = "" if own[0].trading.has_hindsight else ", with hindsight"  # a policy has no optimum to confirm
    rows = []
    for at, exact, fast in zip(
        sample, solve_all(cases, "scip", context.runner), solve_all(cases, "fast", context.runner), strict=True
    ):
        plant, services = fast.case.plant, ", ".join(fast.case.operation.services) or "arbitrage"
        name = f"{plant.discharge_mw:.4g}/{plant.charge_mw:.4g} MW, {plant.storage_hours:.3g} h, {services}{twin}"
        name = f"{labels[at]}: {name}" if labels.get(at) else name
        verdict = disagreement(exact, fast) or f"agree (SCIP's gap {percent(exact.gap, 4)})"
        apart = (fast.net_revenue - exact.net_revenue) / max(abs(exact.net_revenue), 1e-9)
        rows.append(_Checked(at, name, fast.net_revenue, exact.net_revenue, apart, verdict))
    return replace(outcome, tables=outcome.tables | {"check": frame(rows)})


def table_of(rows: Frame, title: str, columns: Mapping[str, Column], note: str = "") -> Table:
    cells = rows[list(columns)].astype(object).to_numpy().tolist()
    return Table(title, list(columns.values()), cells, note, points=list(rows.point) if "point" in rows else ())


def warnings_table(rows: Frame) -> Table:
    return table_of(rows, "Warnings by case", {"case": Column("Case"), "text": Column("Warning")})


def over_span(rows: Frame, by: list[str], column: str = "per_kw_year") -> Frame:
    """For each group: the mean of a yearly figure, weighting part years by their share, with its range and spread
    over the years that are no slivers.
    """
    comparable = rows[column].where(rows.share >= LEAST_COMPARABLE_SHARE)
    groups = rows.assign(weighted=rows[column] * rows.share, comparable=comparable).groupby(by, sort=False)
    found = groups.agg(
        point=("point", "first"),
        net_revenue=("net_revenue", "sum"),
        weighted=("weighted", "sum"),
        years=("share", "sum"),
        low=("comparable", "min"),
        high=("comparable", "max"),
        spread=("comparable", "std"),
    )
    return found.assign(value=found.weighted / found.years).reset_index()
