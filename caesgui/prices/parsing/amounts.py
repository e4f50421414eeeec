"""From values as a file writes them to the product's units: by what the file states, the options and their size.

What is plausible is our own judgement.
"""

from dataclasses import dataclass, replace

import numpy as np

from caesgui.prices.currency_names import DOLLAR, DOLLARS, FIRST_UNLESS_TOLD
from caesgui.prices.import_options import GAS_UNITS, POWER_UNITS, ask
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.parsing.units import TO_MMBTU, TO_MWH
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.series import DAILY, is_known
from solver.errors import InputError
from solver.inputs.currencies import per_dollar
from solver.inputs.market import Floats
from solver.inputs.series_kinds import is_reserve, kind_of

_SCALES = {"major": 1.0, "minor": 0.01}
_MONEY = {1.0: "{}", 0.01: "hundredths of {}", 0.001: "thousandths of {}", 1000.0: "thousands of {}"}
# The mean size of a price, in dollars: beyond the first range an unstated unit is asked for, and beyond the second a
# stated one is disbelieved.
_LIKELY = {"energy": (2.0, 3000.0), "gas": (0.7, 25.0), "reserve": (0.0, 3000.0)}
_POSSIBLE = {"energy": (1.5, 3000.0), "gas": (0.3, 150.0), "reserve": (0.0, 1000.0)}
_AS_CENTS = 9  # a mean below this, with no word of any money, is as likely to be in cents per kWh
_FEW = 12  # so few values may well be a lull, with prices near zero


def in_product_units(block: Block, sheet: Sheet) -> Block:
    unit = block.unit
    if not kind_of(block.kind, True).is_money or (not is_known(block.kind) and unit.per and not unit.is_rate):
        return _quantity(block, sheet)
    currency = _currency(block, sheet)
    if is_known(block.kind) or not unit.per or unit.per in TO_MWH:
        factor = _factor(block, sheet, currency)
        block = replace(block, values=block.values * factor) if factor != 1 else block
    return replace(block, currency=currency)


def _quantity(block: Block, sheet: Sheet) -> Block:
    """Power in MW. Energy in an interval is its mean power."""
    per = block.unit.per
    if kind_of(block.kind).unit != "MW" or per not in TO_MWH or per == "MW":
        return block
    is_energy = per.endswith("h") and block.step_minutes < DAILY
    sheet.note_on(block.heading, f"in {per}{' an interval' * is_energy}, as {block.unit.source} says; turned into MW.")
    return replace(block, values=block.values / TO_MWH[per] * (60 / block.step_minutes if is_energy else 1))


def _name(block: Block) -> str:
    return f"'{block.heading}'" if block.heading else f"The {kind_of(block.kind, True).noun}"


def _currency(block: Block, sheet: Sheet) -> str:
    """Empty if nothing names one."""
    unit, given = block.unit, sheet.options.currency
    codes = unit.currencies
    if given and (given in codes or not codes):
        sheet.heed("currency")
        return given
    if given and codes:
        money = "dollars" if codes == DOLLARS else " or ".join(codes)
        sheet.overrule("currency", f"{_name(block)} is in {money}, as {unit.source} says, and nothing is converted")
    if codes == DOLLARS:
        return "USD" if unit.is_for_gas and unit.per not in ("GJ", "MJ") else DOLLAR  # only America has those units
    if len(codes) == 1 or codes in FIRST_UNLESS_TOLD:
        return codes[0]
    if (codes or unit.strange) and is_known(block.kind):
        doubt = f"may be in {' or '.join(codes)}" if codes else f"is in '{unit.strange}', which is no known currency"
        raise ask("currency", f"{_name(block)} {doubt}.", "Give the currency's code")
    return ""


def _given_per(block: Block, sheet: Sheet) -> tuple[str, str | None]:
    """The option that gives this kind's unit, and its value. Beside power prices, MWh and kWh are theirs."""
    options = sheet.options
    if block.kind != "gas":
        return "unit", options.unit if options.unit in POWER_UNITS else None
    if options.gas_unit is None and options.unit and (options.unit not in POWER_UNITS or sheet.has_unit_for_gas):
        return "unit", options.unit
    return "gas_unit", options.gas_unit


@dataclass(frozen=True)
class _Reading:
    """One way to take a column's values."""

    per: str
    scale: float
    is_gas: bool

    @property
    def factor(self) -> float:
        return (TO_MMBTU if self.is_gas else TO_MWH)[self.per] * self.scale


def _factor(block: Block, sheet: Sheet, currency: str) -> float:
    """A unit that the file states goes before an option, unless the values' size shows that it is wrong."""
    unit, is_gas = block.unit, block.kind == "gas"
    (option, per), scale = _given_per(block, sheet), _SCALES.get(sheet.options.denomination or "")
    if unit.per and unit.per not in (TO_MMBTU if is_gas else TO_MWH):
        raise InputError(
            f"{_name(block)} is per {unit.per}, as {unit.source or 'the file'} says, which cannot be converted.",
            f"Give the price per {' or '.join(GAS_UNITS if is_gas else POWER_UNITS)}, with that in its heading.",
        )
    own_scale = None if unit.is_bare else unit.scale  # a currency alone does not say that these are no cents
    stated = _Reading(unit.per or per or ("MMBtu" if is_gas else "MWh"), own_scale or scale or 1.0, is_gas)
    given = _Reading(per or stated.per, scale or stated.scale, is_gas)
    says = f"{_name(block)} is in {_written(stated, currency)}, as {unit.source} says"
    label, taken = (stated.per, stated.scale), stated
    if given.factor != stated.factor and (
        label in sheet.misstated or _doubt(block, stated.factor, currency, _POSSIBLE)
    ):
        sheet.misstated.add(label)
        sheet.notes.append(f"{says}; but its size belies that, so the option was followed.")
        taken = given
    else:
        if not per and is_known(block.kind):
            _ask_if_odd(block, stated, currency, option, says if unit.per and not scale else "")
        _note_reading(block, sheet, stated, currency, bool(per))
    outcomes = (
        (option, per, replace(taken, per=given.per)),
        ("denomination", scale, replace(taken, scale=given.scale)),
    )
    for name, value, with_it in outcomes:
        if value and with_it.factor == taken.factor:
            sheet.heed(name)
        elif value:
            sheet.overrule(name, says)
    return taken.factor


def _ask_if_odd(block: Block, reading: _Reading, currency: str, option: str, says: str) -> None:
    """`says` is what the file states of the unit, if it does. A reserve's odd size stops no import of energy prices."""
    unit, mean = block.unit, _mean(block.values) if block.is_guessed or reading.factor != 1 else 0.0
    if unit.per:
        is_open = reading.factor != 1 or (block.is_guessed and not unit.is_money)
        is_odd = says and is_open and not is_reserve(block.kind) and _doubt(block, reading.factor, currency, _POSSIBLE)
        cause = f"{says}, but averages {mean:.4g}, which does not suit that."
    else:
        # Gas is sold per MMBtu only in US dollars, and cents are quoted per kWh more often than per MWh.
        is_abroad = reading.is_gas and (currency not in ("", DOLLAR, "USD") or block.is_abroad)
        may_be_cents = (
            block.kind == "energy" and not unit.is_money and len(block.values) >= _FEW and 0 < mean < _AS_CENTS
        )
        is_odd = block.is_guessed and (
            is_abroad or may_be_cents or reading.scale < 1 or _doubt(block, reading.scale, currency, _LIKELY)
        )
        cause = f"{_name(block)} averages {mean:.3g}, and states no unit."
    if is_odd:
        cents = ", and if it is in cents give minor as the denomination" * (unit.scale in (None, 1))
        raise ask(
            option, cause, f"Say which it is per: {', '.join(GAS_UNITS if reading.is_gas else POWER_UNITS)}{cents}"
        )


def _note_reading(block: Block, sheet: Sheet, reading: _Reading, currency: str, is_given: bool) -> None:
    if block.is_guessed or reading.factor != 1:
        why = (
            f"as {block.unit.source} says" if block.unit.per else "as given" if is_given else "since no unit is stated"
        )
        converted = f"; multiplied by {reading.factor:.7g}" * (reading.factor != 1)
        sheet.note_on(block.heading, f"in {_written(reading, currency)}, {why}{converted}.")
    if is_reserve(block.kind) and block.is_guessed and 60 < block.step_minutes < DAILY and reading.per in ("MW", "kW"):
        sheet.note_on(block.heading, "taken as a price for each hour, and not for the whole interval.")


def _written(reading: _Reading, currency: str) -> str:
    money = _MONEY[reading.scale].format("dollars" if currency == DOLLAR else currency or "the currency")
    return f"{money} per {reading.per}"


def _mean(values: Floats) -> float:
    known = np.abs(values[~np.isnan(values)])
    return float(known.mean()) if known.size else 0.0


def _doubt(block: Block, factor: float, currency: str, ranges: dict[str, tuple[float, float]]) -> bool:
    least, most = ranges["reserve" if is_reserve(block.kind) else "gas" if block.kind == "gas" else "energy"]
    size = per_dollar("USD" if currency == DOLLAR else currency)
    if not block.is_custom:
        least = 0
    elif block.kind != "gas" and len(block.values) < _FEW:
        least *= 0.3
    mean = _mean(block.values) * factor
    return 0 < mean < least * (size or 1) or (size is not None and mean > most * size)
