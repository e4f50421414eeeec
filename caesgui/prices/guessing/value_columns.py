"""Which columns of numbers hold which series."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from caesgui.prices.guessing.header import Surroundings
from caesgui.prices.guessing.headings import NOT_GAS, Meaning, has, meaning_of, own_kind, with_roles
from caesgui.prices.import_options import Question, ask
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.parsing.words import phrase_of
from caesgui.prices.reading.text import listed
from solver.inputs.series_kinds import KINDS, kind_of, series_name
from solver.inputs.trading import REAL_TIME

_COUNTERS = r"(.*_)?id|year|month|day|hour|minute|week|index|row|unnamed(_?\d+)?|\d*"


def unclear(names: Collection[str]) -> Question:
    quoted = listed([f"'{name}'" for name in names], 12)
    cause = f"It is not clear which of these holds a price: {quoted}."
    return ask("columns", cause, "Say which is which, as in Price=energy")


@dataclass
class ValueColumns:
    """`kinds` is by column's name. It lacks the columns that `doubt` is about."""

    around: Surroundings
    numeric: Mapping[str, int]  # the columns that may hold values, and their positions
    is_stamped: bool  # whether the times are as in the tidy table
    is_by_day: bool  # or by month
    kinds: dict[str, str] = field(default_factory=dict)
    doubt: Question | None = None

    def meaning(self, name: str) -> Meaning:
        return meaning_of(self.around.heading(self.numeric[name]))

    def guess(self, products: Collection[str], shown: str) -> None:
        """`shown` is the kind of price that something beside the headings points to, as a column of units does."""
        own = {name: kind for name in self.numeric if (kind := own_kind(name, products))}
        is_tidy = bool(own) and self.is_stamped
        own = {name: kind for name, kind in own.items() if kind != "energy" or self.meaning(name).kind == kind}
        free = [name for name in self.numeric if name not in own and not re.fullmatch(_COUNTERS, series_name(name))]
        hinted = {name: kind for name in free if (kind := self.meaning(name).kind)}
        self.kinds = own | {
            name: kind
            for name, kind in hinted.items()
            if kind not in own.values()
            or (kind == "energy" and not (is_tidy and (self.meaning(name).rest or self._is_staged_extra(name))))
            or self.meaning(name).stage == REAL_TIME
        }
        self.kinds = {name: self.kinds[name] for name in self.numeric if name in self.kinds}
        vague = [name for name in self._of("energy") if self.meaning(name).is_vague]
        if vague and (plain := next((name for name in self._of("energy") if name not in vague), None)):
            self._leave(vague, f"it may be an amount, and '{plain}' is a price")
        self._drop_parts(is_tidy)
        if not is_tidy:
            self._take_unnamed([name for name in free if self._is_silent(name)], bool(shown))
        for kind in dict.fromkeys(self.kinds.values()):
            self._drop_rivals(kind)
        self._follow_series_option(own, shown)
        for name in free if is_tidy else ():  # a tidy table's other columns are kept
            if name not in self.kinds and series_name(name) not in (*KINDS, *self.kinds.values()):
                self.kinds[name] = series_name(name)

    def _is_staged_extra(self, name: str) -> bool:
        """In a tidy table, da_price beside energy is one more series, unless energy is a component."""
        return bool(self.meaning(name).stage) and not any(self.meaning(each).is_component for each in self.numeric)

    def _is_silent(self, name: str) -> bool:
        meaning = self.meaning(name)
        is_other = meaning.is_component or meaning.says_price or unit_in(self.around.heading(self.numeric[name]))
        return not meaning.kind and not is_other

    def _of(self, kind: str) -> list[str]:
        return [name for name, own in self.kinds.items() if own == kind]

    def _leave(self, names: Collection[str], why: str = "") -> None:
        """With no reason, it is for the user to say."""
        for name in names:
            del self.kinds[name]
            if why:
                self.around.sheet.note_on(name, f"not taken as the price, because {why}.")
        if not why:
            self.doubt = self.doubt or unclear(names)

    def _drop_parts(self, is_tidy: bool) -> None:
        """A column called Energy may be a volume, or the part of an LMP that is the same everywhere."""
        has_parts = any(self.meaning(name).is_component for name in self.numeric)
        for is_live in (False, True):
            group = {name: self.meaning(name) for name in self._of("energy")}
            group = {name: each for name, each in group.items() if (each.stage == REAL_TIME) == is_live}
            named = [name for name, each in group.items() if each.says_energy and not each.is_whole]
            others = [name for name in group if name not in named]
            whole = next((name for name in others if group[name].is_whole or has_parts), None)
            bare = [name for name in named if not group[name].says_price]
            if named and whole:
                self._leave(named, f"'{whole}' is the whole of it")
            elif has_parts and named and not is_tidy:
                self._leave(named)
            elif bare and len(bare) < len(group):
                priced = next(name for name in group if name not in bare)
                if is_tidy and "energy" in bare:
                    self._leave(list(group))
                else:
                    self._leave(bare, f"'{priced}' says that it is")

    def _drop_rivals(self, kind: str) -> None:
        """Columns of one kind are so many locations, unless their headings make them several prices of one."""
        for is_live in (False, True) if kind_of(kind, True).is_money else ():
            group = {name: self.meaning(name) for name in self._of(kind)}
            rests = {name: each.rest for name, each in group.items() if (each.stage == REAL_TIME) == is_live}
            if roles := with_roles(rests):
                plain = [name for name in rests if name not in roles]
                self._leave(roles if plain else list(rests), f"'{plain[0]}' is the plain one" if plain else "")
            for rest in dict.fromkeys(rests.values()):
                self._drop_twins([name for name in rests if rests[name] == rest and name in self.kinds])

    def _drop_twins(self, names: list[str]) -> None:
        """One price in several currencies is chosen among later. In several units, any will do."""
        units = {name: unit_in(self.around.heading(self.numeric[name])) for name in names}
        if len({unit.currencies for unit in units.values()}) == len(names) and all(
            unit.currencies for unit in units.values() if len(names) > 1
        ):
            return
        if all(unit.per for unit in units.values()) and len({unit.per for unit in units.values()}) == len(names):
            self._leave(names[1:], f"'{names[0]}' is the same in another unit")
        else:
            self._leave(names)

    def _take_unnamed(self, silent: list[str], are_prices: bool) -> None:
        """Headings such as Value or DK1 are prices if the user, the cells or the title say so."""
        if self.doubt or any(kind_of(kind, True).is_money for kind in self.kinds.values()):
            return
        series, _ = self.around.said(lambda text: meaning_of(text).kind if unit_in(text).is_rate else "")
        if self.around.sheet.options.series or are_prices or series:
            self.kinds |= dict.fromkeys(silent, "energy")

    def _follow_series_option(self, own: Mapping[str, str], shown: str) -> None:
        """A column that is only called a price is of what the user says, or else the title."""
        generic = [name for name in self._of("energy") if name not in own and not self.meaning(name).says_energy]
        generic = [name for name in generic if not self.meaning(name).is_whole]
        said, source = ("gas", "the text beside it") if shown == "gas" else kind_in_remarks(self.around, self.is_by_day)
        if (kind := self.around.sheet.options.series or said) and kind not in self.kinds.values():
            self.kinds |= dict.fromkeys(generic, kind)
            for name in generic if not self.around.sheet.options.series else ():
                self.around.sheet.note_on(name, f"taken as {kind}, as {source} says.")


def kind_in_remarks(around: Surroundings, may_be_gas: bool = False) -> tuple[str, str]:
    """The kind of price that the title or the footer names, unless it names electricity too; and where.

    Gas is in many a utility's name, so the word counts only where the caller says that it `may_be_gas`.
    """

    def read(text: str) -> str:
        kind = meaning_of(text).kind
        if unit_in(text).is_for_gas:
            return "gas"
        if has(f"{NOT_GAS}|energy", phrase_of(text)) or (kind == "gas" and not may_be_gas):
            return "energy"
        return kind if kind not in ("", "energy", "forecast") and kind_of(kind, True).is_money else ""

    kind, source = around.said(read)
    return ("", "") if kind == "energy" else (kind, source)
