"""Using the window as a person does: by clicks and keys."""

import traceback

import psutil
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from caesgui.project.document import Document, Project

LEFT = Qt.MouseButton.LeftButton


def living_children():
    """On Windows an environment's Python is a launcher, whose own child ends a moment after it."""
    return psutil.wait_procs(psutil.Process().children(recursive=True), timeout=2)[1]


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.told = []  # the text of every message box
        self.surprises = []
        self._answers = []
        self._watch = QTimer(interval=10)
        self._watch.timeout.connect(self._answer)
        self._watch.start()

    def will(self, *answers):
        """Answers to the next dialogs: a button's text, a path, or a function that is given the dialog."""
        self._answers += answers

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.inherits("QProgressDialog") or dialog.property("answering"):
            return
        dialog.setProperty("answering", True)
        if isinstance(dialog, QMessageBox):
            self.told.append(dialog.text())
        # From a timer of its own, so that this one can answer a dialog that the answer opens.
        QTimer.singleShot(0, lambda: self._give(dialog))

    def _give(self, dialog):
        try:
            assert self._answers, f"unexpected dialog: {self.told[-1:] or dialog.windowTitle()}"
            answer = self._answers.pop(0)
            if callable(answer):
                answer(dialog)
            elif isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
                dialog.accept()
            else:
                self.click(next(button for button in dialog.buttons() if button.text() == answer))
        except Exception:
            self.surprises.append(traceback.format_exc())
            dialog.reject()

    def leave(self):
        self._watch.stop()
        assert not self.surprises, self.surprises[0]
        assert not self._answers, "a dialog that was expected never came"

    def click(self, widget):
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))

    def press(self, keys):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        QTest.keySequence(self.window.focusWidget() or self.window, QKeySequence(keys))

    def menu(self, key):
        action = self.window.menus.actions[key]
        assert action.isEnabled()
        action.trigger()

    def editor(self, path, form=None):
        name, _, key = path.rpartition(".")
        form = form or self.window.inspector.forms[name]
        if not form.editor(key).isVisible():
            self.click(form.group_of(key).fold)
        return form.editor(key)

    def type(self, path, text, enter=True, form=None):
        line = self.editor(path, form).line
        line.setFocus()
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Backspace)
        QTest.keyClicks(line, text) if text.isascii() else line.insert(text)
        if enter:
            QTest.keyClick(line, Qt.Key.Key_Return)

    def choose(self, path, text, form=None):
        combo = self.editor(path, form).combo
        wanted = combo.findText(text)
        assert wanted >= 0, [combo.itemText(at) for at in range(combo.count())]
        combo.showPopup()
        combo.view().setCurrentIndex(combo.model().index(wanted, 0))
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)
        assert combo.currentText() == text

    def tick(self, path, *keys):
        for key in keys:
            self.click(self.editor(path).boxes[key])

    def select(self, group, name):
        tree = self.window.tree
        item = tree.items_by_id[self.window.session.project.named(group, name, "")]
        tree.scrollToItem(item)
        tree.setFocus()
        QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())

    def tab(self, bar, at):
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(300, 300), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *how))

    def open_first(self):
        """From the overview to the first scenario."""
        self.select("scenarios", next(iter(self.window.session.project.scenarios.values())).name)

    def show(self, setup):
        project, own = Project().with_setup(setup)
        self.window.session.replace(Document(project), None, select=own)
        return own

    def until(self, condition):
        self.qtbot.waitUntil(condition, timeout=150_000)

    def wait(self):
        self.until(
            lambda: (
                not (
                    self.window.jobs.running
                    or self.window.solving.live.busy
                    or self.window.projecting.busy
                    or self.window.centre.overview.busy
                )
            )
        )

    def run(self):
        self.click(self.window.menus.run_button)
        self.wait()

    @property
    def figures(self):
        return [card.value.text() for card in self.window.centre.scenario_view.headline.cards if not card.isHidden()]

    @property
    def state(self):
        return self.window.solving.standing(self.window.centre.subject).state

    @property
    def setup(self):
        return self.window.session.setup(self.window.centre.subject)
