"""What the benchmarks share. They read real prices from CAES_SHARED, by default ../shared."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

SHARED = Path(os.environ.get("CAES_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def shared(name: str) -> Path:
    if not (SHARED / name).exists():
        print(f"Skipped: {name} is not in {SHARED}. Set CAES_SHARED to the folder of real prices.")
        sys.exit(0)
    return SHARED / name


def timed(work: Callable[[], Any], repeats: int = 1, clock: Callable[[], float] = time.process_time) -> float:
    """The median seconds that the work takes."""
    seconds = []
    for _ in range(repeats):
        began = clock()
        work()
        seconds.append(clock() - began)
    return sorted(seconds)[len(seconds) // 2]


def open_window(draws_at_once: bool = False) -> Any:
    """The real window, with settings of its own. A whole redraw can be timed only if it `draws_at_once`."""
    os.environ["CAES_STUDIO_HOME"] = str(Path(tempfile.gettempdir()) / "caes-studio-benchmarks")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from caesgui.ui import turns
    from caesgui.ui.application import prepare
    from caesgui.ui.window import MainWindow

    if draws_at_once:
        turns.TURN_SECONDS = float("inf")
    prepare(QApplication.instance() or QApplication([]))
    window = MainWindow()
    window.resize(1366, 730)
    window.show()
    return window


def spin_until(done: Callable[[], Any]) -> float:
    """Run the event loop until `done`. Returns the longest time for which it could not answer."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    ticks = [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return max(later - earlier for earlier, later in zip(ticks, ticks[1:], strict=False))  # noqa: RUF007


def show_setup(window: Any, setup: Any) -> str:
    """Put one scenario in the window, and return its id."""
    from caesgui.project.document import Document, Project

    project, scenario_id = Project().with_setup(setup)
    window.session.replace(Document(project), None, select=scenario_id)
    return scenario_id


def cold_highs(case: Any, repeats: int = 1) -> float:
    """CPU seconds for a new HiGHS to load and solve the case's linear programme, its matrices being ready."""
    import highspy

    from solver.engines.highs import pass_model
    from solver.formulation.programme import Programme
    from solver.schedules.schedule import State

    matrices = Programme(case).matrices(case, State(case.initial_level_mwh))

    def solve() -> None:
        solver = highspy.Highs()
        solver.silent()
        pass_model(solver, matrices)
        solver.run()
        assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal

    return timed(solve, repeats)
