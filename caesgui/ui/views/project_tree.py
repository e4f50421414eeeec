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
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Project")
        self.setMinimumWidth(150)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setEditTriggers(QTreeWidget.EditTrigger.DoubleClicked)
        self.overview = QTreeWidgetItem(self, ["Overview"])
        self._groups = {group: QTreeWidgetItem(self, [title]) for group, title in GROUPS.items()}
        for heading in (self.overview, *self._groups.values()):
            font = heading.font(0)
            font.setBold(True)
            heading.setFont(0, font)
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.overview.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
        self.currentItemChanged.connect(self._choose)
        self.itemChanged.connect(lambda item: self.renamed.emit(item.data(0, _ID), item.text(0)))
        self.itemDelegate().closeEditor.connect(self.refresh, Qt.ConnectionType.QueuedConnection)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (item is self.overview or item.data(0, _ID)):
            self._session.select(item.data(0, _ID))

    def refresh(self) -> None:
        project = self._session.project
        with QSignalBlocker(self):
            for group, heading in self._groups.items():
                self._arrange(heading, list(project.group(group)))
            for item_id, item in self.items_by_id.items():
                if self.itemWidget(item, 0):  # it is being renamed, and any change would reset what has been typed
                    continue
                name, font, current = project.item(item_id).name, item.font(0), self._is_current(item_id)
                font.setItalic(not current)
                item.setFont(0, font)
                item.setText(0, name)
                item.setToolTip(0, tooltip(name, "" if current else "It has no result of its present inputs."))
            selected = self.items_by_id.get(self._session.selected or "", self.overview)
            if not selected.isSelected():
                self.setCurrentItem(selected)

    def _arrange(self, heading: QTreeWidgetItem, ids: list[str]) -> None:
        """Items before the first difference stay, so that an import that lands does not end a renaming."""
        shown = [heading.child(at).data(0, _ID) for at in range(heading.childCount())]
        while shown != ids[: len(shown)]:
            del self.items_by_id[shown.pop()]
            heading.takeChild(len(shown))
        for item_id in ids[len(shown) :]:
            item = self.items_by_id[item_id] = QTreeWidgetItem(heading)
            item.setData(0, _ID, item_id)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            heading.setExpanded(True)

    def rename_selected(self) -> None:
        if self._session.selected:
            self.editItem(self.items_by_id[self._session.selected])
