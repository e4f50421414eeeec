"""A place for a form's rows: always open, or folded under its title."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from caesgui.ui.widgets import column, holding, literal, styled


class FieldGroup(QWidget):
    """Without a title it does not fold."""

    def __init__(self, title: str = "", role: str = "fold") -> None:
        super().__init__()
        self.title, self._is_forced = title, False
        self.grid = grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(6)
        grid.setVerticalSpacing(3)
        grid.setColumnMinimumWidth(0, 118)
        grid.setColumnMinimumWidth(2, 56)
        grid.setColumnStretch(1, 1)
        self._body = holding(grid)
        self.fold = styled(QToolButton(), role)
        self.fold.setCheckable(True)
        self.fold.setChecked(not title)
        self.fold.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.toggled.connect(self._show)
        self.setLayout(column(self.fold, self._body, spacing=3))
        self.fold.setVisible(bool(title))
        self.tell_count(0)
        self._show()

    def _show(self) -> None:
        is_open = self.fold.isChecked() or self._is_forced
        self.fold.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._body.setVisible(is_open)

    def unfold(self) -> None:
        self.fold.setChecked(True)

    def force_open(self, is_forced: bool) -> None:
        """For a search, after which it is as the user left it."""
        if is_forced != self._is_forced:
            self._is_forced = is_forced
            self._show()

    def tell_count(self, changed: int) -> None:
        """So that no input acts unseen."""
        self.fold.setText(literal(self.title) + f"  ·  {changed} set" * bool(changed))

    def add(self, widget: QWidget) -> None:
        self.grid.addWidget(widget, self.grid.rowCount(), 0, 1, 3)
