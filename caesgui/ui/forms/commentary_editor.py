"""Writing commentary, a section at a time."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPlainTextEdit, QWidget

from caesgui.project.report_details import nearest_comment
from caesgui.report.plain_text import one_line
from caesgui.ui.widgets import Banner, column, label

_KEY = Qt.ItemDataRole.UserRole


class CommentaryEditor(QWidget):
    """A section that has commentary is in bold."""

    written = Signal(str, str)  # a section's key, and its text

    def __init__(self, commentary: Mapping[str, str]) -> None:
        super().__init__()
        self._texts, self._titles = dict(commentary), dict[str, str]()
        self.sections, self.text = QListWidget(), QPlainTextEdit()
        self.sections.setAccessibleName("Section")
        self.sections.setUniformItemSizes(True)
        self.sections.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sections.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.text.setAccessibleName("Commentary")
        self.text.setPlaceholderText("Your words, printed under this section. An empty line starts a paragraph.")
        self.text.setTabChangesFocus(True)
        self.sections.currentItemChanged.connect(self._show_text)
        self.text.textChanged.connect(self._write)
        self.earlier = Banner()
        self.setLayout(column(label("Commentary", "section"), self.sections, self.earlier, self.text))

    @property
    def _key(self) -> str:
        item = self.sections.currentItem()
        return str(item.data(_KEY)) if item else ""

    def show_sections(self, titles: Mapping[str, str]) -> None:
        if titles == self._titles:
            return
        self._titles, before = dict(titles), self._key
        self.sections.clear()
        for key, title in titles.items():
            item = QListWidgetItem(one_line(title), self.sections)
            item.setData(_KEY, key)
            self._mark(item)
        self.sections.setCurrentRow(list(titles).index(before) if before in titles else 0)

    def _mark(self, item: QListWidgetItem) -> None:
        font = item.font()
        font.setBold(bool(self._texts.get(item.data(_KEY), "").strip()))
        item.setFont(font)

    def _show_text(self, item: QListWidgetItem | None) -> None:
        self.text.blockSignals(True)
        self.text.setPlainText(self._texts.get(item.data(_KEY), "") if item else "")
        self.text.blockSignals(False)
        self._offer_earlier()

    def _offer_earlier(self) -> None:
        text = "" if self.text.toPlainText() else nearest_comment(self._texts, self._key)
        news = "You wrote this section for another choice of scenarios." * bool(text)
        self.earlier.tell(news, "calm", ("Use that text", lambda: self.text.setPlainText(text)))

    def _write(self) -> None:
        self._texts[self._key] = self.text.toPlainText()
        self._mark(self.sections.currentItem())
        self._offer_earlier()
        self.written.emit(self._key, self._texts[self._key])
