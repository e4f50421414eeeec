"""Exports of the gridstatus library: starts with their offsets. Any column but the start and the price may be gone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from caesgui.prices.parsing.blocks import (
    Block,
    Layout,
    even_frames,
)
from caesgui.prices.parsing.numbers import numbers
from caesgui.prices.parsing.stamps import clock_of, dated_rows, localise, read_stamps
from caesgui.prices.parsing.words import stage_in
from caesgui.prices.reading.sheets import Labels, Table

_TIMES = ("intervalstart(local)?", "intervalstartutc")


_PLACES = ("location(name)?", "(p?node|settlementpoint|zone)(name)?", "locationid")


def read(table: Table) -> Iterator[Block]:
    time, place = table.find(*_TIMES) or 0, table.find(*_PLACES)
    table = dated_rows(table, time)
    stages = (
        Labels.constant("", len(table)) if table.find("market") is None else table.labels("market").renamed(stage_in)
    )
    for code, stage in enumerate(stages.names):
        own = table.where(stages.codes == code)
        stamps, places = read_stamps(own, time), None if place is None else own.labels(place)
        if own.find(_TIMES[0]) is None and not stamps.states_offsets:
            stamps = replace(stamps, offset=np.zeros(len(stamps.wall)))
        clock = clock_of(stamps)
        times = localise(stamps, clock, places.codes if places else None)
        for frame in even_frames(own, times, clock, places, stage=stage):
            yield frame.block("energy", numbers(frame.table, "spp|lmp"))


LAYOUTS = [Layout("gridstatus", ("|".join(_TIMES), "spp|lmp"), read)]
