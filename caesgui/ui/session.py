"""The open document: its project, its results, what is selected, and the undo stack."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from caesgui.ladder.ladder_record import Ladder, ladder_key
from caesgui.project.document import Document, Project
from caesgui.project.first_scenario import is_as_chosen
from caesgui.scenarios.scenario import Setup
from caesgui.scenarios.starter import Start
from caesgui.studies.study import Outcome
from caesgui.ui.widgets import literal
from solver.analysis.projection import Projection
from solver.analysis.valuation import Valuation
from solver.checks.findings.finding import Finding
from solver.errors import CaesError, InputError


class Opened(NamedTuple):
    """A document with its scenarios' cases built: that reads their prices, and so is for a background thread."""

    document: Document
    setups: dict[str, Setup]

    @staticmethod
    def of(document: Document) -> Opened:
        setups = {}
        for own in document.project.scenarios:
            with suppress(CaesError):  # the scenario says so when it is shown
                setups[own] = document.project.setup(own)
                case, kept = setups[own].case, document.valuations.get(own)
                if kept and kept.current_for(case):
                    _ = kept.result.findings
        return Opened(document, setups)


class _Edit(QUndoCommand):
    """Edits with the same `gesture`, such as one drag of a slider, are undone as one."""

    def __init__(self, session: Session, text: str, after: Project, select: str | None, gesture: object) -> None:
        super().__init__(literal(text))
        self._session = session
        self._before = (session.project, session.selected)
        self._after = (after, select)
        self._gesture = gesture

    def redo(self) -> None:
        self._session.become(*self._after)

    def undo(self) -> None:
        self._session.become(*self._before)

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True


class Session(QObject):
    changed = Signal()  # the project, the selection or a result
    replaced = Signal()  # another document took its place

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo = QUndoStack(self)
        self.project = Project()
        self.path: Path | None = None
        self.selected: str | None = None
        self.started = False  # false while the start page is all there is
        # Results outlive the deletion of their item, so that undo brings them back; only saving drops them.
        self.valuations: dict[str, Valuation] = {}
        self.outcomes: dict[str, Outcome] = {}
        self.ladders: dict[str, Ladder] = {}
        self.projections: dict[str, Projection] = {}
        self.dropped: dict[str, Finding] = {}  # why an item has lost its stored result, until it has a new one
        self._new_results = False
        self._setups: dict[str, Setup] = {}
        self._starts: dict[str, list[Start]] = {}  # all that was ever chosen for a scenario, since undo may go back

    @property
    def document(self) -> Document:
        return Document(
            self.project,
            dict(self.valuations),
            dict(self.outcomes),
            ladders=dict(self.ladders),
            projections=dict(self.projections),
        )

    @property
    def modified(self) -> bool:
        return self._new_results or not self.undo.isClean()

    def replace(
        self, opened: Document | Opened, path: Path | None, unsaved: bool = False, select: str | None = None
    ) -> None:
        """With scenarios, it opens on their overview."""
        document, self._setups = opened if isinstance(opened, Opened) else (opened, {})
        self.path, self.started, self._new_results, self._starts = path, True, unsaved, {}
        self.project, self.valuations = document.project, dict(document.valuations)
        self.outcomes, self.dropped = dict(document.outcomes), dict(document.dropped)
        self.ladders, self.projections = dict(document.ladders), dict(document.projections)
        self.undo.clear()
        self.replaced.emit()
        project = document.project
        self.become(project, select if project.scenarios else next(iter((*project.data, *project.plants)), None))

    def saved(self, path: Path, document: Document) -> None:
        """A job may have landed while `document` was being written."""
        self.path, self._new_results = path, document != self.document
        self.undo.setClean()
        self.changed.emit()

    def edit(self, text: str, project: Project, select: str | None = None, gesture: object = None) -> None:
        if project != self.project:
            self.started = True
            self.undo.push(_Edit(self, text, project, select or self.selected, gesture))

    def become(self, project: Project, selected: str | None) -> None:
        self.project = project
        self.selected = selected if project.group_of(selected) else None
        self.changed.emit()

    def select(self, item_id: str | None) -> None:
        if item_id != self.selected:
            self.become(self.project, item_id)

    def keep(self, scenario_id: str, valuation: Valuation) -> None:
        self.valuations[scenario_id] = valuation
        self.dropped.pop(scenario_id, None)
        self._new_results = True
        self.changed.emit()

    def keep_outcome(self, study_id: str, outcome: Outcome) -> None:
        self.outcomes[study_id] = outcome
        self.dropped.pop(study_id, None)
        self._new_results = True
        self.changed.emit()

    def keep_ladder(self, scenario_id: str, ladder: Ladder) -> None:
        self.ladders[scenario_id] = ladder
        self.dropped.pop(ladder_key(scenario_id), None)
        self._new_results = True
        self.changed.emit()

    def keep_projection(self, scenario_id: str, projection: Projection) -> None:
        self.projections[scenario_id] = projection
        self._new_results = True
        self.changed.emit()

    def note_start(self, scenario_id: str, start: Start) -> None:
        self._starts.setdefault(scenario_id, []).insert(0, start)

    def start_of(self, scenario_id: str) -> Start | None:
        """What was chosen for the scenario, for as long as the user leaves it so."""
        with suppress(InputError):
            setup = self.setup(scenario_id)
            on_its_data = (
                each for each in self._starts.get(scenario_id, ()) if each.setup.data.series is setup.data.series
            )
            return next((each for each in on_its_data if is_as_chosen(setup, each)), None)
        return None

    def setup(self, scenario_id: str) -> Setup:
        """The same object for as long as the inputs are the same, so that its case is built once."""
        new, old = self.project.setup(scenario_id), self._setups.get(scenario_id)
        if old is None or (old.data, old.plant, old.scenario) != (new.data, new.plant, new.scenario):
            self._setups[scenario_id] = new
        return self._setups[scenario_id]
