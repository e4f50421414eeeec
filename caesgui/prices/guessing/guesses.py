"""What each column of a table that no layout knows is for."""

import re
from collections.abc import Callable, Collection

from caesgui.prices.guessing.header import DATE_PARTS, Surroundings, is_date
from caesgui.prices.guessing.headings import GAS, NOT_GAS, has, own_kind
from caesgui.prices.guessing.interval_marks import marks_in
from caesgui.prices.guessing.row_groups import names_series
from caesgui.prices.guessing.value_columns import ValueColumns, kind_in_remarks
from caesgui.prices.guessing.zones import zone_in
from caesgui.prices.import_options import ImportOptions, Question, ask, assignments
from caesgui.prices.parsing.grids import grid_columns
from caesgui.prices.parsing.hours import is_range, period_number, read_hour
from caesgui.prices.parsing.numbers import has_sign, is_number
from caesgui.prices.parsing.units import is_only_a_unit, unit_in
from caesgui.prices.parsing.words import is_only_a_stage, phrase_of, stage_in
from caesgui.prices.reading.sheets import Sheet
from caesgui.prices.reading.text import key_of
from solver.inputs.series_kinds import KINDS, series_name

_TIDY_TIMES = ("timestamp", "date", "day", "month")
_HOUR = (
    r"((trading|trade|delivery|opr?|operating|settlement|market|local) ?)?"
    r"(hour|hr|he|hb|stunde|heure|hora|ora|uur|timme|tunti|periode|viertelstunde|godzina|hodina|saat|time|zeit|"
    r"uhrzeit|period|periodo|interval|half ?hour|"
    r"quarter( ?hour)?|tp|sp|hh|mtu|block|time ?block)s?"
    r"( ?(end|ending|beginning|start|starting|of ?day|number|no|id))?|(start|end)( ?(time|hour))?"
)
_PLACE = (
    r"(settlement|pric(e|ing)|bidding|load|trading|delivery)?(location|p?node|zone|hub|area|region|point)(name|id|code)?|"
    r"(market|bus|site|country)(name|id|code)?"
)
_OF_THE_RECORD = r"creat\w*|publi\w*|updated?|modified|issued?|posted|last ?changed|download\w*|fetched|run|as of"


def has_tidy_stamps(time_column: str | None, hour_column: str | None) -> bool:
    return key_of(time_column or "") in _TIDY_TIMES and not hour_column


def is_tidy(chosen: ImportOptions) -> bool:
    def is_own(name: str, kind: str) -> bool:
        return own_kind(name) == kind or (kind not in KINDS and series_name(name) == kind)

    named = assignments(chosen)
    own = bool(named) and all(is_own(name, kind) for name, kind in named.items())
    return own and has_tidy_stamps(chosen.time_column, chosen.hour_column)


def is_evident(chosen: ImportOptions) -> bool:
    """Whether the columns are the tidy table's or those of a gridstatus export, which need no second look."""
    is_exported = re.fullmatch("intervalstart(local|utc)?", key_of(chosen.time_column or "")) and not chosen.hour_column
    return is_tidy(chosen) or bool(is_exported and list(map(key_of, assignments(chosen))) in (["lmp"], ["spp"]))


class _Columns:
    """The top of each column."""

    def __init__(self, sheet: Sheet, header: int) -> None:
        self.around = Surroundings(sheet, header)
        self.names = self.around.names
        below = sheet.head[header + 1 :]
        body = [row for row in below if any(map(is_number, row))] or below
        self.samples = [[row[at] for row in body if at < len(row) and row[at]] for at in range(len(self.names))]

    def mostly(self, at: int, test: Callable[[str], object]) -> bool:
        cells = self.samples[at][:15]
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

    def dated(self) -> list[int]:
        return [at for at, name in enumerate(self.names) if self.mostly(at, lambda cell: is_date(cell, name))]  # noqa: B023

    def rank(self, at: int) -> tuple[bool | int, ...]:
        """Of a column of dates, the best first."""
        name, phrase = self.names[at], phrase_of(self.names[at])
        return (
            has(_OF_THE_RECORD, phrase),
            key_of(name) != "timestamp",
            marks_in(name) == "end",
            -_precision(self.samples[at], name),
            not has(r"deliver\w*|operating|opr|settlement|flow|liefer\w*", phrase),
            marks_in(name) != "start",
        )

    def has_times(self, at: int) -> bool:
        return any(re.search(r":(?!00)|[1-9]\d?:00(?!$)|[ T]\d?[1-9]0?:", cell[:19]) for cell in self.samples[at])

    def counts_within(self, at: int, time: int | None) -> bool:
        """Whether a column counts up from 0 or 1 while the date stays the same."""
        counts = [period_number(cell) for cell in self.samples[at][:6]]
        is_one_day = time is not None and len(set(self.samples[time][:6])) == 1
        highest = max((period_number(cell) or 0 for cell in self.samples[at]), default=0)
        is_row_number = highest == len(self.samples[at]) and time is not None and len(set(self.samples[time])) > 1
        return is_one_day and not is_row_number and counts in (list(range(6)), list(range(1, 7)))

    def hour(self, spare: list[int], time: int | None) -> int | None:
        """A column that is named for hours or periods or is written like times; failing that, one that counts them."""

        def holds_hours(cell: str) -> bool:
            return read_hour(cell) is not None or period_number(cell) is not None

        def is_named(at: int) -> bool:
            return bool(
                re.fullmatch(
                    _HOUR, phrase_of(re.sub(r"[(\[].*|(?i:[ _](utc|gmt|[ecmp][sp]t|cet))$", "", self.names[at]))
                )
            )

        found = [at for at in spare if self.mostly(at, holds_hours)]
        found = [
            at
            for at in found
            if is_named(at) or re.search(r"\d:\d", self.samples[at][0]) or is_range(self.samples[at][0])
        ]
        found = found or [at for at in spare if self.counts_within(at, time)][-1:]
        return min(found, key=lambda at: (has("interval|quarter", phrase_of(self.names[at])), at), default=None)

    def names_gas(self, time: int | None, words: list[int]) -> bool:
        """Whether the dates are headed Gas Day, or every row of a column of `words` says TTF or the like."""

        def is_gas(text: str) -> bool:
            return has(GAS, phrase_of(text)) and not has(NOT_GAS, phrase_of(text))

        is_gas_day = time is not None and is_gas(self.names[time])
        return is_gas_day or any(self.samples[at] and all(map(is_gas, self.samples[at])) for at in words)

    def is_stage(self, at: int) -> bool:
        return key_of(self.names[at]) != "location" and self.mostly(at, is_only_a_stage)

    def place(self, spare: list[int]) -> int | None:
        named = [at for at in spare if re.fullmatch(_PLACE, key_of(self.names[at])) and not self.is_stage(at)]
        return min(
            named,
            key=lambda at: (key_of(self.names[at]) in ("market", "country"), self.mostly(at, is_number)),
            default=None,
        )


def _precision(samples: list[str], name: str) -> int:
    """A stamp with the market's offset says more than one in UTC, and that more than a bare local one."""
    if re.search(r":\d\d ?[+-](?!00)\d\d", samples[0]):
        return 3
    has_time = any(":" in cell or (is_number(cell) and len(cell) != 8) for cell in samples)
    return 2 if has_time and (zone_in(name) == "UTC" or samples[0].endswith(("Z", "+00:00"))) else int(has_time)


def _is_named_for_gas(sheet: Sheet) -> bool:
    """A file's name counts only here: prices by day or month can be of nothing else that a run would use."""
    return has(GAS, phrase_of(sheet.name.rpartition("/")[2]))


def signature(sheet: Sheet, header: int, is_known: bool) -> str:
    """The same for tables that are read alike: their headings, and what the text around them says of their prices."""
    around = Surroundings(sheet, header)
    if is_known:
        return "|".join(key_of(name) for name in around.names if not any(map(str.isdigit, name)))
    texts = [text for at in range(len(around.names)) for text, _ in around.of_column(at)[1:]]
    units = [unit_in(text) for text in (*texts, *(text for text, _ in around.remarks))]
    facts = {f"{'/'.join(unit.currencies[:1])} {unit.scale} {unit.per}" for unit in units if unit.is_money}
    facts |= {kind_in_remarks(around, True)[0], around.said(stage_in)[0], "gas" * _is_named_for_gas(sheet)}
    return "|".join([*map(key_of, around.names), *sorted(facts - {""})])


def guess(sheet: Sheet, header: int, products: Collection[str] = ()) -> tuple[ImportOptions, Question | None]:
    """The user's options, with guesses for the columns that they leave open; and what is left to ask, if anything.

    `products` are further series that are wanted.
    """
    options, top = sheet.options, _Columns(sheet, header)
    names, doubt = top.names, None

    def given(name: str | None) -> int | None:
        keys = list(map(key_of, names))
        if name and key_of(name) in keys:
            return keys.index(key_of(name))
        return int(name) - 1 if name and name.isdecimal() and 0 < int(name) <= len(names) else None

    dated = sorted(top.dated(), key=top.rank)
    time = given(options.time_column) if options.time_column else next(iter(dated), None)
    if time is not None and not options.time_column:
        rivals = [at for at in dated if top.rank(at) == top.rank(time) and top.samples[at] != top.samples[time]]
        if rivals and not any(zone_in(names[at]) for at in (time, *rivals)):
            cause = f"Both '{names[time]}' and '{names[rivals[0]]}' may be the time of delivery."
            doubt = ask("time_column", cause, "Say which is")
    parts = [at for at, name in enumerate(names) if re.fullmatch("|".join(DATE_PARTS), key_of(name))]
    dates_only = len(parts) >= 2 if time is None else not top.has_times(time)
    grid = grid_columns(names) if header >= 0 and dates_only else {}
    taken = parts if time is None else [time]
    spare = [at for at in range(len(names)) if at not in taken and at not in dated and at not in grid]
    hour = given(options.hour_column) if options.hour_column or not dates_only or grid else top.hour(spare, time)
    spare = [at for at in spare if at != hour]
    place = given(options.location_column) if options.location_column else top.place(spare)
    spare = [at for at in spare if at != place and names.index(names[at]) == at]
    numeric = {
        names[at]: at
        for at in spare
        if top.mostly(at, is_number)
        or (not top.samples[at] and key_of(names[at]) != "stage")
        or own_kind(names[at], products)
    }
    if hour is not None:
        numeric = {
            name: at for name, at in numeric.items() if not re.fullmatch(f"{_HOUR}|min(ute)?s?", phrase_of(name))
        }
    time_name, hour_name, place_name = (None if at is None else names[at] for at in (time, hour, place))
    values = ValueColumns(top.around, numeric, has_tidy_stamps(time_name, hour_name), dates_only and hour is None)
    if not options.columns and not grid:
        texts = [at for at in spare if at not in numeric.values()]
        is_long = len(numeric) == 1 and any(names_series(names[at], top.samples[at]) for at in texts)
        words = texts if place is None else [*texts, place]
        units = [unit_in(top.samples[at][0]) for at in texts if top.mostly(at, is_only_a_unit)]
        are_prices = is_long or any(top.mostly(at, has_sign) for at in numeric.values())
        is_gas = any(unit.is_for_gas for unit in units) or (
            values.is_by_day and (_is_named_for_gas(sheet) or top.names_gas(time, words))
        )
        values.guess(products, "gas" if is_gas else "energy" * (are_prices or any(unit.is_money for unit in units)))
    chosen = options.changed(
        header_row=header + 1,
        time_column=time_name or options.time_column,
        hour_column=hour_name or options.hour_column,
        location_column=place_name or options.location_column,
        columns=options.columns or tuple(f"{name}={kind}" for name, kind in values.kinds.items()),
    )
    return chosen, doubt or values.doubt
