"""What the text about a column says of its series: its location, unit and stage."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.guessing.header import Statement, Surroundings
from caesgui.prices.guessing.headings import FOREIGN_GAS, has, meaning_of
from caesgui.prices.parsing.blocks import Block
from caesgui.prices.parsing.units import Unit, stated_by
from caesgui.prices.parsing.words import is_only_a_stage, phrase_of, stage_in
from caesgui.prices.series import IN_REAL_TIME, described, has_stage, place_and_stage
from solver.inputs.trading import REAL_TIME

_HENRY_HUB = Unit(("USD",), source="the hub's name")


def places_of(around: Surroundings, named: dict[int, str]) -> dict[int, str]:
    """Several columns of one kind are so many locations, unless they differ only in their stage or currency."""
    places: dict[int, str] = {}
    for kind, count in Counter(named.values()).items():
        columns = [at for at in named if named[at] == kind and count > 1]
        meanings = {at: meaning_of(around.heading(at)) for at in columns}
        units = {at: stated_by(around.of_column(at)).currencies for at in columns}
        rests = {each.rest for each in meanings.values()}
        different = {(each.rest, each.stage == REAL_TIME, units[at]) for at, each in meanings.items()}
        if len(different) < len(columns) or len(rests) == len(columns):
            places |= {at: around.names[at] for at in columns}
        elif len(rests) > 1:
            places |= {at: each.rest for at, each in meanings.items()}
    return places


def described_by(
    around: Surroundings, block: Block, said: list[Statement], has_power: bool, heading: str, is_guessed: bool
) -> Block:
    """With the unit and the stage that is `said` of its column or its rows, or else of the whole table."""
    unit, is_abroad = stated_by(said), False
    if described(block.kind).is_money:
        unit = around.unit(block.kind, unit, has_power)
    if block.kind == "gas":
        phrase = " ".join(phrase_of(text) for text, _ in (*said, *around.remarks))
        phrase += " " + phrase_of(" ".join(block.locations.names[:1]))
        is_abroad = has(FOREIGN_GAS, phrase)
        unit = unit.beside(_HENRY_HUB) if has("henry", phrase) and not is_abroad else unit
    stages = ((stage, source) for text, source in said if (stage := stage_in(text)))
    stage, source = next(stages, None) or around.said(stage_in)
    if stage and has_stage(block.kind):
        around.sheet.note_on(heading, f"{stage}, as {source} says.")
    aliases = (heading, *(text for text, _ in said[1:] if is_only_a_stage(text)))
    return replace(
        block,
        unit=unit,
        stage=stage,
        heading=heading,
        aliases=tuple(each for each in aliases if each not in ("", block.kind)),
        is_custom=True,
        is_guessed=is_guessed,
        is_abroad=is_abroad,
    )


def by_stage_in_name(block: Block) -> Iterator[Block]:
    """A location called 'NAME (real time)' is NAME, in that stage."""
    places = block.locations
    is_live = np.array([name.casefold().endswith(IN_REAL_TIME) for name in places.names])
    if not is_live.any():
        yield block
        return
    for rows, stage in ((~is_live[places.codes], block.stage), (is_live[places.codes], REAL_TIME)):
        own = places.where(rows).renamed(lambda name: place_and_stage(name)[0])
        yield replace(block, locations=own, times=block.times[rows], values=block.values[rows], stage=stage)
