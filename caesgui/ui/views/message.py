"""What an empty view says: what to do next."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from caesgui.ui.widgets import button, column, label, row


class Message(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.words = label(wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._action: Callable[[], object] | None = None
        self.button = button("", lambda: self._action and self._action(), "primary")
        self.setLayout(column(None, self.words, row(None, self.button, None), None, margin=40, spacing=14))

    def tell(self, text: str, action: tuple[str, Callable[[], object]] | None = None) -> None:
        self.words.setText(text)
        self._action = action[1] if action else None
        self.button.setText(action[0] if action else "")
        self.button.setVisible(action is not None)
