"""The kinds of series. Any other name is a series too, which a product may take as its price."""

import re
from dataclasses import dataclass
from functools import lru_cache

from solver.inputs.built_in import BUILT_IN, CONTINGENCY


@dataclass(frozen=True)
class Kind:
    """In `unit`, ¤ stands for the currency."""

    label: str
    unit: str

    @property
    def is_money(self) -> bool:
        return "¤" in self.unit

    @property
    def noun(self) -> str:
        """The label within a sentence."""
        return self.label[:1].lower() + self.label[1:]


RESERVE_UNIT, CALL_UNIT = "¤/MW-h", "0 or 1"
CALLS, MILEAGE = "_call", "_mileage"  # after a product's key, they name its other series
DAY_AHEAD_ENERGY = "day_ahead_energy"  # beside a real-time energy price, on its steps
_PRICE_UNIT = r"[(\[][^)\]]*([$€£]|(/|\bper )\s*[mk]w|\b(usd|eur|gbp|aud|cad)\b)[^)\]]*[)\]]"

NO_PRODUCTS = {
    "energy": Kind("Energy price", "¤/MWh"),
    "gas": Kind("Gas price", "¤/MMBtu"),
    "load": Kind("Load", "MW"),
    "wind": Kind("Wind or solar output", "MW"),
    "forecast": Kind("Energy price forecast", "¤/MWh"),
    "schedule": Kind("Actual net output", "MW"),
}
KINDS = {
    "energy": NO_PRODUCTS["energy"],
    **{key: Kind(f"{each.label} price", RESERVE_UNIT) for key, each in BUILT_IN.items()},
    **NO_PRODUCTS,
    **{key + CALLS: Kind(f"{BUILT_IN[key].label} calls", CALL_UNIT) for key in CONTINGENCY},
}


def is_reserve(kind: str) -> bool:
    """Whether a series may be a product's price, and so belongs to a reserve region."""
    return kind not in NO_PRODUCTS and kind != DAY_AHEAD_ENERGY and not kind.endswith(CALLS)


def kind_of(name: str, is_price: bool = False) -> Kind:
    """A series that is not among the KINDS has no unit, unless it is known to be a product's price."""
    if name in KINDS:
        return KINDS[name]
    if name == DAY_AHEAD_ENERGY:
        return Kind("Day-ahead energy price", "¤/MWh")
    if name.endswith(CALLS):
        return Kind(f"'{name.removesuffix(CALLS)}' calls", CALL_UNIT)
    if name.endswith(MILEAGE):
        return Kind(f"'{name.removesuffix(MILEAGE)}' mileage price", "¤/MW moved")
    return Kind(f"'{name}' price", RESERVE_UNIT) if is_price else Kind(f"'{name}' series", "")


@lru_cache(maxsize=1024)
def series_name(heading: str) -> str:
    """What a column or a product is filed under. Only a unit of price is dropped, so 'Fast reserve ($/MW)' and
    'fast-reserve' are both fast_reserve, and 'FFR (up)' is ffr_up.
    """
    return "_".join(re.findall(r"[^\W_]+", re.sub(_PRICE_UNIT, " ", heading.lower())))
