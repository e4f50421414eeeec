"""The share of its revenue that a plant keeps without hindsight, against its hours of storage."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Text, percent, unit
from caesgui.studies.context import Context
from caesgui.studies.points import Point, Trial, frame
from caesgui.studies.study import About, Study, Tables, table_of
from solver.fields import spec, specs
from solver.inputs.trading import NO_FORESIGHT, PERFECT, Trading
from solver.results.result import Result


@dataclass(frozen=True)
class _Trial(Trial):
    storage_hours: float

    @property
    def subject(self) -> str:
        return f"{self.storage_hours:g} h"


@dataclass(frozen=True)
class _Kept:
    """Per kW-yr. The share is NaN where hindsight earns nothing."""

    with_hindsight: float
    without_hindsight: float
    share_kept: float


def _with_hindsight(at: Point) -> Point:
    return replace(at, changes={**at.changes, "trading.foresight": PERFECT})


def _earned(result: Result) -> tuple[float, float]:
    """Per kW-yr, and over how many years."""
    return result.net_revenue_per_kw_year, result.case.market.span_years


class DurationStudy(Study):
    title: ClassVar[str] = "Share kept by duration"
    kind: Literal["duration"] = "duration"
    storage_hours: tuple[float, ...] = spec(
        "Storage", (1, 2, 4, 6, 10, 20), "h", "Each is solved with hindsight and without.", min_length=1
    )

    def run(self, context: Context) -> Tables:
        blind = [
            _Trial(Point({"plant.storage_hours": hours, "trading.foresight": NO_FORESIGHT}), hours)
            for hours in sorted(set(self.storage_hours))
        ]
        context.base.changed({"trading.foresight": NO_FORESIGHT}).case  # noqa: B018 (a lack of history is no one point's)
        twins = [replace(trial, point=_with_hindsight(trial.point)) for trial in blind]
        found = context.solve([*blind, *twins], _earned)
        if len({round(years, 9) for _, years in found}) > 1:
            context.remarks.note(
                "Gaps leave other steps out without hindsight than with it, so the shares are not quite like for like."
            )
        earned = [figure for figure, _ in found]
        kept = [
            _Kept(best, own, own / best if best > 1e-9 else float("nan"))
            for own, best in zip(earned[: len(blind)], earned[len(blind) :], strict=True)
        ]
        markets = (specs(Trading)["stages"].choices or {})[context.base.scenario.trading.stages]
        context.remarks.note(f"The markets are the scenario's: {markets.lower()}. Only the hours of storage change.")
        return {"points": frame(zip(blind, kept, strict=True))}

    def present(self, tables: Tables, about: About) -> Page:
        rows, per, x = tables["points"], unit("¤/kW-yr", about.currency), Axis("Hours of storage")
        hours, points = rows.storage_hours, list(rows.point)
        known = rows.dropna(subset="share_kept")
        ends = known.iloc[[0, -1]].drop_duplicates("storage_hours") if len(known) else known
        kept = " and ".join(f"{percent(row.share_kept)} with {row.storage_hours:g} h" for row in ends.itertuples())
        revenues = [
            Line(
                "With hindsight",
                hours,
                rows.with_hindsight,
                "faint",
                "marked",
                [_with_hindsight(Point.read(at)).text for at in points],
            ),
            Line("Without", hours, rows.without_hindsight, "net", "marked", points),
        ]
        columns = {
            "storage_hours": Column("Storage", "h"),
            "with_hindsight": Column("With hindsight", per, 2),
            "without_hindsight": Column("Without hindsight", per, 2),
            "share_kept": Column("Share kept", digits=1, percent=True),
        }
        share = Line("", hours, rows.share_kept, "net", "marked", points)
        return [
            Text(
                f"The share of its net revenue that the plant keeps without hindsight is {kept} of storage."
                if kept
                else "Even with hindsight the plant earns nothing, so there is no share to keep."
            ),
            Chart("Share kept without hindsight", x, Axis("Share kept", percent=True), [share], half=True),
            Chart("Net revenue", x, Axis(per), revenues, half=True),
            table_of(rows, "By hours of storage", columns),
        ]
