"""The application's style and palette, from a theme."""

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from mmal_desktop.charts.sketch import tint
from mmal_desktop.charts.theme import DARK, LIGHT, Theme
from mmal_desktop.ui.text import MUTED_ROLE, WARNING_ROLE

_Role = QPalette.ColorRole

# An icon reads its colour each time it is painted, so changing these two in place recolours every icon.
_INK, _FADED_INK = QColor(LIGHT.text), QColor(LIGHT.neutral)

APPEARANCES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


def theme_for(appearance: str) -> Theme:
    if appearance in ("light", "dark"):
        return DARK if appearance == "dark" else LIGHT
    return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT


def apply_theme(theme: Theme) -> None:
    """Fusion is the one style that takes a whole palette on every system."""
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    palette = _palette(theme)
    _INK.setRgba(palette.color(QPalette.ColorGroup.Active, _Role.Text).rgba())
    _FADED_INK.setRgba(palette.color(QPalette.ColorGroup.Disabled, _Role.Text).rgba())
    QApplication.setPalette(palette)


def themed_icon(name: str) -> QIcon:
    """A Material Design icon in the colour of text, whatever the theme is or becomes."""
    icon: QIcon = qtawesome.icon(f"mdi6.{name}", color=_INK, color_disabled=_FADED_INK)
    return icon


def _palette(theme: Theme) -> QPalette:
    window = QColor(tint(theme.text, theme.background, 0.04))
    palette = QPalette(QColor(tint(theme.neutral, theme.background, 0.22)), window)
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
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(tint(theme.text, theme.background, 0.4)))
    return palette
