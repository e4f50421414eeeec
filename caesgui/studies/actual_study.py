"""A real plant's metered dispatch beside the optimum on the same prices."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import ClassVar, Literal

import numpy as np

from caesgui.pages.parts import Axis, Chart, Column, Line, Page, Text, money, percent, unit
from caesgui.studies.context import Context
from caesgui.studies.foresight_study import captured
from caesgui.studies.points import Frame, Point, Trial, frame, from_columns
from caesgui.studies.study import About, Study, Tables, table_of
from solver.analysis import foresight
from solver.errors import InputError
from solver.fields import spec
from solver.inputs.market import Floats, Market
from solver.results.result import Result
from solver.schedules.settlement import net_by_step

_LOOKS = {"optimum": ("Optimal", "net"), "actual": ("Actual", "discharge")}
_HOURLY_DAYS = 14  # as in the presentation
_FIGURES = {
    "bought_mwh": "Energy bought, MWh",
    "delivered_mwh": "Energy delivered, MWh",
    "equivalent_full_cycles": "Equivalent full cycles",
}


@dataclass(frozen=True)
class _Compared:
    years: list[dict[str, object]]
    steps: Frame
    mean_day: Frame
    lines: list[dict[str, object]]
    notes: list[str]


def _typical_days(market: Market, best: Floats, count: int) -> int:
    """The first of the run of days in which the optimum earns the median, of runs that follow one another."""
    run = (market.days - market.days.min()) // count
    steps = np.bincount(run)
    whole = np.flatnonzero(steps >= 0.9 * steps.max())
    middle = whole[np.argsort(np.bincount(run, best)[whole], kind="stable")[(len(whole) - 1) // 2]]
    return int(market.days.min() + count * middle)


def _measure(study: "ActualStudy", optimum: Result) -> _Compared:
    case, market, notes = optimum.case, optimum.case.market, list[str]()
    results = {"optimum": optimum, "actual": foresight.as_metered(case, notes.append)}
    best, earned = (net_by_step(each.money) for each in results.values())
    days = study.days or max(round(_HOURLY_DAYS * market.step_hours), 2)
    first = (study.first_day - date(1970, 1, 1)).days if study.first_day else _typical_days(market, best, days)
    columns = {"local": market.rising_local, "price": case.price("energy")}
    for name, each in results.items():
        columns |= {f"{name}_mw": each.flows[1] - each.flows[0], f"{name}_level_mwh": each.schedule["level"]}
    steps = from_columns(columns | {"optimum": best, "earned": earned})
    mean_day = steps[["price", "optimum_mw", "actual_mw"]].groupby(market.hours_of_day).mean()
    kw = 1000 * case.plant.discharge_mw
    years = [
        {"year": year.number, "year_label": year.label, "share": year.share}
        | {"earned": earned[year.steps].sum() / kw, "optimum": best[year.steps].sum() / kw}
        for year in market.years()
    ]
    shown = steps[(market.days >= first) & (market.days < first + days)]
    return _Compared(years, shown, mean_day.rename_axis("hour").reset_index(), _lines(results), notes)


def _lines(results: dict[str, Result]) -> list[dict[str, object]]:
    """The money lines that either has, their sum, and the energy."""
    optimum = results["optimum"]
    sign = unit("¤", optimum.case.market.currency)
    used = [line for line in optimum.labels if any(each.breakdown[line] for each in results.values())]
    columns = {
        name: {f"{optimum.labels[line]}, {sign}": each.breakdown[line] for line in used}
        | {f"Net revenue, {sign}": each.net_revenue}
        | {label: each.statistics[key] for key, label in _FIGURES.items()}
        | {"Final state of charge, MWh": float(each.schedule["level"][-1])}
        for name, each in results.items()
    }
    return [{"line": line} | {name: own[line] for name, own in columns.items()} for line in columns["optimum"]]


class ActualStudy(Study):
    title: ClassVar[str] = "Actual against optimal"
    kind: Literal["actual"] = "actual"
    first_day: date | None = spec(
        "Drawn from", None, help="Left empty: days in which the optimum earns a typical amount.", blank="YYYY-MM-DD"
    )
    days: int | None = spec(
        "Days drawn",
        None,
        help="Left empty: two weeks of hourly steps, and fewer of finer ones.",
        blank="by the step",
        ge=1,
        le=31,
    )

    def run(self, context: Context) -> Tables:
        trial = Trial(Point(context.one_optimum(), arbitrage=True))
        market = context.case(trial.point).market
        if "schedule" not in market.series:
            raise InputError(
                "The scenario's data has no actual dispatch.",
                "Add the plant's net output in MW to it, as a series called 'schedule'.",
                key="scenario_id",
            )
        if self.first_day and (self.first_day - date(1970, 1, 1)).days not in market.days:
            first, last = market.span
            raise InputError(
                "The scenario has no prices on that day.", f"Choose one from {first} to {last}.", key="first_day"
            )
        found = context.solve([trial], partial(_measure, self))[0]
        for note in found.notes:
            context.remarks.note(note)
        years = frame((trial, year) for year in found.years)
        return {"points": years, "lines": frame(found.lines), "steps": found.steps, "mean_day": found.mean_day}

    def present(self, tables: Tables, about: About) -> Page:
        years, steps, day, per = tables["points"], tables["steps"], tables["mean_day"], unit("¤/kW", about.currency)
        local = steps.local.to_numpy()
        edges, hours = (
            np.append(local, local[-1] + min(np.diff(np.unique(local)), default=3600)),
            np.append(day.hour, day.hour.iloc[-1] + 1),
        )
        since, dates = str(np.datetime64(int(local[0]), "s"))[:10], Axis(dates=True)

        def both(x: Floats, rows: Frame, ending: str, style: str = "steps") -> list[Line]:
            return [Line(name, x, rows[f"{key}_{ending}"], colour, style) for key, (name, colour) in _LOOKS.items()]

        price = Axis(unit("¤/MWh", about.currency))
        columns = {
            "year_label": Column("Year"),
            "earned": Column("Actual", per, 2),
            "optimum": Column("Optimal", per, 2),
        }
        note = (
            "Both are settled for energy alone, though a real plant may also have held reserves. The actual state of "
            "charge follows from the meter and the plant's efficiency, and what it ends with is not priced."
        )
        totals = {"line": Column("Over the whole span")} | {
            key: Column(_LOOKS[key][0], digits=1) for key in ("actual", "optimum")
        }
        return [
            _conclusion(years, steps, tables["lines"], about.currency),
            Chart(f"Net output, from {since}", dates, Axis("MW"), both(edges, steps, "mw")),
            Chart("Energy price", dates, price, [Line("", edges, steps.price, "energy", "steps")]),
            Chart("State of charge", dates, Axis("MWh"), both(edges[1:], steps, "level_mwh", "solid")),
            Chart("Net output, mean day", Axis("Hour of the day"), Axis("MW"), both(hours, day, "mw"), half=True),
            Chart(
                "Energy price, mean day",
                Axis("Hour of the day"),
                price,
                [Line("", hours, day.price, "energy", "steps")],
                half=True,
            ),
            table_of(tables["lines"], "Line by line", totals, note),
            table_of(
                captured(years, ["year_label", "point"]),
                "By year",
                columns | {"captured": Column("Captured", digits=1, percent=True)},
            ),
        ]


def _conclusion(years: Frame, steps: Frame, lines: Frame, currency: str) -> Text:
    drawn_mwh = float(lines.optimum.iloc[-1] - lines.actual.iloc[-1])  # the last line is the final state of charge
    earned, optimum = years.earned.sum(), years.optimum.sum()
    text = f"The plant earned {money(earned, currency, 2)} per kW from energy"
    text += (
        f", {percent(earned / optimum)} of the optimum with hindsight."
        if optimum > 0
        else "; the optimum earns nothing."
    )
    if drawn_mwh >= 0.5:
        text += f" It ends with {drawn_mwh:,.0f} MWh less in store than the optimum, which flatters it."
    if steps.optimum.sum() > 0:
        text += f" In the days drawn it was {percent(steps.earned.sum() / steps.optimum.sum())}."
    return Text(text, leads=True)
