"""The status bar: progress, time left and Cancel."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from caesgui.ui.controllers.scenario_runs import ScenarioRuns
from caesgui.ui.jobs import Jobs
from caesgui.ui.widgets import button, holding, label, row


class Status(QStatusBar):
    def __init__(self, jobs: Jobs, solving: ScenarioRuns, cancel: Callable[[], object]) -> None:
        super().__init__()
        self._jobs, self._live = jobs, solving.live
        self.words, self.bar, self.cancel = label(), QProgressBar(), button("Cancel", cancel)
        self.bar.setFixedSize(180, 14)
        self.bar.setTextVisible(False)
        self._busy = holding(row(None, self.words, self.bar, self.cancel))
        self.addPermanentWidget(self._busy)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._refresh)
        jobs.changed.connect(self._refresh)
        solving.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        jobs = list(self._jobs.running.values())
        self._busy.setVisible(bool(jobs) or self._live.is_slow)
        if not jobs:
            self.words.setText("Preparing the fast engine" if self._live.is_loading else "Solving")
            self.bar.setRange(0, 0)
            self._timer.start() if self._live.is_slow else self._timer.stop()
            return
        self._timer.start()
        job, (done, expected) = jobs[-1], jobs[-1].progress
        self.bar.setRange(0, expected if done else 0)
        self.bar.setValue(done)
        parts = [job.label[:80], *[f"{100 * done // max(expected, 1)}%"] * bool(done)]
        if (left := job.seconds_left) is not None:
            parts.append(f"about {max(round(left), 1)} s left" if left < 90 else f"about {round(left / 60)} min left")
        if len(jobs) > 1:
            parts.append(f"and {len(jobs) - 1} more")
        self.words.setText(", ".join(parts))
