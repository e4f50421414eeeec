"""The answer, at the top of the centre."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from caesgui.pages.answer import Answer
from caesgui.ui.widgets import column, label, row


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.name, self.value = label(role="muted"), label(role="figure")
        self.unit, self.caption = label(role="muted"), label(role="muted", wrap=True)
        self.unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.unit.setContentsMargins(0, 0, 0, 4)
        layout = column(self.name, row(self.value, self.unit, None), self.caption, spacing=0)
        layout.setContentsMargins(10, 4, 6, 5)
        self.setLayout(layout)


class Headline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cards = [Card() for _ in range(4)]
        self.verdict = label(role="heading", wrap=True)
        cards = row(*self.cards)
        for at in range(len(self.cards)):
            cards.setStretch(at, 1)
        self.setLayout(column(cards, self.verdict, spacing=4))

    def draw(self, answer: Answer, mark: str) -> None:
        """`mark` follows each figure's name; a stale answer is also greyed."""
        self.cards[-1].setVisible(len(answer.figures) == len(self.cards))
        for card, figure in zip(self.cards, answer.figures, strict=False):
            card.name.setText(f"{figure.label} ({mark})" if mark else figure.label)
            card.value.setText(figure.value)
            card.unit.setText(figure.unit)
            card.caption.setText(figure.caption)
        self.verdict.setText(answer.verdict)
        self.setEnabled(mark != "stale")
