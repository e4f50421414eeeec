import numpy as np
import pytest
from PySide6.QtGui import QFontMetrics

from caesgui.ui.charts.canvas import Scale


@pytest.mark.parametrize(("pixels", "ticks"), [(30, [0, 5000]), (120, [0, 2000, 4000, 6000, 8000])])
def test_axis_has_a_scale_however_short(qapp, pixels, ticks):
    assert list(Scale("left").tickValues(-400, 8400, pixels)[0][1]) == ticks


def test_label_stays_centred_when_its_text_changes(qapp):
    scale = Scale("left")
    scale.paint_in("MW", dark=False)
    scale.resize(66, 200)
    scale.paint_in("A much longer label", dark=False)
    assert scale.label.mapRectToParent(scale.label.boundingRect()).center().y() == pytest.approx(100, abs=1)


@pytest.mark.parametrize("pixels", [500, 680, 900])
def test_days_keep_clear_of_the_months_names(qapp, pixels):
    scale, hours = Scale("bottom"), 70 * 24
    scale.show_as(clock=(np.array([1724889600]), np.array([0])))  # from 29 August 2024
    ticks = sorted(scale.tickValues(0, hours, pixels)[0][1])
    room = QFontMetrics(scale.font()).horizontalAdvance("30 Sep")
    assert len(ticks) > 1 and np.diff(ticks).min() * pixels / hours > room - 1
