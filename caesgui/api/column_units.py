"""The unit of each column of numbers in the tables that programs get. ¤ stands for the currency."""

from solver.fields import Spec
from solver.results.result import MODES, Result

SHARE, PER_KW, PER_KW_YEAR = "fraction", "¤/kW", "¤/kW-yr"
_NONE = ""  # a count, a label, or a number whose unit is the user's choice


def _table(*groups: tuple[str, str]) -> dict[str, str]:
    return {column: unit for unit, columns in groups for column in columns.split()}


_BY_ENDING = {"per_kw_year": PER_KW_YEAR, "_per_kw": PER_KW, "_per_mwh": "¤/MWh", "_mw": "MW", "_mwh": "MWh"}
_BY_ENDING |= {"_money": "¤", "hours": "h", "_minutes": "min", "_irr": SHARE, "share": SHARE, "dscr": "ratio"}

_EVERYWHERE = _table(
    (_NONE, "year calendar_year week fortnight hour rank x"),
    ("¤", "net_revenue fast scip"),
    (PER_KW, "npv debt"),
    (PER_KW_YEAR, "sales reserves operating_cost"),
    ("¤/MWh", "price mean_price"),
    ("¤/MMBtu", "mean_gas"),
    (SHARE, " ".join(("gap", "apart", *MODES))),
)

# By the kind of answer; and where one of its tables uses a name in another sense, by KIND.TABLE.
_OF_KIND = {
    "finance": _table(
        (PER_KW_YEAR, "earned counted revenue"),
        (PER_KW, "capital credit project_cash equity_cash"),
    ),
    "finance.years": _table(
        ("ratio", "deflator"),
        (PER_KW, "outlook revenue contract merchant capacity revenue_p50 revenue_p90 fixed_om replacement tax"),
        (PER_KW, "cash_for_debt debt_service tax_saved interest owed"),
    ),
    "finance.events": _table((PER_KW, "earned counted"), (SHARE, "weight")),
    "compare.days": dict.fromkeys(("Arbitrage only", "Co-optimised", "Reserves held"), "MW"),
    "operation": _table(("¤/kW-week", "profit"), ("¤/MWh", "purchase selling")),
    "sensitivity": {"change": PER_KW_YEAR},
    "sizing": _table(
        ("ratio", "expander compressor roi roi_spread"), ("¤", "cost"), (PER_KW_YEAR, "value change change_spread")
    ),
    "sizing.components": {"cost": "¤/kW, or ¤/kWh of the store"},
    "foresight": _table((PER_KW, "earned optimum")),
    "bounds": _table((PER_KW_YEAR, "rule_year rule_quarter curve_year curve_month caes turbine"), ("¤/MWh", "spread")),
    "screen": _table((PER_KW_YEAR, "arbitrage regulation all ranked_by"), ("ratio", "size"), ("yr", "years")),
    "impact": _table(
        ("MW", "size"),
        (
            PER_KW_YEAR,
            "plant_revenue change_in_buyers_payments change_in_production_cost error_bound production buyers",
        ),
    ),
    "line": _table(
        ("MW", "line size"),
        ("¤/yr", "farm_alone revenue charge counted surplus"),
        ("MWh/yr", "curtailed curtailed_alone_mwh"),
    ),
    "duration": _table((PER_KW_YEAR, "with_hindsight without_hindsight"), (SHARE, "share_kept")),
    "split": _table(
        (PER_KW_YEAR, "turbine storage caes gas charging other net"),
        ("ratio", "energy_ratio"),
        ("h/day", "hours_out hours_in"),
    ),
    "gas": _table((PER_KW_YEAR, "change by_fuel by_power"), ("¤/MMBtu", "gas"), ("¤/MWh", "off_peak on_peak")),
    "actual": _table((PER_KW, "earned optimum")),
    "actual.steps": _table(("¤", "earned optimum")),
    "actual.lines": _table((_NONE, "actual optimum")),
    "run.dispatch": {"band": _NONE, "moved_price": "¤/MWh"},
}


def unit_of(kind: str, table: str, column: str) -> str | None:
    """None if the column is not known to hold numbers."""
    for known in (_OF_KIND.get(f"{kind}.{table}", {}), _OF_KIND.get(kind, {}), _EVERYWHERE):
        if column in known:
            return known[column]
    if column.startswith("breakdown."):
        return "¤"
    return next((unit for ending, unit in _BY_ENDING.items() if column.endswith(ending)), None)


def field_unit(field: Spec) -> str:
    return SHARE if field.percent else field.unit


def series_units(result: Result) -> dict[str, str]:
    """Of the dispatch table's prices and other series."""
    kinds = {name: result.case.needs.kind(name) for name in result.case.used_series}
    return {f"{name}_{'price' if kind.is_money else 'series'}": kind.unit for name, kind in kinds.items()}
