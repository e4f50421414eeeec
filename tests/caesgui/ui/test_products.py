"""The rulebook and the table of products, by clicks and keys. All prices here are synthetic."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.ui.forms.product_table import FIELDS, SELL
from tests.caesgui.ui.driving import LEFT
from tests.paper import UNIT, data, setup

ROWS = {field.key: row for row, field in enumerate(FIELDS, 1)}


@pytest.fixture
def scenario(user):
    prices = data([0] * 24, "2024-03-04", spin=2, ecrs=4, zippy=10)
    project, own = Project().with_setup(setup(prices, UNIT, operation={"initial_level_fraction": 1}))
    user.window.session.replace(Document(project), None)
    user.window.session.select(own)
    return user


def cell(dialog, key, field):
    return dialog.table.item(ROWS[field], dialog.table.keys.index(key))


def click(table, item, offset=40):
    table.scrollToItem(item)
    place = table.visualItemRect(item)
    QTest.mouseClick(table.viewport(), LEFT, pos=QPoint(place.left() + offset, place.center().y()))


def type_in(table, item, text):
    click(table, item)
    QTest.keyClick(table, Qt.Key.Key_F2)
    QTest.keyClicks(editor := table.indexWidget(table.currentIndex()), text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def edit_products(user, doing):
    user.will(doing)
    user.click(user.window.inspector.products_button)
    user.wait()


def test_suggested_rulebook_brings_its_products_whose_terms_can_be_overridden(scenario):
    user = scenario
    user.choose("operation.market", "ERCOT (suggested)")
    user.tick("operation.services", "ecrs")
    user.wait()
    assert user.figures[0] == "$17.56"  # 0.5 MW at 4 (1 − 0.5 / 1,750) for 8,784 hours

    def override(dialog):
        assert cell(dialog, "ecrs", "backing_hours").text() == "2"
        type_in(dialog.table, cell(dialog, "ecrs", "backing_hours"), "4")
        assert cell(dialog, "ecrs", "backing_hours").font().bold()
        assert "Given" in [dialog.sources.item(row, 4).text() for row in range(dialog.sources.rowCount())]
        type_in(dialog.table, cell(dialog, "ecrs", "deployed"), "150")
        assert "ecrs, Deployed: 1.5 (150%) is out of range" in dialog.banner.message.text()
        user.click(dialog.buttons.buttons()[0])
        assert dialog.isVisible()
        type_in(dialog.table, cell(dialog, "spin", "market_mw"), "none")
        assert cell(dialog, "spin", "market_mw").text() == "none"
        user.click(dialog.reset_button)
        type_in(dialog.table, cell(dialog, "spin", "cap_mw"), "5")
        QTest.keyClick(dialog.table, Qt.Key.Key_Delete)
        assert cell(dialog, "spin", "cap_mw").text() == "none"
        user.click(dialog.buttons.buttons()[0])

    edit_products(user, override)
    assert user.figures[0] == "$8.78" and list(user.setup.scenario.products) == ["ecrs"]
    user.menu("undo")
    user.wait()
    assert user.figures[0] == "$17.56"


def test_product_is_added_with_terms_by_date_and_saved(scenario, tmp_path):
    user = scenario

    def add(dialog):
        assert dialog.new_key.findText("zippy") >= 0
        QTest.keyClicks(dialog.new_key.lineEdit(), "zippy")
        user.click(dialog.add_button)
        type_in(dialog.table, cell(dialog, "zippy", "label"), "Zip & <go>")
        user.tab(dialog.tabs.tabBar(), 1)
        periods = dialog.form.editor("periods").table
        type_in(periods, periods.item(0, 0), "2024-03-01")
        type_in(periods, periods.item(0, 5), "0.25")
        click(dialog.table, dialog.table.item(SELL, dialog.table.keys.index("spin")), 12)
        user.click(dialog.buttons.buttons()[0])

    edit_products(user, add)
    assert user.figures[0] == "$35.14"  # 0.25 MW at 10 and 0.75 MW at 2
    assert user.editor("operation.services").boxes["zippy"].text() == "Zip && <go>"
    user.will(tmp_path / "a.caes")
    user.menu("save")
    assert list(project_file.load(tmp_path / "a.caes").project.scenarios.values()) == [user.setup.scenario]

    def remove(dialog):
        click(dialog.table, cell(dialog, "zippy", "label"))
        user.click(dialog.reset_button)
        assert "zippy" not in dialog.table.keys
        user.click(dialog.buttons.buttons()[1])

    edit_products(user, remove)
    assert user.setup.scenario.operation.services == ("spin", "zippy")  # it was cancelled


def test_product_that_outlives_its_rulebook_is_named_and_can_be_unticked(scenario):
    user = scenario
    user.choose("operation.market", "ERCOT (suggested)")
    user.tick("operation.services", "ecrs")
    user.choose("operation.market", "None")
    assert "'ecrs' is not a known product" in user.window.inspector.forms["operation"].error_at("services")
    user.tick("operation.services", "ecrs")
    user.wait()
    assert user.figures[0] == "$0.00" and "ecrs" not in user.editor("operation.services").boxes
