"""A number with a slider below it."""

import math
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from caesgui.ui.forms.editors import LineEditor, value_text


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class SliderEditor(LineEditor):
    """The slider has the field's usual range; for a value outside it, a range around that value."""

    def build(self) -> None:
        super().build()
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.slider.setAccessibleName(self.field.label)
        self.slider.setFixedHeight(16)
        self._notch = 0.0
        self.beneath = self.slider
        self.slider.sliderPressed.connect(lambda: setattr(self, "gesture", object()))
        self.slider.sliderReleased.connect(lambda: setattr(self, "gesture", None))
        self.slider.valueChanged.connect(self._slid)

    def _slid(self, position: int) -> None:
        self.line.setText(value_text(position * self._notch, self.field))
        self.flush()

    def show_value(self, value: Any) -> None:
        super().show_value(value)
        if self.slider.isSliderDown():
            return
        assert self.field.slider is not None
        low, high = self.field.slider
        with QSignalBlocker(self.slider):
            usual = low <= value <= high
            if usual or not self._notch or not self.slider.minimum() <= value / self._notch <= self.slider.maximum():
                low, high = (low, high) if usual else (value / 5, value * 3)
                self._notch = 10.0 ** math.floor(math.log10(high / 50)) * (5 if usual else 1)
                self.slider.setRange(max(round(low / self._notch), 1), round(high / self._notch))
            self.slider.setValue(round(value / self._notch))
