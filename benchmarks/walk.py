"""From two ERCOT archives to a PDF, by real clicks: how many they are, and the longest stall of each step.

It runs whichever `caesgui` Python finds, so that it can try an installed one. Give `dark` for that theme, and a folder
for a picture of each step.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from common import open_window, shared, spin_until
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLineEdit, QWidget

ARCHIVES = ("NP4-180-ER_DAMLZHBSPP_2016.zip", "NP4-181-ER_DAMASMCPC_2016.zip")
LEFT = Qt.MouseButton.LeftButton


class Walk:
    def __init__(self, theme: str, folder: Path) -> None:
        self.window, self.folder, self.clicks, self.stalls = open_window(), folder, 0, list[float]()
        self.window.use_theme(theme)
        self.window.solving.warm()
        spin_until(lambda: not self.window.solving.live.is_loading and not self.window.solving.drafting.is_loading)

    def click(self, widget: QWidget, at: QPoint | None = None) -> None:
        assert widget.isVisible() and widget.isEnabled()
        self.clicks += 1
        QTest.mouseClick(widget, LEFT, pos=at or widget.rect().center())

    def tab(self, at: int) -> None:
        bar = self.window.centre.scenario_view.tabs.tabBar()
        self.click(bar, bar.tabRect(at).center())

    def drop(self) -> None:
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(shared(f"formats/ercot/{name}"))) for name in ARCHIVES])
        how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(300, 300), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *how))

    def type(self, text: str) -> None:
        for at, letter in enumerate(text):
            QTimer.singleShot(100 * at, lambda letter=letter: QTest.keyClicks(self.window.focusWidget(), letter))

    def export(self) -> None:
        def answer() -> None:
            dialog = QApplication.activeModalWidget()
            if name := dialog.findChild(QLineEdit, "fileNameEdit"):
                name.setText(str(self.folder / "report.pdf"))
            else:
                QTimer.singleShot(1000, answer)
            self.click(dialog.findChild(QDialogButtonBox).buttons()[0])

        (self.folder / "report.pdf").unlink(missing_ok=True)
        QTimer.singleShot(1000, answer)
        self.click(self.window.menus.toolbar.widgetForAction(self.window.menus.actions["export"]))

    def step(self, name: str, do: Callable[[], object]) -> None:
        """It ends when the window has been at rest for a moment."""
        window, began = self.window, time.perf_counter()
        busy = [began]

        def is_over() -> bool:
            if window.jobs.running or window.solving.live.busy or QApplication.activeModalWidget():
                busy[0] = time.perf_counter()
            return time.perf_counter() > busy[0] + 1.2

        QTimer.singleShot(5, do)
        self.stalls.append(spin_until(is_over))
        print(f"{name}: {busy[0] - began:.1f} s, longest stall {1000 * self.stalls[-1]:.0f} ms", flush=True)
        window.grab().save(str(self.folder / f"{len(self.stalls)}.png"))


def main(theme: str = "light", folder: str = "") -> None:
    walk = Walk(theme, Path(folder or tempfile.mkdtemp()).resolve())
    walk.folder.mkdir(parents=True, exist_ok=True)
    window, form = walk.window, walk.window.inspector.scenario_form
    walk.step("Drop the files", walk.drop)
    walk.step("Value a plant here", lambda: walk.click(window.centre.data_view.go_on))
    walk.step("The ladder's tab", lambda: walk.tab(3))
    walk.step("Solve the ladder", lambda: walk.click(window.centre.scenario_view.ladder.banner.button))
    walk.step("Break-even", lambda: walk.tab(2))
    walk.step("Open Debt", lambda: walk.click(form.groups["Debt"].fold))
    walk.step("Type a loan", lambda: (walk.click(form.sections["debt"].editor("rate").line), walk.type("6.5\r\t10\r")))
    assert window.session.setup(window.centre.subject).scenario.debt.years == 10
    walk.step("Export", walk.export)
    assert (walk.folder / "report.pdf").read_bytes().startswith(b"%PDF")
    print(f"{walk.clicks} clicks; longest stall {1000 * max(walk.stalls):.0f} ms; the report is in {walk.folder}")
    window.files.may_leave = lambda: True
    window.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
