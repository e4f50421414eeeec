"""Choosing what to export, and writing what goes with it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from caesgui.project.document import Project
from caesgui.project.report_details import ReportDetails, read_logo
from caesgui.report.chapters import open_to_comment
from caesgui.report.export import FORMATS, PRINTED
from caesgui.report.outline import usual_title
from caesgui.ui.dialogs.prompts import complain, ok_and_cancel, pick_files
from caesgui.ui.forms.commentary_editor import CommentaryEditor
from caesgui.ui.forms.form import Form
from caesgui.ui.forms.form_dialog import FormDialog
from caesgui.ui.logo_picture import decoded_logo
from caesgui.ui.widgets import button, column, label, row
from solver.errors import InputError, located
from solver.fields import Spec, spec, specs


class Request(ReportDetails):
    suffix: str = spec("Format", ".pdf", choices=FORMATS)
    scenario_ids: tuple[str, ...] = spec("Scenarios", (), refers="scenarios", blank="None")
    study_ids: tuple[str, ...] = spec("Studies", (), refers="studies", blank="None")
    ladders: bool = spec("With each scenario's ladder", True)

    @property
    def details(self) -> ReportDetails:
        """What the project keeps of it."""
        return ReportDetails(**{key: self.at(key) for key in ReportDetails.model_fields})


class ExportDialog(FormDialog):
    """Its `request` holds what was written, however it is closed."""

    def __init__(self, parent: QWidget, project: Project, request: Request) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.request, self._project = request, project
        order = sorted(specs(Request), key=lambda key: key in ReportDetails.model_fields)
        order.remove("appendices")
        self.appendices = Form(Request, self._commit, self._choices, "Appendices", ["appendices"])
        self.form, self.buttons = Form(Request, self._commit, self._choices, "Report", order), ok_and_cancel(self, "OK")
        self.commentary = CommentaryEditor(request.commentary)
        self.commentary.written.connect(self._comment)
        self.logo_state = label(role="muted")
        self.choose_logo = button("Logo…", self._pick_logo)
        self.remove_logo = button("Remove", lambda: self._commit({"logo": None}))
        hint = label("Details and commentary stay in the project, even if you cancel.", "muted")
        left = column(self.form, row(self.choose_logo, self.remove_logo, self.logo_state, None), self.appendices, None)
        sides = row(left, self.commentary, spacing=16)
        sides.setStretch(0, 1)
        sides.setStretch(1, 1)
        self.setLayout(column(sides, row(hint, None, self.buttons), margin=12))
        self.resize(960, 460)
        self._show()

    @property
    def title(self) -> str:
        return self.request.title or self._usual_title

    @property
    def _usual_title(self) -> str:
        return usual_title(self._project, self.request.scenario_ids, self.request.study_ids)

    def reject(self) -> None:
        self.form.flush()
        super().reject()

    def _choices(self, field: Spec) -> Mapping[Any, str]:
        return {own: item.name for own, item in self._project.group(field.refers).items()}

    def _commit(self, changes: dict[str, Any], _text: str = "", _gesture: object = None) -> None:
        self.request = self.request.changed(**changes)
        self._show()

    def _comment(self, key: str, text: str) -> None:
        self.request = self.request.with_comment(key, text)

    def _show(self) -> None:
        request = self.request
        self.form.show_value(request)
        self.appendices.show_value(request)
        self.form.editor("title").line.setPlaceholderText(self._usual_title)
        project = replace(self._project, report=request.details)
        self.commentary.show_sections(
            open_to_comment(project, request.scenario_ids, request.study_ids, request.ladders)
        )
        self.logo_state.setText(f"A logo of {len(request.logo) / 1000:,.0f} kB" if request.logo else "No logo")
        self.remove_logo.setEnabled(request.logo is not None)
        for widget in (self.commentary, self.appendices):
            widget.setEnabled(request.suffix in PRINTED)
        self.buttons.buttons()[0].setEnabled(bool(request.scenario_ids or request.study_ids))

    def _pick_logo(self) -> None:
        for path in pick_files(self, "Logo", "Pictures (*.png *.jpg *.jpeg)", several=False):
            try:
                with located(str(path)):
                    decoded_logo(content := read_logo(path))
            except InputError as error:
                complain(self, error)
            else:
                self._commit({"logo": content})
