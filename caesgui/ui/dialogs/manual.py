"""The manual and About."""

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QApplication, QDialog, QListWidget, QPlainTextEdit, QTextBrowser, QWidget

from caesgui import APP_NAME, __version__
from caesgui.files import resource
from caesgui.jobs.pool import ProcessPool
from caesgui.notices import notices, solver_versions
from caesgui.ui.dialogs.prompts import wait_for
from caesgui.ui.widgets import button, column, label, row

PAGES = (
    "tutorial window importing studies papers reports "
    "model machines products options trading ladder finance outlook lending findings fast-engine validation "
    "command-line python files glossary installing performance architecture"
)


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind == QTextDocument.ResourceType.ImageResource:
            image = QImage(str(resource("docs/images") / QUrl(name).fileName()))
            return image.scaledToWidth(760, Qt.TransformationMode.SmoothTransformation)
        return super().loadResource(kind, name)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{APP_NAME} manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        paths = [resource("docs") / f"{name}.md" for name in PAGES.split()]
        self.contents, self.browser = QListWidget(), _Browser()
        self.contents.addItems([path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in paths])
        self.contents.setFixedWidth(170)
        self.contents.currentRowChanged.connect(lambda at: self.browser.setSource(QUrl.fromLocalFile(paths[at])))
        self.contents.setCurrentRow(0)
        self.setLayout(row(self.contents, self.browser, margin=8))
        self.resize(1020, 660)


class TextDialog(QDialog):
    """A few words above a long text that can be copied."""

    def __init__(self, parent: QWidget | None, words: str, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(APP_NAME)
        self.words, self.text = label(words, wrap=True), QPlainTextEdit(text)
        self.text.setReadOnly(True)
        self.copy = button("Copy", lambda: QApplication.clipboard().setText(text))
        self.setLayout(column(self.words, self.text, row(self.copy, None, button("Close", self.accept)), margin=10))
        self.resize(780, 500)


def about(parent: QWidget) -> None:
    with ProcessPool(1) as pool:
        versions = wait_for(parent, "Asking the solvers…", pool.submit(solver_versions).result)
    dialog = TextDialog(parent, f"{APP_NAME} {__version__}\n{versions}, Qt {qVersion()}", notices())
    dialog.exec()
    dialog.deleteLater()
