"""A report as CSV files, and a scenario as a case file."""

import io
import os
import re
import zipfile
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w

from caesgui.files import explained, replacing
from caesgui.pages.delimited import delimited, dispatch_text, table_text
from caesgui.pages.parts import Table
from caesgui.prices.series import has_stage
from caesgui.report.outline import Report
from caesgui.scenarios.scenario import SECTIONS, Setup
from solver.inputs.market import Market
from solver.inputs.plant import LIFTABLE
from solver.inputs.presets import PLANTS
from solver.inputs.products import NONE
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY
from solver.inputs.trading import DAY_AHEAD


def _file_name(text: str) -> str:
    return re.sub(r"[^\w-]+", " ", text).strip()[:60] or "table"


def csv_archive(report: Report) -> bytes:
    """Ladders come last, so that the other folders have the same numbers with them as without."""
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, section in enumerate(sorted(report.sections, key=lambda section: section.is_ladder)):
            folder = f"{number:02d} {_file_name(section.title)}"
            texts = [(part.title, table_text(part)) for part in section.page if isinstance(part, Table)]
            if section.result:
                texts.append(("Dispatch", dispatch_text(section.result)))
            for at, (title, text) in enumerate(texts, 1):
                archive.writestr(f"{folder}/{at:02d} {_file_name(title)}.csv", text.encode("utf-8-sig"))
        archive.writestr("Caveats.txt", "\n".join(report.caveats).encode("utf-8-sig"))
    return out.getvalue()


def _side_file(path: Path, name: str, content: bytes) -> Path:
    """The user named only the case file, so its prices take a name that is free, or that holds the same already."""
    names = (path.with_name(f"{path.stem}-{name}{f'-{number}' * (number > 1)}.csv") for number in count(1))
    with explained(path.parent, "read"):
        return next(name for name in names if not os.path.lexists(name) or _holds(name, content))


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _tidy(market: Market, names: dict[str, str]) -> bytes:
    """`names` has each column's series."""
    columns = (
        ["" if value != value else repr(value) for value in market.series[name].tolist()] for name in names.values()
    )
    return delimited([["timestamp", *names], *zip(market.iso_stamps(), *columns, strict=True)]).encode()


def _price_tables(setup: Setup) -> list[tuple[str, str, bytes]]:
    """Tidy tables with their names and stages, the energy price's first. They begin with what a policy learns from."""
    market = setup.case.market.after(setup.case.history)
    energy, *others = (series.info for series in setup.served_by())
    stages = {info.kind: info.stage for info in (energy, *others) if has_stage(info.kind)} | {"energy": energy.stage}
    tables, own = list[tuple[str, str, bytes]](), [name for name in market.series if name != DAY_AHEAD_ENERGY]
    for stage in dict.fromkeys(stages.values()):
        content = _tidy(market, {name: name for name in own if stages.get(name, energy.stage) == stage})
        tables.append((f"{stage or 'other'}-prices" if tables else "prices", stage, content))
    if DAY_AHEAD_ENERGY in market.series:
        name = f"{DAY_AHEAD}-{'energy' if DAY_AHEAD in stages.values() else 'prices'}"
        tables.append((name, DAY_AHEAD, _tidy(market.by_interval(), {"energy": DAY_AHEAD_ENERGY})))
    return tables


def write_case(setup: Setup, path: Path) -> None:
    """The case file, and beside it the prices just as the run sees them: chosen, stepped and filled."""
    market, sides, files = setup.case.market, dict[Path, bytes](), list[Any]()
    for name, stage, content in _price_tables(setup):
        side = _side_file(path, name, content)
        sides[side] = content
        files.append({"file": side.name, "stage": stage} if stage else side.name)
    prices: dict[str, Any] = {"files": files, "currency": market.currency, "synthetic": market.synthetic}
    if market.times[-1] - market.times[0] != (len(market) - 1) * 60 * market.step_minutes:
        prices["gaps"] = "omit"
    if setup.case.history:
        prices["first_day"] = market.span[0]
    tables = {"prices": prices}
    for name in list(SECTIONS)[1:]:
        tables[name] = (setup.lifelong if name == "finance" else setup.section(name)).model_dump(
            exclude_none=True, exclude_defaults=name not in ("plant", "operation")
        )
    typical = PLANTS[setup.plant.preset].plant if setup.plant.preset else {}
    tables["plant"] |= {key: NONE for key in LIFTABLE if key in typical and setup.plant.at(key) is None}
    scenario = setup.scenario
    tables["products"] = {key: each.model_dump(exclude_defaults=True) for key, each in scenario.products.items()}
    tables["rulebook"] = scenario.rulebook.model_dump(exclude_defaults=True) if scenario.rulebook else {}
    remarks = "".join(f"# {' '.join(note.split())}\n" for note in (market.label, *market.notes) if note.isprintable())
    with replacing(path) as case, ExitStack() as written:
        for side, content in sides.items():
            written.enter_context(replacing(side)).write(content)
        case.write((remarks + tomli_w.dumps({name: keys for name, keys in tables.items() if keys})).encode())
