"""The application's style and palette, from a theme."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from mmal_desktop.charts.theme import DARK, LIGHT, Theme
from mmal_desktop.ui.text import MUTED_ROLE, WARNING_ROLE

_Role = QPalette.ColorRole


def system_theme() -> Theme:
    return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT


def apply_theme(theme: Theme) -> None:
    """Fusion is the one style that takes a whole palette on every system."""
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(_palette(theme))


def _palette(theme: Theme) -> QPalette:
    window = _blend(theme.background, theme.text, 0.04)
    palette = QPalette(_blend(theme.background, theme.neutral, 0.22), window)
    colours = {
        _Role.Base: theme.background,
        _Role.AlternateBase: window,
        _Role.ToolTipBase: theme.background,
        _Role.Mid: theme.grid,
        _Role.Highlight: theme.accent,
        _Role.Accent: theme.accent,
        _Role.Link: theme.accent,
        _Role.HighlightedText: theme.background,
        _Role.ToolTipText: theme.text,
        MUTED_ROLE: theme.muted,
        WARNING_ROLE: theme.warning,
    }
    for role, colour in colours.items():
        palette.setColor(role, QColor(colour))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(role, QColor(theme.text))
        palette.setColor(QPalette.ColorGroup.Disabled, role, _blend(theme.background, theme.text, 0.4))
    return palette


def _blend(base: str, other: str, share: float) -> QColor:
    a, b = QColor(base), QColor(other)
    pairs = (a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue())
    red, green, blue = (round(start + (end - start) * share) for start, end in pairs)
    return QColor(red, green, blue)
