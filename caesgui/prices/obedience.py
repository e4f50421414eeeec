"""An import option is obeyed or refused, never ignored.

One that is given for several files is for those that leave it open: it is refused only if none of them follows it,
and a file that states otherwise says so in a note.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from caesgui.prices.clock import Clock
from caesgui.prices.currency_names import DOLLAR
from caesgui.prices.import_options import ImportOptions, Question, Sample, ask, flag_of
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.reading.labels import Labels
from caesgui.prices.reading.sheets import Sheet, Table
from caesgui.prices.series import DAILY, has_stage

# These hold for any file that does not contradict them. Each of the others needs something to act on.
_HOLD_UNLESS_OVERRULED = ("timezone", "stamps", "currency", "date_order", "decimal", "encoding", "overlaps", "missing")
_NOTHING_TO_ACT_ON = {
    "sheet": "It is not a workbook",
    "start": "It has times of its own",
    "list_minutes": "Its times show their step",
    "series": "Its columns say what they hold",
    "stage": "It has no prices of energy or reserves",
    "unit": "It has no prices that may be per that",
    "gas_unit": "It has no gas prices",
    "denomination": "It has no prices",
}
_OF_A_LAYOUT = "Its publisher's layout is known, and is followed unless a column of prices is named too"


def hold_to_layout(table: Table, header: int, blocks: Sequence[Block]) -> None:
    """Compare the options with what a publisher's layout has settled."""
    sheet, options = table.sheet, table.options
    timed = [block for block in blocks if block.step_minutes < DAILY]
    for block in timed if options.timezone else ():
        if not Clock(zone=options.timezone or "").agrees_with(block.clock, block.times):
            sheet.overrule("timezone", f"Its market's clock is {block.clock.label}")
    if timed and options.stamps not in (None, sheet.marks):
        sheet.overrule("stamps", f"Its publisher's times are the {sheet.marks}s of the intervals")
    if options.header_row == header + 1:
        sheet.heed("header_row")
    for option in ("time_column", "hour_column", "location_column"):
        if (name := getattr(options, option)) in table.names and name not in table.unused:
            sheet.heed(option)


def in_stage(blocks: Sequence[Block], sheet: Sheet) -> list[Block]:
    """The option gives the stage of prices that state none, and picks one from a sheet that has both."""
    given = sheet.options.stage
    blocks = [replace(block, stage=(block.stage or given or "") if has_stage(block.kind) else "") for block in blocks]
    other = next((block.stage for block in blocks if given and block.stage not in ("", given)), None)
    if not any(block.stage == given for block in blocks):
        if other:
            sheet.overrule("stage", f"Its prices are {other}")
        return blocks
    sheet.heed("stage")
    if other:
        sheet.notes.append(f"Its {other} prices were left out, since the stage is given as {given}.")
    return [block for block in blocks if block.stage != other]


def in_one_currency(blocks: Sequence[Block], sheet: Sheet) -> list[Block]:
    """Of one price that a sheet gives in several currencies, the option picks one."""
    given, rivals = sheet.options.currency, dict[tuple[str, str], list[tuple[Block, set[str]]]]()
    if len({block.currency for block in blocks} - {""}) < 2:
        return list(blocks)
    placed = [(block, _places(block.locations)) for block in blocks]
    for block, places in placed:
        rivals.setdefault((block.kind, block.stage), []).append((block, places))
    dropped = []
    for block, places in placed:
        twins = [each for each, own in rivals[block.kind, block.stage] if places & own]
        if len(currencies := dict.fromkeys(each.currency.replace(DOLLAR, "USD") for each in twins)) > 1:
            if given not in currencies:
                raise ask("currency", f"It gives the same prices in {' and '.join(currencies)}.", "Say which is wanted")
            if block.currency.replace(DOLLAR, "USD") != given:
                dropped.append(block)
                sheet.note_on(block.heading, f"left out in {block.currency}, since the currency is given as {given}.")
    if dropped:
        sheet.overruled.pop("currency", None)
    return [block for block in blocks if not any(block is each for each in dropped)]


def _places(locations: Labels) -> set[str]:
    return {locations.names[code] for code in set(locations.codes.tolist())}


@dataclass
class _Account:
    is_heeded: bool = False
    refusal: Question | None = None
    is_contradicted: bool = False


@dataclass
class Ledger:
    """What became of each option, over all the sheets that it was given for."""

    _accounts: dict[tuple[Hashable, str], _Account] = field(default_factory=dict)

    def enter(self, sheet: Sheet, shared: ImportOptions, owner: Hashable, sample: Sample) -> None:
        """An option that differs from the `shared` ones is its `owner`'s alone."""
        for option, value in sheet.options:
            if not value and value != 0:
                continue
            account = self._accounts.setdefault(
                (None if value == getattr(shared, option) else owner, option), _Account()
            )
            why = sheet.overruled.get(option)
            account.is_heeded |= option in sheet.heeded or (option in _HOLD_UNLESS_OVERRULED and not why)
            given = f"{flag_of(option)[2:].replace('-', ' ')} {', '.join(value) if isinstance(value, tuple) else value}"
            if why:
                sheet.notes.append(f"{why}; the option '{given}' was not applied to that.")
            if account.refusal is None or (why and not account.is_contradicted):
                cause = f"{why or _NOTHING_TO_ACT_ON.get(option, _OF_A_LAYOUT)}, so '{given}' cannot be followed."
                account.refusal = ask(option, cause, "Correct the option, or leave it out", sheet.name)
                account.refusal.sample, account.is_contradicted = sample, bool(why)

    def close(self) -> None:
        for account in self._accounts.values():
            if not account.is_heeded and account.refusal:
                raise account.refusal
