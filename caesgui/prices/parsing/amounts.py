"""From values as a file writes them to the product's units: by what the file states, the options and their size.

What is plausible is our own judgement.
"""

from dataclasses import replace

import numpy as np

from caesgui.prices.import_options import GAS_UNITS, POWER_UNITS, ask
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.parsing.currency_names import DOLLAR, DOLLARS, FIRST_UNLESS_TOLD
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
        return DOLLAR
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


def _factor(block: Block, sheet: Sheet, currency: str) -> float:
    """A unit that the file states goes before an option, unless the values' size shows that it is wrong."""
    unit, is_gas = block.unit, block.kind == "gas"
    sizes, usual = (TO_MMBTU, "MMBtu") if is_gas else (TO_MWH, "MWh")
    (option, given), given_scale = _given_per(block, sheet), _SCALES.get(sheet.options.denomination or "")
    choices = f"Say which it is per: {', '.join(GAS_UNITS if is_gas else POWER_UNITS)}"
    choices += ", and if it is in cents give minor as the denomination" * (unit.scale is None)
    if unit.per and unit.per not in sizes:
        raise InputError(
            f"{_name(block)} is per {unit.per}, as {unit.source or 'the file'} says, which cannot be converted.",
            f"Give the price per {' or '.join(GAS_UNITS if is_gas else POWER_UNITS)}, with that in its heading.",
        )
    per, scale = unit.per or given or usual, unit.scale or given_scale or 1.0
    differs = (given and sizes[given] != sizes[per]) or (given_scale and given_scale != scale)
    is_false = (differs or sizes[per] * scale != 1 or (block.is_guessed and not unit.is_money)) and (
        (per, scale) in sheet.misstated or _doubt(block, sizes[per] * scale, currency, _POSSIBLE)
    )
    stated = f"{_name(block)} is in {_written(per, scale, currency)}, as {unit.source} says"
    if differs and is_false:
        sheet.misstated.add((per, scale))
        sheet.notes.append(f"{stated}; but its size belies that, so the option was followed.")
        per, scale = given or per, given_scale or scale
    elif is_false and unit.per and not given and not given_scale and not is_reserve(block.kind):
        raise ask(option, f"{stated}, but averages {_mean(block.values):.4g}, which does not suit that.", choices)
    elif not unit.per and not given and block.is_guessed and is_known(block.kind):
        _check_unstated(block, scale, currency, option, choices)
    for name, value, holds in (
        (option, given, given and sizes[given] == sizes[per]),
        ("denomination", given_scale, given_scale == scale),
    ):
        if holds:
            sheet.heed(name)
        elif value:
            sheet.overrule(name, stated)
    if (block.is_guessed or sizes[per] * scale != 1) and not (differs and is_false):
        why = f"as {unit.source} says" if unit.per else "as given" if given else "since no unit is stated"
        converted = f"; multiplied by {sizes[per] * scale:.7g}" * (sizes[per] * scale != 1)
        sheet.note_on(block.heading, f"in {_written(per, scale, currency)}, {why}{converted}.")
    if is_reserve(block.kind) and block.is_guessed and 60 < block.step_minutes < DAILY and per in ("MW", "kW"):
        sheet.note_on(block.heading, "taken as a price for each hour, and not for the whole interval.")
    return sizes[per] * scale


def _check_unstated(block: Block, scale: float, currency: str, option: str, choices: str) -> None:
    """Gas is sold per MMBtu only in US dollars, and cents are quoted per kWh more often than per MWh."""
    cause = f"{_name(block)} averages {_mean(block.values):.3g}, and states no unit."
    is_abroad = block.kind == "gas" and (currency not in ("", DOLLAR, "USD") or block.is_abroad)
    size = _mean(block.values) * (len(block.values) >= _FEW and block.kind == "energy" and not block.unit.is_money)
    if is_abroad or scale < 1 or 0 < size < _AS_CENTS or _doubt(block, scale, currency, _LIKELY):
        raise ask(option, cause, choices)


def _written(per: str, scale: float, currency: str) -> str:
    money = _MONEY[scale].format("dollars" if currency == DOLLAR else currency or "the currency")
    return f"{money} per {per}"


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
