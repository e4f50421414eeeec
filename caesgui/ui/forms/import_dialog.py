"""Asks how to read a table, with its top, our guesses, and a plot of what they would import."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from caesgui.prices.clock import zone_names
from caesgui.prices.guessing.guesses import guess
from caesgui.prices.guessing.header import column_names
from caesgui.prices.import_options import ImportOptions, Question, assignments
from caesgui.prices.parsing.grids import grid_columns
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.trial import Trial, try_reading
from caesgui.ui.dialogs.prompts import ok_and_cancel
from caesgui.ui.forms.editors import Combo
from caesgui.ui.forms.form import Form
from caesgui.ui.forms.form_dialog import FormDialog
from caesgui.ui.forms.import_outcome import ImportOutcome
from caesgui.ui.jobs import Jobs
from caesgui.ui.widgets import Banner, Scrolling, column, holding, label, row
from solver.errors import CaesError
from solver.fields import Spec
from solver.inputs.market import offset_text
from solver.inputs.series_kinds import KINDS, series_name

_USUAL_ZONES = ["America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles", "Europe/London"]
_USUAL_ZONES += ["Europe/Berlin", "Europe/Helsinki", "Australia/Brisbane", "UTC"]
_ROLES = {None: "Leave out"} | {key: kind.label for key, kind in KINDS.items()}
_MOST_COLUMNS = 80
_OF_COLUMNS = ("header_row", "time_column", "hour_column", "location_column", "series", "start", "list_minutes")
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European, Windows",
    "iso8859-15": "Western European, ISO",
    "mac-roman": "Western European, Mac",
    "cp850": "Western European, DOS",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese (Shift-JIS)",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}
_JOB = "import trial"
_CHECK = "Check the plot, its unit and its currency: this is what will be imported."
_REMEMBERED = "These settings are as you corrected them for the last file like this one. Check that they suit it."


def _told(error: CaesError) -> str:
    remedy = error.hint if isinstance(error, Question) and error.hint else error.remedy
    return ": ".join(filter(None, (error.place, f"{error.cause} {remedy}".strip())))


def _roles(column: str, assigned: str | None) -> dict[str | None, str]:
    """A column may also be kept under its own name, for a product to take as its price."""
    own = (kind for kind in (assigned, series_name(column)) if kind and kind not in KINDS)
    return _ROLES | {kind: f"Keep as '{kind}'" for kind in own}


class ImportDialog(FormDialog):
    """With no sample, as for a conflict between files, it shows only the option that is in question."""

    def __init__(
        self, parent: QWidget, jobs: Jobs, question: Question, options: ImportOptions, remembered: bool = False
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import prices")
        self.options, self._sample, self._jobs = options, question.sample, jobs
        self._tried: ImportOptions | None = None  # those that the outcome is of, or is about to be
        self._problem = (question.option, question.hint)
        self._greeting = _REMEMBERED if remembered else _CHECK
        self._asked = (options, question if question.option and not remembered else None)
        self.banner, self.outcome = Banner(), ImportOutcome()
        self.banner.tell(self._greeting if remembered else _told(question))
        self.form = Form(ImportOptions, self._commit, self._choices, only=self._keys(question))
        self.preview, self.roles = QTableWidget(), list[Combo]()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.preview.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.preview.horizontalHeader().setMinimumSectionSize(130 if self._custom else 40)
        self.buttons = ok_and_cancel(self, "Import")
        body = column(self.form)
        if self._sample:
            self.setWindowTitle(f"Import {self._sample.name}")
            side = Scrolling(holding(column(self.form, None, margin=2)))
            side.setFixedWidth(350)
            hint = [label("Choose above each column of values which series it is.", "muted")] * self._custom
            body = row(column(*hint, self.preview, self.outcome), side)
        self.resize(*(1180, 660) if self._sample else (720, 160))
        self.setLayout(column(self.banner, body, self.buttons, margin=10))
        self._show()
        self._try()
        if question.option in self._keys(question):
            self.form.editor(question.option).setFocus()

    @property
    def _custom(self) -> bool:
        return self._sample is not None and self._sample.is_custom

    @property
    def is_reading(self) -> bool:
        return _JOB in self._jobs.running

    def _keys(self, question: Question) -> list[str]:
        if self._sample is None:
            return [question.option]
        left_out = {"columns", "encoding" if self._sample.sheets else "sheet", *(() if self._custom else _OF_COLUMNS)}
        keys = [key for key in ImportOptions.model_fields if key not in left_out]
        return sorted(keys, key=lambda key: key not in ("sheet", "encoding"))

    def done(self, result: int) -> None:
        self._jobs.cancel(_JOB)
        self._tried = self.options
        super().done(result)

    def _try(self) -> None:
        """One reading runs at a time, because ending one would end its worker, and a new worker is slow to start."""
        if self._sample is None or self.options == self._tried:
            return
        self.outcome.say("Reading…")
        if not self.is_reading:
            self._tried = self.options
            work = partial(try_reading, self._sample, self.options)
            self._jobs.start(
                _JOB,
                f"Reading {self._sample.path.name}",
                lambda runner: runner.submit(work).result(),
                self._land,
                lambda error: self._land(Trial(None, problem=error)),
            )

    def _land(self, trial: Trial) -> None:
        if self.options != self._tried:
            self._try()
            return
        if (
            trial.sample
            and self._sample
            and (trial.sample.head, trial.sample.options) != (self._sample.head, self.options)
        ):
            self._sample = replace(trial.sample, is_custom=self._custom or trial.sample.is_custom)
            self.options = self._tried = trial.sample.options
            self._show_table()
        # A doubt about the guesses stands until something is changed, though they may well be readable as they are.
        problem = trial.problem or (self._asked[1] if self.options == self._asked[0] else None)
        self._problem = (problem.option, problem.hint) if isinstance(problem, Question) else ("", "")
        self.form.show_value(self.options, problem=self._problem)
        self.banner.tell(_told(problem) if problem else self._greeting, "caution" if problem else "calm")
        if trial.data and self._sample:
            self.outcome.draw(trial.data, trial.count, self._sample.name)
        else:
            self.outcome.say("Nothing can be imported until that is settled.")

    def _names(self) -> list[str]:
        sheet = Sheet("", self._sample.head if self._sample else [], self.options)
        return column_names(sheet, (self.options.header_row or 0) - 1)

    def _choices(self, field: Spec) -> Mapping[Any, str]:
        if field.refers in ("column", "sheet"):
            names = self._sample.sheets if field.refers == "sheet" and self._sample else self._names()
            return {name: name for name in names}
        if field.refers == "encoding":
            return _ENCODINGS
        fixed = {offset_text(3600 * hours): f"UTC{offset_text(3600 * hours)}, all year" for hours in range(-12, 15)}
        return {name: name for name in _USUAL_ZONES} | fixed | {name: name for name in zone_names().values()}

    def _commit(self, changes: dict[str, Any], _text: str, _gesture: object) -> None:
        options = self.options.changed(**changes)
        if changes.keys() & {"header_row", "sheet", "encoding"}:  # other names, so other guesses
            options = options.changed(time_column=None, hour_column=None, location_column=None, columns=())
            if "header_row" not in changes:
                options = options.changed(header_row=None)
            elif self._sample and options.header_row is not None:
                options = guess(Sheet("", self._sample.head, options), options.header_row - 1)[0]
        self.options, self._problem = options, ("", "")
        self._show()
        self._try()

    def _show(self) -> None:
        self.form.show_value(self.options, problem=self._problem)
        self._show_table()

    def _show_table(self) -> None:
        if self._sample is None:
            return
        first = (self.options.header_row or 0) if self._custom else 0
        rows, table, top = self._sample.head[first:], self.preview, int(self._custom)
        width = min(len(self._names()) if self._custom else max(map(len, rows), default=0), _MOST_COLUMNS)
        table.setRowCount(0)
        table.setRowCount(top + len(rows))
        table.setColumnCount(width)
        table.setVerticalHeaderLabels(["Series"] * top + [str(first + 1 + at) for at in range(len(rows))])
        for line, cells in enumerate(rows):
            for at, cell in enumerate(cells[:width]):
                table.setItem(top + line, at, QTableWidgetItem(cell[:60]))
        if self._custom:
            self._show_roles(self._names()[:width])

    def _show_roles(self, names: list[str]) -> None:
        self.preview.setHorizontalHeaderLabels(names)
        options, assigned = self.options, assignments(self.options)
        taken = {options.time_column: "Time", options.hour_column: "Hour", options.location_column: "Location"}
        if options.time_column and not options.hour_column:
            taken |= {names[at]: "Part of the day" for at in grid_columns(names)}
        self.roles = [Combo() for _ in names]
        for at, (name, combo) in enumerate(zip(names, self.roles, strict=True)):
            combo.offer({None: taken[name]} if name in taken else _roles(name, assigned.get(name)), assigned.get(name))
            combo.setEnabled(name not in taken)
            combo.setAccessibleName(f"Series in {name}")
            combo.currentIndexChanged.connect(partial(self._assign, names))
            self.preview.setCellWidget(0, at, combo)

    def _assign(self, names: list[str], _index: int) -> None:
        pairs = zip(names, (combo.chosen() for combo in self.roles), strict=True)
        self.options = self.options.changed(columns=tuple(f"{name}={kind}" for name, kind in pairs if kind))
        self._try()
