"""File > Export."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QMainWindow

from caesgui.project.document import Document, ReportDetails
from caesgui.report.export import FORMATS, export
from caesgui.ui.dialogs.prompts import complain, ok_and_cancel, pick_target
from caesgui.ui.forms.form import Form
from caesgui.ui.forms.form_dialog import FormDialog
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from caesgui.ui.widgets import column, label
from solver.fields import Spec, spec


class Request(ReportDetails):
    suffix: str = spec("Format", ".pdf", choices=FORMATS)
    scenario_ids: tuple[str, ...] = spec("Scenarios", (), refers="scenarios", blank="None")
    study_ids: tuple[str, ...] = spec("Studies", (), refers="studies", blank="None")
    ladders: bool = spec("With each scenario's ladder", True)


class ExportDialog(FormDialog):
    def __init__(self, parent: QMainWindow, session: Session, request: Request) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.request, self._session = request, session
        self.form, self.buttons = Form(Request, self._commit, self._choices), ok_and_cancel(self, "Export…")
        self.form.show_value(request)
        hint = label("Whatever has not been run with its present inputs is solved first.", "muted")
        self.setLayout(column(self.form, hint, self.buttons, margin=12))

    def _choices(self, field: Spec) -> Mapping[Any, str]:
        return {own: item.name for own, item in self._session.project.group(field.refers).items()}

    def _commit(self, changes: dict[str, Any], _text: str, _gesture: object) -> None:
        self.request = self.request.changed(**changes)
        self.form.show_value(self.request)


def export_from(window: QMainWindow, session: Session, jobs: Jobs, subject: str | None) -> None:
    """It offers the scenario on show, with those of its studies that have been run."""
    project = session.project
    study = project.studies.get(session.selected or "")
    chosen = [own for own in [study.scenario_id if study else subject] if own] or list(project.scenarios)
    studies = [
        own
        for own, each in project.studies.items()
        if each.scenario_id in chosen and (own in session.outcomes or each is study)
    ]
    dialog = ExportDialog(
        window, session, Request(**dict(project.report), scenario_ids=tuple(chosen), study_ids=tuple(studies))
    )
    request = dialog.request if dialog.exec() else None
    dialog.deleteLater()
    if request is None:
        return
    details = ReportDetails(**request.model_dump(include=set(ReportDetails.model_fields)))
    session.edit("Change the report's details", replace(session.project, report=details))
    kinds = f"{FORMATS[request.suffix]} (*{request.suffix})"
    path = pick_target(window, "Export", kinds, request.title + request.suffix, also=FORMATS)
    if path is None:
        return
    before = session.document

    def done(path: Path, after: Document) -> None:
        """What was solved for the report is kept, unless a later run has landed meanwhile."""
        for kind, keep in (
            ("valuations", session.keep),
            ("outcomes", session.keep_outcome),
            ("ladders", session.keep_ladder),
            ("projections", session.keep_projection),
        ):
            for own, solved in getattr(after, kind).items():
                if solved is not getattr(before, kind).get(own) is getattr(session, kind).get(own):
                    keep(own, solved)
        window.statusBar().showMessage(f"Wrote {path}", 15000)

    work = partial(export, before, request.scenario_ids, request.study_ids, path, ladders=request.ladders)
    jobs.start(
        f"export:{path}", f"Exporting {path.name}", work, partial(done, path), partial(complain, window), precious=True
    )
