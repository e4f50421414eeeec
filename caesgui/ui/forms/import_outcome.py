"""What the import dialog's options would import: a plot of one series, its mean, unit and currency, and the notes."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from caesgui.pages.data_page import data_notes, series_line, series_summary
from caesgui.prices.series import DataSet
from caesgui.ui.charts.chart import ChartWidget
from caesgui.ui.forms.editors import Combo
from caesgui.ui.widgets import column, label, row


class ImportOutcome(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._data: DataSet | None = None
        self.picker, self.summary, self.chart, self.notes = Combo(), label(wrap=True), ChartWidget(), QPlainTextEdit()
        self.picker.setAccessibleName("Series to plot")
        self.picker.setFixedWidth(230)
        self.picker.currentIndexChanged.connect(self._plot)
        self.notes.setReadOnly(True)
        self.notes.setTabChangesFocus(True)
        self.notes.setAccessibleName("How the file is read")
        self.notes.setFixedWidth(300)
        top = row(self.picker, self.summary)
        top.setStretch(1, 1)
        self.setLayout(column(top, row(self.chart, self.notes)))
        self.setFixedHeight(260)
        self.say("Reading…")

    def say(self, text: str) -> None:
        """In place of a plot."""
        self._data = None
        self.summary.setText(text)
        for widget in (self.picker, self.chart, self.notes):
            policy = widget.sizePolicy()
            policy.setRetainSizeWhenHidden(widget is not self.picker)
            widget.setSizePolicy(policy)
            widget.hide()

    def draw(self, data: DataSet, count: int, source: str) -> None:
        """`count` is of all the series, of which `data` may hold only the first; `source` names their sheet."""
        self._data = data
        self.picker.offer({at: each.info.title for at, each in enumerate(data.series)}, self.picker.chosen())
        more = [f"There are {count:,} series; the list has the first {len(data.series):,}."] * (
            count > len(data.series)
        )
        self.notes.setPlainText(
            "\n".join(f"• {note.removeprefix(f'{source}: ')}" for note in (*more, *data_notes(data)))
        )
        for widget in (self.picker, self.chart, self.notes):
            widget.show()
        self._plot()

    def _plot(self) -> None:
        if self._data:
            series = self._data.series[self.picker.chosen()]
            self.summary.setText(series_summary(self._data, series))
            self.chart.draw(series_line(self._data, series))
