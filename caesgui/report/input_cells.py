"""The workbook's inputs: one named cell each, held to the limits of its field."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from caesgui.pages.answer import cost_source
from caesgui.pages.parts import Column
from caesgui.report.named_cells import AMOUNT, GREY, SHARE, WHOLE, YELLOW, NamedCells
from caesgui.report.worksheets import fit_row
from solver.analysis.appraisal import Appraisal
from solver.fields import Model, specs
from solver.finance.contract import FLOOR, TOLL
from solver.finance.outlook import FORWARD, MEAN
from solver.finance.terms import BY_RULEBOOK

NOTE_WIDTH = 44  # letters
OK = "OK"
_LONGEST_LIFE = 100
_SIGNS = {"gt": ">", "ge": ">=", "le": "<="}
_WORDS = {"gt": "above", "ge": "at least", "le": "at most"}
_STAND_IN_RATE, _STAND_IN_TERM = 0.07, 10  # assumptions, so that a loan can be switched on where there was none


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    value: float | str
    unit: str = ""
    shown: Column = AMOUNT
    limits: dict[str, float] = field(default_factory=dict)  # by the keys of _SIGNS
    choices: Sequence[str] = ()
    note: str = ""
    is_live: bool = True  # or else only a new dispatch can tell what another value does
    follows: str = ""  # a formula that stands in the cell until it is typed over

    @property
    def condition(self) -> str:
        if self.choices:
            return "OR({})".format(",".join(f'{self.name}="{each}"' for each in self.choices))
        limits = [f"{self.name}{_SIGNS[key]}{limit:G}" for key, limit in self.limits.items()]
        whole = [f"{self.name}=INT({self.name})"] * (self.shown is WHOLE)
        return f"AND({','.join([f'ISNUMBER({self.name})', *limits, *whole])})"

    @property
    def validation(self) -> dict[str, Any]:
        if self.choices:
            return {"validate": "list", "source": list(self.choices)}
        limits = " and ".join(
            f"{_WORDS[key]} {replace(self.shown, digits=None).text(each)}" for key, each in self.limits.items()
        )
        return {
            "validate": "integer" if self.shown is WHOLE else "decimal",
            "criteria": "between",
            "minimum": self.limits.get("ge", self.limits.get("gt", -1e12)),
            "maximum": self.limits.get("le", 1e12),
            "error_message": f"Enter a {'whole ' * (self.shown is WHOLE)}number {limits}".strip() + ".",
        }


def _longest_life(appraisal: Appraisal) -> int:
    return max(appraisal.finance.life, _LONGEST_LIFE)


def year_count(appraisal: Appraisal) -> int:
    """The rows that the longest construction and the longest life need."""
    return int(_of(appraisal.finance, "construction_years").limits["le"]) + 1 + _longest_life(appraisal)


def _of(model: Model, key: str, prefix: str = "", **changes: Any) -> Input:
    """A field as an input. One that may be left empty is 0 then."""
    spec, rules = specs(type(model))[key], type(model).model_fields[key].metadata
    limits = {sign: getattr(rule, sign) for rule in rules for sign in _SIGNS if hasattr(rule, sign)}
    shown = WHOLE if spec.kind is int else SHARE if spec.percent else AMOUNT
    found = Input(prefix + key, spec.label, model.at(key) or 0, spec.unit, shown, limits, list(spec.choices or ()))
    if spec.optional and spec.kind is int:
        found = replace(found, limits=limits | {"ge": 0}, note=f"0 for {spec.blank}.")
    return replace(found, **changes)


def _of_plant(appraisal: Appraisal, capital: float) -> list[Input]:
    finance, cost, outlook = appraisal.finance, appraisal.cost, appraisal.lender.outlook
    used = "" if outlook.basis == MEAN else "Only for the equivalent cost: the years' revenues are the outlook's."
    label = "Capital cost" if cost else "Capital cost (none given: the break-even cost)"
    hours = appraisal.result.case.plant.storage_hours
    target = _of(finance, "target_return", value=appraisal.venture.target_return)
    if finance.target_return is None:
        note, limits = "The discount rate, until it is typed over.", _of(finance, "discount_rate").limits
        target = replace(target, follows="discount_rate", limits=limits, note=note)
    return [
        Input("net_revenue", "Net revenue", appraisal.revenue, "¤/kW-yr", note=used),
        Input("capital_cost", label, capital, "¤/kW", limits={"ge": 0}, note=cost_source(cost) if cost else ""),
        Input("storage_hours", "Storage", hours, "h", is_live=False, note="As dispatched."),
        _of(finance, "discount_rate"),
        _of(finance, "years", limits={"ge": 1, "le": _longest_life(appraisal)}, note=""),
        _of(finance, "construction_years"),
        _of(finance, "capital_charge_rate"),
        target,
    ]


def _of_revenue(appraisal: Appraisal) -> list[Input]:
    finance, outlook, prospects = appraisal.finance, appraisal.lender.outlook, appraisal.prospects
    found = []
    if outlook.basis == MEAN and outlook.events:
        less, note = appraisal.revenue - prospects.given_by_size[1.0][0], "Comes off for all but the equivalent cost."
        found.append(Input("event_deduction", "Not counted on, of events", less, "¤/kW-yr", note=note))
    if outlook.basis == FORWARD:
        note = "The loan is sized again on it."
        found.append(_of(outlook, "case", "price_", choices=list(prospects.dispatched), note=note))
    can_fade = bool(appraisal.result.case.faded_sizes) and outlook.basis != FORWARD
    return [
        *found,
        _of(outlook, "revenue_factor"),
        _of(finance, "growth"),
        _of(finance, "captured_share"),
        _of(finance, "capacity_fade", is_live=can_fade, note="" if can_fade else "As dispatched."),
        _of(finance, "capacity_payment"),
        *[_of(finance, "accreditation")] * (finance.accreditation == BY_RULEBOOK),
        _of(finance, "accredited_share", note="If the accreditation is 'given'." * bool(finance.credit_classes)),
    ]


def _of_lender(appraisal: Appraisal) -> dict[str, list[Input]]:
    contract, debt, has_loan = appraisal.lender.contract, appraisal.lender.debt, appraisal.lender.has_loan
    rate = {} if has_loan else {"value": _STAND_IN_RATE, "note": "An assumption: the scenario has no loan."}
    term = debt.years or min(_STAND_IN_TERM, appraisal.finance.life)
    kinds = ("none", TOLL, FLOOR)
    return {
        "Contract": [
            _of(contract, "kind", "contract_", label="Kind of contract", value=contract.kind or "none", choices=kinds),
            _of(contract, "per_kw_year", name="contract_price"),
            *(_of(contract, key, "contract_") for key in ("share", "years", "escalation")),
            _of(contract, "upside_share", note="Of a floor."),
        ],
        "Loan": [
            Input("has_loan", "With a loan", "yes" if has_loan and appraisal.cost else "no", choices=("yes", "no")),
            _of(debt, "rate", "debt_", **rate),
            _of(debt, "years", "debt_", value=term, limits={"ge": 1, "le": 200}, note=""),
            _of(debt, "dscr_contracted"),
            _of(debt, "dscr_merchant"),
            _of(debt, "max_share", "debt_", note="Of the capital cost."),
        ],
    }


def inputs_of(appraisal: Appraisal, capital: float) -> dict[str, list[Input]]:
    """By the heading that they stand under."""
    costs = ("om_fraction", "fixed_om_per_kw_year", "inflation", "replacement_year", "replacement_fraction")
    taxes = ("tax_rate", "tax_credit", "depreciation", "depreciation_years")
    return {
        "Input": _of_plant(appraisal, capital),
        "Revenue": _of_revenue(appraisal),
        "Running costs and tax": [_of(appraisal.finance, key) for key in (*costs, *taxes)],
        **_of_lender(appraisal),
    }


def write_inputs(cells: NamedCells, sheet: Any, groups: dict[str, list[Input]]) -> int:
    """From the second row down. Returns the next free row."""
    book, row = cells.book, 1
    for title, inputs in groups.items():
        headings = ["Value (change the yellow)", "Unit", "Name", "Check", "Note"] if row == 1 else [""] * 5
        sheet.write_row(row, 0, [title, *headings], book.heading_look)
        cells.flag(sheet, row + 1, 4, len(inputs), OK)
        for at, each in enumerate(inputs, row + 1):
            look = cells.look(each.shown, **({"bg_color": YELLOW} if each.is_live else {}))
            sheet.write_string(at, 0, each.label)
            if each.follows:
                cells.formula(sheet, at, 1, each.follows, each.value, look)
            else:
                cells.constant(sheet, at, 1, each.value, look)
            cells.name(each.name, sheet, at, 1)
            sheet.data_validation(at, 1, at, 1, each.validation)
            sheet.write_string(at, 2, cells.unit(each.unit))
            sheet.write_string(at, 3, each.name + cells.suffix, book.look(font_color=GREY))
            check = f'IF(IFERROR({each.condition},FALSE),"{OK}","Not allowed")'
            cells.formula(sheet, at, 4, check, OK, book.look(font_color=GREY))
            sheet.write_string(at, 5, each.note, book.look(font_color=GREY, text_wrap=True))
            fit_row(sheet, at, [(each.note, NOTE_WIDTH)])
        row += len(inputs) + 1
    cells.name("input_checks", sheet, 2, 4, row - 2)
    return row + 1
