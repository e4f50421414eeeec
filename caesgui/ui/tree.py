"""The project, as a tree."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem

from caesgui.project.document import GROUPS
from caesgui.ui.session import Session
from caesgui.ui.widgets import tooltip

_ID = Qt.ItemDataRole.UserRole


class ProjectTree(QTreeWidget):
    renamed = Signal(str, str)

    def __init__(self, session: Session, is_current: Callable[[str], bool]) -> None:
        """Items whose result is absent or not `is_current` are in italics."""
        super().__init__()
        self._session = session
        self._is_current = is_current
        self.items_by_id: dict[str, QTreeWidgetItem] = {}
        self._layout: list[tuple[str, str]] = []
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Project")
        self.setMinimumWidth(150)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setEditTriggers(QTreeWidget.EditTrigger.DoubleClicked)
        self._groups = {group: QTreeWidgetItem(self, [title]) for group, title in GROUPS.items()}
        for heading in self._groups.values():
            font = heading.font(0)
            font.setBold(True)
            heading.setFont(0, font)
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.currentItemChanged.connect(self._choose)
        self.itemChanged.connect(lambda item: self.renamed.emit(item.data(0, _ID), item.text(0)))

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and item.data(0, _ID):
            self._session.select(item.data(0, _ID))

    def refresh(self) -> None:
        project = self._session.project
        layout = [(group, item_id) for group in GROUPS for item_id in project.group(group)]
        with QSignalBlocker(self):
            if layout != self._layout:
                self._layout = layout
                for heading in self._groups.values():
                    heading.takeChildren()
                self.items_by_id = {item_id: self._add(group, item_id) for group, item_id in layout}
                self.expandAll()
            for item_id, item in self.items_by_id.items():
                name, font, current = project.item(item_id).name, item.font(0), self._is_current(item_id)
                font.setItalic(not current)
                item.setFont(0, font)
                item.setText(0, name)
                item.setToolTip(0, tooltip(name, "" if current else "It has not been run with its present inputs."))
            selected = self.items_by_id.get(self._session.selected or "")
            if selected is None:
                self.clearSelection()
            elif not selected.isSelected():
                self.setCurrentItem(selected)

    def _add(self, group: str, item_id: str) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self._groups[group])
        item.setData(0, _ID, item_id)
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        return item

    def rename_selected(self) -> None:
        if self._session.selected:
            self.editItem(self.items_by_id[self._session.selected])
