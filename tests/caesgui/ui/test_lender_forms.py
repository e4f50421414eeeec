import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from caesgui.project.document import Document, Project
from caesgui.ui.forms.curves_dialog import CurvesDialog
from caesgui.ui.forms.curves_table import COLUMNS
from caesgui.ui.forms.form import Form
from solver.errors import InputError
from solver.finance.contract import Contract
from solver.finance.debt import Debt
from solver.finance.outlook import CurveYear, Outlook
from tests.caesgui.ui.driving import LEFT, User
from tests.paper import setup

CENTRAL = COLUMNS.index(("central", "energy"))


def click(table, row, column):
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(row, column)).center())


def press(widget, keys):
    QTest.keySequence(widget, QKeySequence(keys))


def type_in(table, row, column, text):
    click(table, row, column)
    QTest.keyClicks(table, text[0])
    QTest.keyClicks(editor := table.indexWidget(table.currentIndex()), text[1:])
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def paste(widget, text):
    QApplication.clipboard().setText(text)
    press(widget, "Ctrl+V")


def ok(dialog):
    QTest.mouseClick(dialog.buttons.buttons()[0], LEFT)


def energies(curves):
    return {case: {each.year: each.energy for each in curve} for case, curve in curves.items()}


@pytest.fixture
def alone(app, qtbot):
    """Shows one widget, with no main window, and gives its user."""
    users = []

    def alone(widget):
        qtbot.addWidget(widget)
        widget.show()
        users.append(User(qtbot, widget))
        return users[-1]

    yield alone
    for user in users:
        user.leave()


class Edited(Form):
    def __init__(self, value):
        super().__init__(type(value), self.commit, lambda _field: {})
        self.value = value
        self.show_value(value, "EUR")

    def commit(self, changes, _text, _gesture):
        self.value = self.value.changed(**changes)
        self.show_value(self.value, "EUR")

    @property
    def shown(self):
        return [key for key in type(self.value).model_fields if self.editor(key).isVisible()]


def test_curves_are_typed_and_pasted_and_a_wrong_cell_keeps_the_dialog_open(alone):
    user = alone(dialog := CurvesDialog(None, {}, "USD"))
    table = dialog.table
    paste(table, "".join(f"{2030 + at}\r\n" for at in range(30)))
    click(table, 0, CENTRAL)
    paste(table, "$40.50\t150%\n\t\n52\t\n")
    type_in(table, 0, 1, "30")
    user.will("Keep editing")
    press(table, "Esc")
    assert table.rowCount() == 31 and table.currentRow() == 1 and dialog.isVisible()
    ok(dialog)
    assert dialog.isVisible() and (table.currentRow(), table.currentColumn()) == (0, 2)
    assert dialog.banner.message.text().startswith("Low spread in 2030: The spread factor is blank")
    click(table, 0, 1)
    press(table, "Del")
    type_in(table, 2, CENTRAL + 1, "2,4")
    type_in(table, 2, 0, "2029")
    assert dialog.banner.message.text().startswith("Year in row 3: 2029 follows 2030")
    press(table, "Ctrl+Z")
    click(table, 0, len(COLUMNS) - 1)
    paste(table, "1\t2")
    assert "there is room for 1" in dialog.banner.message.text()
    ok(dialog)
    assert not dialog.isVisible()
    assert dialog.curves == {
        "central": (CurveYear(year=2030, energy=40.5, spread=1.5), CurveYear(year=2032, energy=52, spread=2.4))
    }


def test_a_table_with_headings_replaces_only_its_own_cases_and_a_copy_pastes_back(alone, tmp_path):
    user = alone(dialog := CurvesDialog(None, {}, "EUR"))
    table = dialog.table
    paste(table, "2030\t40\n2035\t52\n")
    paste(table, "Year\tHigh (€/MWh)\n2032\t60\n")
    assert dialog.banner.message.text() == "Read 2032; high. Kept as before: central."
    paste(table, "Year\tHigh ($/MWh)\n2032\t99\n")
    assert "not in EUR" in dialog.banner.message.text()
    (tmp_path / "a.csv").write_text("Year;Energy;Gas\n2030;30,5;3\n")
    user.will(tmp_path / "a.csv", "Low")
    user.click(dialog.import_button)
    assert energies(dialog.curves) == {"low": {2030: 30.5}, "central": {2030: 40, 2035: 52}, "high": {2032: 60}}
    before = dialog.curves
    for keys in ("Ctrl+A", "Ctrl+C", "Del"):
        press(table, keys)
    assert dialog.curves == {}
    press(table, "Ctrl+V")
    assert dialog.curves == before


def test_a_field_that_does_not_count_is_hidden_unless_it_holds_a_value_or_an_error(alone):
    user = alone(form := Edited(Contract()))
    assert form.shown == ["kind"] and not form.fold.isVisible()
    user.choose("kind", "Toll", form)
    assert form.shown == ["kind", "per_kw_year", "share", "years", "escalation"]
    user.type("years", "7", form=form)
    user.type("share", "150", form=form)
    user.choose("kind", "None: merchant", form)
    assert form.shown == ["kind", "share", "years"]
    user.type("years", "", form=form)
    assert form.value.years is None and form.shown == ["kind", "share"]


def test_a_rate_turns_the_loan_on_and_whole_years_are_asked_for(alone):
    user = alone(form := Edited(Debt()))
    user.type("rate", "6.5", form=form)
    user.type("years", "7.5", form=form)
    assert "whole number" in form.error_at("years")
    user.type("years", "7", form=form)
    assert form.value == Debt(rate=0.065, years=7)


def test_revenues_are_pasted_from_a_row_or_a_column_and_edited_by_year(alone):
    user = alone(form := Edited(Outlook(basis="own")))
    editor = form.editor(key := "revenue_per_kw_year")

    def pasted(text):
        editor.line.selectAll()
        paste(editor.line, text)
        QTest.keyClick(editor.line, Qt.Key.Key_Return)
        return form.error_at(key) or form.value.revenue_per_kw_year

    assert pasted("80,5\r\n1 200\r\n€90\r\n") == (80.5, 1200, 90) and editor.count.text() == "3 years"
    assert pasted("80\t1,200").startswith("Year 2: '1,200' could be read two ways")
    assert pasted("80,5\t1.200").startswith("Year 2: '1.200' could be read two ways")
    assert pasted("2030\t80\n2031\t90").startswith("Several rows and columns")
    assert pasted("80\n\n90").startswith("Year 2: It is blank")

    def mend(dialog):
        click(dialog.table, 3, 0)
        paste(dialog.table, "\t".join(map(str, range(37))))
        ok(dialog)
        assert dialog.isVisible() and dialog.table.currentRow() == 1
        type_in(dialog.table, 1, 0, "85")
        ok(dialog)

    user.will(mend)
    user.click(editor.button)
    assert form.value.revenue_per_kw_year == (80, 85, 90, *range(37)) and not form.refusal


def test_an_event_is_typed_cell_by_cell_with_no_cap(alone):
    user = alone(form := Edited(Outlook()))
    table = user.editor("events", form).table
    assert table.horizontalHeaderItem(3).text() == "Cap\n€/kW"
    type_in(table, 0, 0, "2021-02-13")
    assert form.error_at("events").startswith("Row 1, Last day: A value is needed")
    type_in(table, 0, 1, "2021-02-19")
    type_in(table, 0, 2, "25")
    assert [(each.name, each.weight, each.cap_per_kw) for each in form.value.events] == [
        ("2021-02-13 to 2021-02-19", 0.25, None)
    ]


def test_the_curves_are_one_line_and_one_edit_in_the_window(user):
    session, inspector = user.window.session, user.window.inspector
    project, own = Project().with_setup(setup(outlook={"basis": "forward"}))
    session.replace(Document(project), None)
    session.select(own)
    editor = inspector.reveal("outlook.high_curve")
    inspector.refresh(InputError("There is none.", key="outlook.low_curve"))
    assert inspector.forms["outlook"].error_at("curve") == "There is none."

    def enter(dialog):
        paste(dialog.table, "Year\tLow\tBase\tHigh\n2030\t30\t40\t60\n2050\t35\t52\t90\n")
        ok(dialog)

    user.will(enter)
    user.click(editor.button)
    assert editor.summary.text() == "2030 to 2050; low, central, high"
    assert energies(user.setup.scenario.outlook.curves)["high"] == {2030: 60, 2050: 90}
    user.press("Ctrl+Z")
    assert user.setup.scenario.outlook == Outlook(basis="forward")
    user.type("outlook.first_year", "2031")
    assert user.setup.scenario.outlook.first_year == 2031
