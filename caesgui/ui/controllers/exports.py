"""File > Export."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from caesgui.project.document import Document
from caesgui.report.export import FORMATS, export
from caesgui.report.plain_text import one_line
from caesgui.ui.dialogs.prompts import complain, pick_target
from caesgui.ui.forms.export_dialog import ExportDialog, Request
from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session

_LONGEST_NAME = 60  # letters; in any script that is within a file system's limit


def export_from(window: QMainWindow, session: Session, jobs: Jobs, shown: Sequence[str]) -> None:
    """It offers the scenarios on show, or else all, with those of their studies that have been run."""
    project = session.project
    study = project.studies.get(session.selected or "")
    chosen = [own for own in ([study.scenario_id] if study else shown) if own] or list(project.scenarios)
    studies = [
        own
        for own, each in project.studies.items()
        if each.scenario_id in chosen and (own in session.outcomes or each is study)
    ]
    request = Request(**dict(project.report), scenario_ids=tuple(chosen), study_ids=tuple(studies))
    dialog = ExportDialog(window, project, request)
    is_wanted, request, title = dialog.exec(), dialog.request, dialog.title
    dialog.deleteLater()
    session.edit("Change the report's details", replace(session.project, report=request.details))
    if not is_wanted:
        return
    kinds = f"{FORMATS[request.suffix]} (*{request.suffix})"
    name = one_line(title).replace(": ", " - ")[:_LONGEST_NAME].strip(" .") or "Report"
    path = pick_target(window, "Export", kinds, name + request.suffix, also=FORMATS)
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

    work = partial(
        export, before, request.scenario_ids, request.study_ids, path, engine="fast", ladders=request.ladders
    )
    jobs.start(
        f"export:{path}", f"Exporting {path.name}", work, partial(done, path), partial(complain, window), precious=True
    )
