"""What a command prints as JSON, as figures and DataFrames."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from caesgui.api.column_units import field_unit, series_units, unit_of
from caesgui.ladder.ladder_json import ladder_json
from caesgui.ladder.ladder_record import Ladder
from caesgui.ladder.ladder_rows import Row
from caesgui.pages.finance_summary import finance_summary
from caesgui.pages.json_summary import summary, told, told_of
from caesgui.scenarios.scenario import Setup
from caesgui.studies.context import Context
from caesgui.studies.remarks import Remarks
from caesgui.studies.sensitivity_study import field_at
from caesgui.studies.study import Outcome
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import Finding
from solver.errors import InputError, suggest

_SHOWN_ROWS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """`answer[name]` is one of its tables or figures. A table's `attrs["units"]` has the unit of each column."""

    title: str
    figures: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    findings: list[Finding]
    notes: list[str]

    @property
    def table(self) -> pd.DataFrame:
        """The main one."""
        return next(iter(self.tables.values()))

    def __getitem__(self, name: str) -> Any:
        if name not in (known := self.figures | self.tables):
            raise InputError(f"The answer has no table or figure '{name}'.", suggest(str(name), known))
        return known[name]

    def _lines(self) -> list[str]:
        """What stands above the main table."""
        verdict, warnings = self.figures.get("verdict"), [each for each in self.findings if each.severity == "warning"]
        return [
            self.title + " (synthetic prices)" * self.figures["synthetic"],
            *([verdict] if verdict else []),
            *(f"Warning: {finding.text}" for finding in warnings),
            f"Findings: {len(self.findings)}. Tables: {', '.join(self.tables)}. Currency: {self.figures['currency']}.",
        ]

    def __repr__(self) -> str:
        return "\n".join([*self._lines(), repr(self.table)])

    def _repr_html_(self) -> str:
        # The class keeps a notebook from reading the text between two dollar signs as mathematics.
        lines = "".join(f"<p>{escape(line)}</p>" for line in self._lines())
        return f'<div class="tex2jax_ignore mathjax_ignore">{lines}{self.table.to_html(max_rows=_SHOWN_ROWS)}</div>'


def labelled(table: pd.DataFrame, synthetic: bool) -> pd.DataFrame:
    """In a column, as in the dispatch file, since that alone survives a merge or an export."""
    return table.assign(prices_are="synthetic") if synthetic else table


def _flat(content: Mapping[str, Any], outer: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in content.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{outer}{key}.")
        else:
            yield outer + key, value


def _finished(rows: Any, kind: str, name: str, figures: Mapping[str, Any], units: Mapping[str, str]) -> pd.DataFrame:
    """Always a copy, so that nothing that the user does to it reaches a stored result."""
    table = rows.copy() if isinstance(rows, pd.DataFrame) else pd.DataFrame([dict(_flat(row)) for row in rows])
    if not isinstance(table.index, pd.DatetimeIndex):
        table = table.drop(columns="point", errors="ignore").reset_index(drop=True)
    if "local" in table:
        table["local"] = pd.to_datetime(table["local"], unit="s")
    found = {}
    for column in table:
        unit = units.get(column, unit_of(kind, name, column))
        if table[column].isna().all():  # a column with no value to tell its type by
            table[column] = table[column].astype("str" if unit is None else float)
        if unit is not None and pd.api.types.is_numeric_dtype(table[column]):
            found[column] = unit.replace("¤", figures["currency"])
    table = labelled(table, figures["synthetic"])
    table.attrs = {"units": found}
    return table


def _answer(
    kind: str, title: str, content: Mapping[str, Any], tables: Sequence[str], units: Mapping[str, str] | None = None
) -> Answer:
    figures = dict(_flat({key: each for key, each in content.items() if key not in (*tables, "findings", "notes")}))
    return Answer(
        title,
        figures,
        {name: _finished(content[name], kind, name, figures, units or {}) for name in tables},
        [Finding(**each) for each in content["findings"]],
        content["notes"],
    )


def run_answer(setup: Setup, appraisal: Appraisal) -> Answer:
    result = appraisal.result
    dispatch = result.to_frame()
    dispatch.insert(0, "local", result.case.market.times + result.case.market.offsets)
    content = summary(appraisal) | told_of(setup, appraisal) | {"dispatch": dispatch}
    return _answer("run", setup.name, content, ("years", "dispatch"), series_units(result))


def finance_answer(setup: Setup, appraisal: Appraisal) -> Answer:
    content = finance_summary(appraisal) | told_of(setup, appraisal)
    content["cases"] = [{"case": name, **figures} for name, figures in content["cases"].items()]
    tables = ("years", "before_operation", "history", "events", "cases")
    return _answer("finance", f"The finance of {setup.name}", content, tables)


def ladder_answer(setup: Setup, ladder: Ladder, rows: Sequence[Row]) -> Answer:
    content = ladder_json(setup, ladder, rows)
    content["rung_findings"] = [
        {"rung": row["rung"], **each} for row in content["rows"] for each in row.pop("findings")
    ]
    content["rung_notes"] = [
        {"rung": row["rung"], "text": text} for row in content["rows"] for text in row.pop("notes")
    ]
    return _answer("ladder", f"The ladder of {setup.name}", content, ("rows", "rung_findings", "rung_notes"))


def study_answer(name: str, outcome: Outcome, context: Context) -> Answer:
    study, about = outcome.study, outcome.about
    tables = {"rows": outcome.tables["points"]} | {key: rows for key, rows in outcome.tables.items() if key != "points"}
    figures = {"currency": about.currency, "synthetic": any(data.info.synthetic for data in study.data_used(context))}
    found = _answer(study.kind, name, tables | figures | told(about.notes, about.findings), list(tables))
    if year := study.constant_money_year:
        units = found.table.attrs["units"]
        units |= {key: f"{own} of {year}" for key, own in units.items() if own.startswith(about.currency)}
    return found


def sweep_answer(setup: Setup, rows: Sequence[Mapping[str, Any]], remarks: Remarks) -> Answer:
    tables = {"rows": rows} | ({"warnings_by_case": warned} if (warned := remarks.warnings_by_case) else {})
    units = {path: field_unit(field) for path in rows[0] if (field := field_at(path, {}))}
    currencies = " and ".join(dict.fromkeys(row["currency"] for row in rows))
    figures = {"currency": currencies, "synthetic": setup.data.info.synthetic}
    content = tables | figures | told(remarks.notes, remarks.findings)
    return _answer("sweep", f"A sweep of {setup.name}", content, list(tables), units)
