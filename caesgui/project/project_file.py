"""Saving and opening NAME.caes. docs/files.md describes the format.

Saving writes a temporary file beside the project, syncs it and renames it; if it is killed, the next save removes
that file. An older format is upgraded in memory on opening, and a newer one is refused. Opening takes a private copy
in the temporary folder and loads each series when it is first needed.
"""

import json
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from caesgui import __version__
from caesgui.files import explained, replacing
from caesgui.ladder.ladder_record import Ladder, ladder_key
from caesgui.prices.regions import OWN_SHARE, with_paid_prices
from caesgui.prices.series import DataInfo, DataSet, Series, SeriesInfo
from caesgui.project.archive import Archive, DamagedError, Stored, damaged, member_name, to_parquet
from caesgui.project.document import Document, Project
from caesgui.project.report_details import ReportDetails
from caesgui.project.stored_results import (
    StoredOutcome,
    restore_outcome,
    restore_projection,
    restore_valuation,
    stored_projection,
    stored_result,
)
from caesgui.project.upgrades import FORMAT_VERSION, upgraded
from caesgui.scenarios.scenario import NamedPlant, Scenario
from caesgui.studies.catalogue import study_from
from solver.checks.findings.finding import Finding
from solver.checks.findings.of_ladder import ladder_dropped
from solver.checks.findings.of_studies import result_dropped
from solver.errors import AuditError, CaesError, InputError, located
from solver.fields import Model

SUFFIX = ".caes"
_INDEX = "project.json"
_LOGO = "logo"  # the PNG or JPEG file, as it was chosen


class _StoredSeries(Model):
    info: SeriesInfo
    table: str
    digest: str = ""


class _StoredData(Model):
    info: DataInfo
    series: tuple[_StoredSeries, ...]


class _Index(Model):
    format_version: int
    saved_by: str
    data: dict[str, _StoredData]
    plants: dict[str, NamedPlant]
    scenarios: dict[str, Scenario]
    results: Any = None  # these and the outcomes are checked one by one, so that none can keep the inputs shut
    studies: dict[str, dict[str, Any]] = {}  # noqa: RUF012 (pydantic copies defaults)
    report: ReportDetails = ReportDetails()
    outcomes: Any = None
    ladders: Any = None
    projections: Any = None


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def save(document: Document, path: Path) -> None:
    project = document.project
    with replacing(path) as stream, zipfile.ZipFile(stream, "w") as archive:

        def store(folder: str, data: bytes) -> str:
            name = member_name(folder, data)
            if name not in archive.NameToInfo:
                archive.writestr(name, data)
            return name

        data = {
            data_id: _StoredData(
                info=each.info,
                series=tuple(
                    _StoredSeries(info=one.info, table=store("series", _packed(one)), digest=one.digest)
                    for one in each.series
                ),
            )
            for data_id, each in project.data.items()
        }
        results = {
            scenario_id: {
                role: stored_result(result, lambda table: store("results", to_parquet(table)))
                for role, result in valuation.results.items()
            }
            for scenario_id, valuation in document.valuations.items()
            if scenario_id in project.scenarios
        }
        outcomes = {
            study_id: StoredOutcome(
                study=outcome.study.model_dump(mode="json"),
                about=outcome.about,
                tables={
                    name: store("studies", to_parquet(dict(rows.items()))) for name, rows in outcome.tables.items()
                },
            )
            for study_id, outcome in document.outcomes.items()
            if study_id in project.studies
        }
        index = _Index(
            format_version=FORMAT_VERSION,
            saved_by=__version__,
            data=data,
            plants=dict(project.plants),
            scenarios=dict(project.scenarios),
            results=results,
            studies={own: study.model_dump(mode="json") for own, study in project.studies.items()},
            outcomes=outcomes,
            report=project.report.about({*project.scenarios, *project.studies}),
            ladders={own: ladder for own, ladder in document.ladders.items() if own in project.scenarios},
            projections={
                own: stored_projection(each, lambda table: store("results", to_parquet(table)))
                for own, each in document.projections.items()
                if own in project.scenarios and each.runs
            },
        )
        if project.report.logo:
            archive.writestr(_LOGO, project.report.logo)
        archive.writestr(_INDEX, index.model_dump_json(indent=1), zipfile.ZIP_DEFLATED)


def _packed(series: Series) -> bytes:
    if isinstance(series.load, Stored):
        return series.load.archive.read(series.load.member)
    times, values = series.load()
    return to_parquet({"start_utc": times, "value": values})


def load(path: Path) -> Document:
    with explained(path, "read"), located(str(path)):
        archive = Archive(path)
        try:
            content = json.loads(archive.read(_INDEX))
        except InputError:
            raise
        except (ValueError, RecursionError):
            raise damaged(f"{_INDEX} is not JSON") from None
        content = upgraded(content)
        try:
            return _document(_Index(**content), archive)
        except DamagedError:
            raise
        except CaesError as error:
            raise damaged(": ".join(filter(None, (error.key, error.cause.rstrip("."))))) from error
        except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
            raise damaged(f"{_INDEX} is incomplete") from error


def _result_lost(own: str, name: str, error: Exception) -> dict[str, Finding]:
    return {own: result_dropped(name, isinstance(error, AuditError))}


def _ladder_lost(own: str, name: str, _error: Exception) -> dict[str, Finding]:
    return {ladder_key(own): ladder_dropped(name)}


def _document(index: _Index, archive: Archive) -> Document:
    data = {}
    for data_id, stored in index.data.items():
        if absent := next((one.table for one in stored.series if one.table not in archive), None):
            raise damaged(f"{absent} is missing")
        series = tuple(Series(one.info, Stored(archive, one.table, one.info), one.digest) for one in stored.series)
        if any(one.info.suffix == OWN_SHARE for one in series) and not any(one.info.is_derived for one in series):
            series = tuple(with_paid_prices(series))  # it was stored with its nested regions unsummed
        data[data_id] = DataSet(stored.info, series)
    studies = {own: study_from(fields) for own, fields in index.studies.items()}
    report = index.report.changed(logo=archive.read(_LOGO) if _LOGO in archive else None)
    dropped: dict[str, Finding] = {}

    def restored(
        stored: Any,
        items: Mapping[str, Any],
        restore: Callable[[Any, Archive], Any],
        lose: Callable[[str, str, Exception], dict[str, Finding]] = _result_lost,
    ) -> dict[str, Any]:
        kept = {}
        for own, item in items.items():
            if isinstance(stored, dict) and own in stored:
                try:
                    kept[own] = restore(stored[own], archive)
                except Exception as error:  # results are a cache, and no fault in one is worth the user's inputs
                    dropped.update(lose(own, item.name, error))
        return kept

    return Document(
        Project(data, index.plants, index.scenarios, studies, report),
        restored(index.results, index.scenarios, restore_valuation),
        restored(index.outcomes, studies, restore_outcome),
        dropped,
        restored(index.ladders, index.scenarios, lambda fields, _: Ladder(**fields), _ladder_lost),
        restored(index.projections, index.scenarios, restore_projection, lambda *_: {}),  # dispatched again unasked
    )
