"""The datasheet, the cavern and the sources, by clicks and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def plant_of(user):
    (item,) = user.window.session.project.plants.values()
    return item.plant


def fill(edits, *texts):
    for edit, text in zip(edits, texts, strict=True):
        edit.selectAll()
        QTest.keyClicks(edit, text)


def test_datasheet_is_refused_then_drawn_then_one_edit(user):
    user.menu("plant:conventional-caes")
    before = plant_of(user)

    def enter(dialog):
        ok = dialog.buttons.buttons()[0]
        QTest.keyClick(dialog.basis, Qt.Key.Key_Down)
        fill(dialog.fuel.loads, "80", "40")
        fill(dialog.fuel.figures, "5200", "4200")
        assert "Fuel: By these figures part load" in dialog.banner.message.text() and not ok.isEnabled()
        fill(dialog.fuel.figures, "4200", "5200")
        assert dialog.charts[0].chart.layers[1].y == pytest.approx([4200, 5200])
        assert dialog.outcome["Heat rate"].text() == "4,000 kJ/kWh LHV"
        fill(dialog.expander.figures, "0.7", "0.77")
        user.click(ok)

    user.will(enter)
    user.click(user.window.inspector.plant_tools.datasheet)
    fuel = {"heat_rate_kj_per_kwh": 4000, "heat_rate_basis": "lhv", "no_load_fuel_fraction": 0.2}
    assert plant_of(user) == before.changed(**fuel, energy_ratio=0.7, no_load_store_fraction=0.1)
    assert user.editor("plant.no_load_fuel_fraction").line.text() == "20"
    user.menu("undo")
    assert plant_of(user) == before


def test_cavern_sets_the_hours_which_are_then_no_longer_the_presets(user):
    user.menu("plant:mcintosh")
    tools = user.window.inspector.plant_tools
    assert tools.assumed.isVisible() and "Charge power" in tools.assumed.text()

    def enter(dialog):
        ok = dialog.buttons.buttons()[0]
        for key, text in (("volume", "86115"), ("highest_pressure", "70"), ("celsius", "26.85"), ("air_use", "5")):
            user.type(key, text, form=dialog.form)
        user.click(ok)
        assert dialog.isVisible() and "'Lowest pressure' is needed" in dialog.detail.text()
        user.type("lowest_pressure", "80", form=dialog.form)
        assert "not below" in dialog.form.error_at("lowest_pressure")
        user.type("lowest_pressure", "37", form=dialog.form)
        user.type("volume", "a lot", form=dialog.form)
        assert dialog.hours.text() == "–"
        user.type("volume", "86115", form=dialog.form)
        user.choose("walls", "Keeps its temperature", dialog.form)
        assert dialog.hours.text() == "6 hours" and "660 MWh" in dialog.detail.text()
        user.click(ok)

    def read(dialog):
        table = dialog.table
        sources = {table.item(at, 0).text(): table.item(at, 3).text() for at in range(table.rowCount())}
        assert sources["Storage"] == "Given" and sources["Start time"].startswith("PowerSouth")
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    user.will(enter, read)
    user.click(tools.cavern)
    assert plant_of(user).storage_hours == 6
    user.click(tools.sources)
