"""How power prices follow gas: each moves by the change in the fuel cost of the unit that sets it."""

from dataclasses import replace

import numpy as np

from caesgui.prices.price_choice import PriceChoice
from solver.errors import InputError
from solver.inputs.market import Flags, GasMove, Market
from solver.inputs.needs import Needs
from solver.inputs.series_kinds import DAY_AHEAD_ENERGY

_ENERGY_PRICES = ("energy", DAY_AHEAD_ENERGY, "forecast")
_UNMOVED = (
    "Power prices follow only the gas price factor. The gas price itself, typed or imported, is "
    "taken as the one that held at the time."
)


def check_gas(market: Market) -> None:
    """Even a plant that burns none needs a gas price in every step."""
    if "gas" not in market.series:
        raise InputError(
            "Gas is to move the power price, and there is no gas price.",
            "Enter the one that held at the time, per MMBtu, or add a gas column or file.",
            key="prices.gas",
        )
    Needs(("gas",)).met_by(market)


def on_peak(market: Market, choice: PriceChoice) -> Flags:
    return (market.hours_of_day - choice.peak_from_hour) % 24 < choice.peak_hours


def peak_means(market: Market, choice: PriceChoice) -> tuple[float, float]:
    """The mean energy price off-peak and on-peak; NaN for one that has no step."""
    energy, peak = market.series["energy"], on_peak(market, choice)
    off, on = (energy[steps & np.isfinite(energy)] for steps in (~peak, peak))
    return float(off.mean()) if len(off) else np.nan, float(on.mean()) if len(on) else np.nan


def _reverses_the_day(before: Market, after: Market, choice: PriceChoice) -> bool:
    """Whether on-peak power has fallen below off-peak. No market would do so, and storage would earn by it."""
    (off, on), (moved_off, moved_on) = peak_means(before, choice), peak_means(after, choice)
    return on >= off and moved_on < moved_off


def moved_by_gas(market: Market, choice: PriceChoice) -> Market:
    """p′ = p + heat rate × (gas price factor − 1) × gas, with the heat rate of on-peak or of off-peak hours."""
    if choice.on_peak_btu_per_kwh is None or "gas" not in market.series:
        return market
    if choice.gas_factor == 1:
        return replace(market, notes=(*market.notes, _UNMOVED))
    gas, high, low = market.series["gas"], choice.on_peak_btu_per_kwh, choice.off_peak_btu_per_kwh
    shift = np.where(on_peak(market, choice), high, low) / 1000 * (choice.gas_factor - 1) * gas
    prices = {name: market.series[name] + shift for name in _ENERGY_PRICES if name in market.series}
    moved = market.with_series(gas=gas * choice.gas_factor, **prices)
    hours = f"{choice.peak_from_hour:02d}:00 to {(choice.peak_from_hour + choice.peak_hours) % 24:02d}:00"
    note = (
        f"The gas price is multiplied by {choice.gas_factor:g}, and energy prices follow it: at {high:,.0f} Btu/kWh "
        f"from {hours}, and at {low:,.0f} in other hours. Reserve prices are held."
    )
    move = GasMove(choice.gas_factor, _reverses_the_day(market, moved, choice))
    return replace(moved, notes=(*market.notes, note), gas_move=move)
