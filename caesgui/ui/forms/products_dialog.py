"""Editing a scenario's products, beside the dates and the source of each term."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import (
    QComboBox,
    QPlainTextEdit,
    QTabWidget,
    QWidget,
)

from caesgui.pages.products_page import TERM_COLUMNS, rulebook_notes, term_rows
from caesgui.prices.series import DataSet
from caesgui.rulebooks import listings, rulebook
from caesgui.scenarios.scenario import Scenario, Setup
from caesgui.ui.dialogs.prompts import ok_and_cancel
from caesgui.ui.forms.editors import read_number
from caesgui.ui.forms.form import Form
from caesgui.ui.forms.form_dialog import FormDialog
from caesgui.ui.forms.product_table import SELL, ProductTable
from caesgui.ui.forms.sources_table import SourcesTable
from caesgui.ui.widgets import Banner, Scrolling, button, column, finish_cell, holding, label, literal, row
from solver.errors import CaesError, InputError, located
from solver.fields import specs
from solver.inputs.plant import Plant
from solver.inputs.products import NONE, Product, check_key
from solver.inputs.series_kinds import is_reserve
from solver.inputs.services import SPINNING
from solver.inputs.timelines import ALL_TIME, Span

_HINT = "Grey values are the rulebook's or the defaults. Type over one; Delete brings it back, and 'none' lifts it."


class ProductsDialog(FormDialog):
    """`scenario` has the edits so far."""

    def __init__(self, parent: QWidget, scenario: Scenario, plant: Plant | None, data: DataSet | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Products of {scenario.name}")
        self.scenario, self._plant, self._data = scenario, plant, data
        self._span: Span = ALL_TIME
        self._refusal = ""
        self.banner, self.table = Banner(), ProductTable()
        self.new_key = QComboBox(editable=True)
        self.new_key.setMinimumWidth(180)
        self.new_key.setAccessibleName("Key of a new product")
        self.add_button, self.reset_button = button("Add product", self._add), button("", self._reset)
        self.form = Form(Product, self._commit_periods, lambda _field: {}, only=["periods"])
        self.sources, self.about = SourcesTable(TERM_COLUMNS), QPlainTextEdit(readOnly=True)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.sources, "")
        self.tabs.addTab(Scrolling(holding(column(self.form, None, margin=6))), "Your terms by date")
        self.tabs.addTab(self.about, "About the rulebook")
        self.tabs.setFixedHeight(205)
        self.buttons = ok_and_cancel(self, "OK")
        tools = row(label("New key"), self.new_key, self.add_button, self.reset_button, None, self.buttons)
        self.setLayout(column(self.banner, label(_HINT, "muted"), self.table, self.tabs, tools, margin=10))
        self.resize(1040, 700)
        self.table.typed.connect(lambda key, field, text: self._try(lambda: self._typed(key, field, text)))
        self.table.ticked.connect(lambda key, on: self._try(lambda: self._sell(key, on)))
        self.table.currentCellChanged.connect(self._moved)
        self._show()
        self.table.setCurrentCell(SELL, 0)
        self.table.setFocus()

    def accept(self) -> None:
        """The first OK after a refused value keeps the dialog open, so that the reason is seen."""
        finish_cell(self.table)
        refused, self._refusal = self._refusal, ""
        if not refused:
            super().accept()

    def _try(self, edit: Callable[[], None]) -> None:
        self._refusal = ""
        try:
            edit()
        except InputError as error:
            self._refusal = ": ".join(filter(None, (error.place, error.advice)))
        self._show()

    def _change(self, key: str, changes: dict[str, Any]) -> None:
        products = dict(self.scenario.products)
        products[key] = products.get(key, Product()).changed(**changes)
        if products[key] == Product() and self._is_listed(key):
            del products[key]
        self.scenario = self.scenario.changed(products=products)

    def _is_listed(self, key: str) -> bool:
        """Whether the product is known without the user's entry."""
        return key in self.scenario.changed(products={}).product_list(None, None).keys

    def _typed(self, key: str, name: str, text: str) -> None:
        field = specs(Product)[name]
        is_number = field.kind is float and text.casefold() not in ("", NONE)
        with located(f"{key}, {field.label}"):
            self._change(key, {name: read_number(text, field.percent) if is_number else text or None})

    def _commit_periods(self, changes: dict[str, Any], _text: str, _gesture: object) -> None:
        if key := self.table.current_key:
            self._change(key, changes)
            self._show()

    def _sell(self, key: str, on: bool) -> None:
        operation = self.scenario.operation
        services = [each for each in operation.services if each != key] + [key] * on
        self.scenario = self.scenario.changed(operation=operation.changed(services=services))

    def _add(self) -> None:
        key = self.new_key.currentText().strip()

        def add() -> None:
            check_key(key)
            if key in self.table.keys:
                raise InputError(f"There is already a product '{key}'.", "Edit its column, or give another key.")
            if not self._is_listed(key):
                self._change(key, {"kind": SPINNING})
            self._sell(key, True)

        self._try(add)
        if key in self.table.keys:
            self.table.setCurrentCell(SELL + 1, self.table.keys.index(key))
            self.table.setFocus()

    def _reset(self) -> None:
        def reset() -> None:
            key = self.table.current_key or ""
            if not self._is_listed(key):
                self._sell(key, False)
            others = {own: each for own, each in self.scenario.products.items() if own != key}
            self.scenario = self.scenario.changed(products=others)

        self._try(reset)

    def _renew(self) -> None:
        self.scenario = self.scenario.changed(rulebook=rulebook(self.scenario.operation.market or ""))
        self._show()

    def _problem(self) -> str:
        """What would stop a run, if it lies with the products."""
        try:
            if self._plant and self._data:
                self._span = Setup(self._data, self._plant, self.scenario).case.market.span
        except CaesError as error:
            return error.advice if error.key.partition(".")[0] in ("products", "operation") else ""
        return ""

    def _show(self) -> None:
        book, problem = self.scenario.rulebook, self._problem()
        if self._refusal or problem:
            self.banner.tell(self._refusal or problem, "alarm" if self._refusal else "caution")
        elif book and book.key in listings() and book != rulebook(book.key):
            said = f"This scenario keeps its own copy of the rulebook of {book.name}, which differs from today's."
            self.banner.tell(said, "calm", ("Use today's", self._renew))
        else:
            self.banner.tell("")
        products = self.scenario.product_list(self._plant, self._data)
        self.table.draw(products, self._span)
        self.about.setPlainText(rulebook_notes(book) if book else "No rulebook is chosen.")
        self.new_key.clear()
        self.new_key.addItems([kind for kind in products.series if is_reserve(kind) and kind not in self.table.keys])
        self.new_key.setCurrentText("")
        self._show_product()

    def _moved(self, _row: int, at: int, _row_before: int, before: int) -> None:
        if at != before:
            self.form.forget()
            self._show_product()

    def _show_product(self) -> None:
        key, products = self.table.current_key or "", self.scenario.product_list(self._plant, self._data)
        rows: list[list[str]] = []
        with suppress(InputError):
            rows = term_rows(products.terms(key))
        self.tabs.setTabText(0, literal(f"{products.label(key)}: terms and sources"))
        self.sources.fill(rows)
        self.form.show_value(self.scenario.products.get(key, Product()))
        self.reset_button.setText(literal(f"Reset {key}" if self._is_listed(key) else f"Remove {key}"))
        self.reset_button.setEnabled(key in self.scenario.products or not self._is_listed(key))
