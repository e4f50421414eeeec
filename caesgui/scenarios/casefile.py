"""Case files: one scenario in TOML, with its prices in files beside it."""

import tomllib
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from caesgui.files import explained
from caesgui.prices.curve_entries import Curves
from caesgui.prices.forward_curves import read_curves
from caesgui.prices.import_options import ImportOptions
from caesgui.prices.importer import read_prices
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.reading.text import to_utf8
from caesgui.prices.reading.unpacker import Unpacker
from caesgui.prices.series import DataSet
from caesgui.rulebooks import product_series
from caesgui.scenarios.scenario import SECTIONS, Scenario, Setup, product_and_field, product_path
from solver.errors import InputError, located, suggest
from solver.finance.outlook import CENTRAL, CURVE_KEYS
from solver.inputs.plant import Plant
from solver.inputs.series_kinds import KINDS

_TABLES = (*SECTIONS, "products", "rulebook")
_PRICE_KEYS = ("files", "synthetic", *PriceChoice.model_fields, *ImportOptions.model_fields)


def read_toml(path: Path) -> dict[str, Any]:
    with explained(path, "read"):
        data = path.read_bytes()
    try:
        with located(str(path)):
            return tomllib.loads(str(to_utf8(data)[0], "utf-8").replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = "Correct that line. In a Windows path use / or single quotes."
        raise InputError(f"It is not valid TOML: {error}.", remedy, place=str(path)) from None


class CaseFile:
    """Read once, and set up any number of times: a sweep does not import the same prices for each of its cases."""

    def __init__(self, path: Path) -> None:
        self._path, self._tables = path, read_toml(path)
        self._imported: tuple[object, DataSet] | None = None
        self._read: list[Path] = []
        self._curves: dict[tuple[str, str], Curves] = {}  # by file and currency
        with located(str(path)):
            for name, table in self._tables.items():
                if name not in _TABLES:
                    raise InputError(f"'{name}' is not a section of a case file.", suggest(name, _TABLES))
                if not isinstance(table, dict):
                    raise InputError(f"'{name}' must be a section.", f"Write [{name}] above its keys.")

    @property
    def price_files(self) -> list[Path]:
        """Those that its set-ups have read, and those that it names, even if a change put others in their place."""
        try:
            named = _split_prices(deepcopy(self._tables.get("prices", {})))[0]
        except InputError:
            named = []
        names = [*(name for name, _ in named), *_curve_files(self._tables.get("outlook", {})).values()]
        return [*self._read, *(self._path.parent / name for name in names)]

    def setup(self, changes: Mapping[str, Any]) -> Setup:
        """`changes` are applied as if they stood in the file, by keys such as 'plant.storage_hours'."""
        tables = deepcopy(self._tables)
        with located(str(self._path)):
            known = _known_products(tables, changes)
            _move_caps(tables, known)
            later = _apply(tables, {product_path(path, known): value for path, value in changes.items()})
            with located(key="plant"):
                plant = Plant(**tables.pop("plant", {}))
            prices = tables.pop("prices", {})
            with located(key="prices"):
                reading = _split_prices(prices)
            outlook = tables.get("outlook", {})
            tables["outlook"] = outlook | {CURVE_KEYS[case]: () for case in _curve_files(outlook)}
            scenario = Scenario(name=self._path.stem, prices=prices, **tables)
        asked = (*reading, _wanted_series(scenario))
        if self._imported is None or self._imported[0] != asked:
            self._imported = asked, self._import(*asked)
        with located(str(self._path)):
            curves = self._imported_curves(outlook, self._imported[1].info.currency)
            return Setup(self._imported[1], plant, scenario).changed(curves | later)

    def _imported_curves(self, outlook: dict[str, Any], currency: str) -> dict[str, Any]:
        """As changes. A file of several cases also fills those that [outlook] leaves out, `curve`'s going first."""
        curves: Curves = {}
        for case, name in sorted(_curve_files(outlook).items(), key=lambda each: each[0] != CENTRAL):
            with located(key=f"outlook.{CURVE_KEYS[case]}"):
                if (name, currency) not in self._curves:
                    self._curves[name, currency] = read_curves(self._path.parent / name, currency)
                    self._read.append(self._path.parent / name)
                found = {own or case: curve for own, curve in self._curves[name, currency].items()}
                if case not in found:
                    remedy = f"It has: {', '.join(found)}. Add the {case} case, or name another file."
                    raise InputError(f"It has no {case} case.", remedy, place=name)
            wanted = {own: curve for own, curve in found.items() if own == case or CURVE_KEYS[own] not in outlook}
            curves = wanted | curves
        return {f"outlook.{CURVE_KEYS[case]}": curve for case, curve in curves.items()}

    def _import(
        self, files: list[tuple[str, ImportOptions]], options: ImportOptions, synthetic: bool, products: set[str]
    ) -> DataSet:
        entries = [(self._path.parent / name, own) for name, own in files]
        data = read_prices(entries, options, products=products)
        self._read += [each for path, _ in entries for each in Unpacker().list_files(path)]
        return replace(data, info=data.info.changed(synthetic=True)) if synthetic else data


def _apply(tables: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Put the changes in the tables. Those that name no section are returned, for Setup to explain."""
    if {"plant.energy_ratio", "plant.round_trip_efficiency"} & changes.keys():
        for key in ("energy_ratio", "round_trip_efficiency"):
            tables.get("plant", {}).pop(key, None)
    later = {}
    for path, value in changes.items():
        section, _, key = path.partition(".")
        if section in SECTIONS and key and path != "plant.preset":
            tables.setdefault(section, {})[key] = value
            if path == "operation.market" and value is None:
                tables.pop("rulebook", None)
        elif section == "products":
            key, field = product_and_field(path)
            if isinstance(product := tables.setdefault(section, {}).setdefault(key, {}), dict):
                product[field] = value
        else:
            later[path] = value
    if "plant.preset" in later:  # a new technology replaces the file's values, but not those given with it
        later |= {path: value for path, value in changes.items() if path.startswith("plant.")}
    return later


def _curve_files(outlook: dict[str, Any]) -> dict[str, str]:
    """By case, the forward curves that are given as the name of a file."""
    return {case: outlook[key] for case, key in CURVE_KEYS.items() if isinstance(outlook.get(key), str)}


def _known_products(tables: dict[str, Any], changes: Mapping[str, Any]) -> list[Any]:
    services = changes.get("operation.services"), tables.get("operation", {}).get("services")
    sold = [key for each in services if isinstance(each, list | tuple) for key in each]
    return [*tables.get("products", ()), *sold, *product_series()]


def _move_caps(tables: dict[str, Any], known: list[Any]) -> None:
    """[limits] may give the cap of any product. The product's own goes before it."""
    limits = tables.get("limits", {})
    for name in list(limits):
        if (path := product_path(f"limits.{name}", known)) != f"limits.{name}":
            key, field = product_and_field(path)
            if isinstance(product := tables.setdefault("products", {}).setdefault(key, {}), dict):
                product.setdefault(field, limits.pop(name))


def _wanted_series(scenario: Scenario) -> set[str]:
    """What the scenario's products may be priced by, so that a column of that name is known in any table."""
    products = scenario.product_list(None, None)
    keys = (*scenario.operation.services, *scenario.products)
    return {name for key in keys for name in products.series_names(key)} - KINDS.keys()


def _split_prices(prices: dict[str, Any]) -> tuple[list[tuple[str, ImportOptions]], ImportOptions, bool]:
    """Take out of [prices] what concerns reading the files, leaving what concerns choosing from them."""
    if unknown := next((key for key in prices if key not in _PRICE_KEYS), None):
        raise InputError("This key is not known.", suggest(unknown, _PRICE_KEYS), key=unknown)
    files = prices.pop("files", None)
    entries = [
        dict(entry) if isinstance(entry, dict) else {"file": entry}
        for entry in (files if isinstance(files, list) else [files])
    ]
    if not entries or not all(isinstance(entry.get("file"), str) for entry in entries):
        raise InputError("No price files are named.", 'Give files = ["prices.csv"].', key="files")
    gas = prices.get("gas")
    if isinstance(gas, str) and Path(gas).suffix[1:].isalpha():
        raise InputError("This is a number per MMBtu.", f"To use '{gas}', list it among the files.", key="gas")
    synthetic = prices.pop("synthetic", False)
    if not isinstance(synthetic, bool):
        raise InputError(f"{synthetic!r} cannot be used.", "Enter true or false.", key="synthetic")
    # Here `stage` chooses among the series; only in an entry of `files` does it say what a file is.
    reading = [key for key in ImportOptions.model_fields if key in prices and key not in PriceChoice.model_fields]
    options = ImportOptions(**{key: prices.pop(key) for key in reading})
    with located(key="files"):
        return [(entry.pop("file"), options.changed(**entry)) for entry in entries], options, synthetic
