"""Light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}

# Each role's light and dark colour.
_COLOURS = {
    "window": ("#F3F4F6", "#23272D"),
    "paper": ("#FFFFFF", "#191C21"),
    "stripe": ("#F6F7F9", "#20242A"),
    "button": ("#FAFBFC", "#31363E"),
    "text": ("#1D2229", "#E4E7EB"),
    "muted": ("#5F6773", "#9AA3AF"),
    "disabled": ("#9AA1AB", "#6B7380"),
    "line": ("#D5D9DF", "#3A4049"),
    "accent": ("#0B66A3", "#2F81BD"),
    "error": ("#B3261E", "#FF9B8F"),
    "caution": ("#FFF3D6", "#4A3D1A"),
    "alarm": ("#FDE7E4", "#532824"),
    "calm": ("#E6F1F9", "#1D3547"),
}
_Role = QPalette.ColorRole
_ROLES = {
    "window": (_Role.Window,),
    "paper": (_Role.Base, _Role.ToolTipBase),
    "stripe": (_Role.AlternateBase,),
    "button": (_Role.Button,),
    "text": (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText),
    "disabled": (_Role.PlaceholderText,),
    "accent": (_Role.Highlight, _Role.Link, _Role.Accent),
}
_STYLE = """
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="error"] {{ color: {error}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="section"] {{ font-weight: 600; border-bottom: 1px solid {line}; padding: 6px 0 2px 0; }}
QLabel[role="figure"] {{ font-size: 18pt; font-weight: 600; }}
QLabel[role="title"] {{ font-size: 24pt; font-weight: 600; }}
QLabel:disabled {{ color: {disabled}; }}
QLineEdit[invalid="true"] {{ border: 1px solid {error}; border-radius: 2px; padding: 1px; }}
QFrame[role="card"] {{ background: {paper}; border: 1px solid {line}; border-radius: 6px; }}
QFrame[role="caution"] {{ background: {caution}; border-radius: 4px; }}
QFrame[role="alarm"] {{ background: {alarm}; border-radius: 4px; }}
QFrame[role="calm"] {{ background: {calm}; border-radius: 4px; }}
QWidget[role="paper"] {{ background: {paper}; }}
QAbstractButton[role="primary"] {{
    background: {accent}; color: white; font-weight: 600;
    border: 2px solid {accent}; border-radius: 4px; padding: 3px 14px;
}}
QAbstractButton[role="primary"]:focus {{ border-color: {text}; }}
QAbstractButton[role="primary"]:disabled {{ background: {line}; border-color: {line}; color: {disabled}; }}
QToolButton[role="fold"] {{ color: {muted}; border: 1px solid transparent; }}
QToolButton[role="group"] {{ font-weight: 600; border: 1px solid transparent; border-top-color: {line}; }}
QToolButton[role="group"]:focus, QToolButton[role="fold"]:focus {{ border-color: {accent}; }}
QToolBar {{ border: none; border-bottom: 1px solid {line}; spacing: 4px; padding: 3px; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {disabled}; background: {paper};
}}
QTableView::item {{ padding: 0 6px; }}
QHeaderView::section {{ padding: 2px 7px; }}
QTreeWidget::item {{ padding: 2px 0; }}
"""


def is_dark() -> bool:
    return QApplication.palette().color(_Role.Window).lightness() < 128


def shade(role: str, dark: bool | None = None) -> str:
    return _COLOURS[role][is_dark() if dark is None else dark]


def apply_theme(name: str, window: QWidget) -> None:
    """The style sheet is the window's, and so its dialogs': the application's takes seven times as long to change."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    dark = name == "dark" or (name == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    style = _STYLE.format(**{role: shade(role, dark) for role in _COLOURS})
    if style == window.styleSheet():
        return
    palette = QPalette(QColor(shade("button", dark)), QColor(shade("window", dark)))
    for colour, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, QColor(shade(colour, dark)))
    palette.setColor(_Role.HighlightedText, QColor("white"))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(shade("disabled", dark)))
    app.setPalette(palette)
    window.setStyleSheet(style)
