"""What a scenario chooses from its data set: a location, a stage, a span and a gas price."""

from datetime import date
from typing import Any, Self

from pydantic import model_validator

from caesgui.prices.gaps import METHODS
from caesgui.prices.series import STAGES, DataSet, place_and_stage
from solver.fields import Model, spec
from solver.inputs.timelines import check_days


def peak_from_field(**more: Any) -> Any:
    return spec(
        "On-peak from", 8, "o'clock", "Every day, on the market's clock.", source="Assumption", ge=0, le=23, **more
    )


def peak_hours_field(**more: Any) -> Any:
    return spec("On-peak lasts", 14, "h", source="The storage value presentation", ge=1, le=23, **more)


class PriceChoice(Model):
    location: str | None = spec(
        "Location",
        None,
        help="The node, hub or zone whose energy price is used.",
        refers="location",
        blank="The only one",
    )
    stage: str | None = spec(
        "Stage",
        None,
        help="Which market's prices are used, if the location has both.",
        choices=STAGES,
        blank="Day-ahead if there is one",
        advanced=True,
    )
    gas: float | None = spec(
        "Gas price",
        None,
        "¤/MMBtu",
        "One price for the whole span. Left empty, the data's gas series is used.",
        blank="from the data",
        ge=-100,
        le=1e5,
    )
    gas_factor: float = spec(
        "Gas price factor", 1.0, "×", "Multiplies the gas price, whatever its source.", advanced=True, ge=0, le=100
    )
    on_peak_btu_per_kwh: float | None = spec(
        "Gas moves on-peak power by",
        None,
        "Btu/kWh",
        "The heat rate of the unit that sets the price: it moves by this times the change that the gas price factor "
        "makes in gas. The storage value presentation has 10,000.",
        blank="nothing",
        advanced=True,
        ge=0,
        le=4e4,
    )
    off_peak_btu_per_kwh: float = spec(
        "Gas moves off-peak power by",
        0.0,
        "Btu/kWh",
        "0 where coal, nuclear or hydro sets the off-peak price. For gas the storage value presentation has 7,000.",
        needs=("on_peak_btu_per_kwh",),
        advanced=True,
        ge=0,
        le=4e4,
    )
    peak_from_hour: int = peak_from_field(needs=("on_peak_btu_per_kwh",), advanced=True)
    peak_hours: int = peak_hours_field(needs=("on_peak_btu_per_kwh",), advanced=True)
    gas_exchange_rate: float | None = spec(
        "Gas exchange rate",
        None,
        "¤ per unit",
        "For a gas series in another currency: what one unit of that is worth in the energy price's currency.",
        blank="same currency",
        advanced=True,
        gt=0,
        le=1e6,
    )
    first_day: date | None = spec("First day", None, help="On the market's clock.", blank="YYYY-MM-DD", advanced=True)
    last_day: date | None = spec("Last day", None, help="This day is included.", blank="YYYY-MM-DD", advanced=True)
    reserve_region: str | None = spec(
        "Reserve region",
        None,
        help="Whose reserve prices are used, if the data has several and none under the location's name.",
        refers="reserve_region",
        blank="Automatic",
        advanced=True,
    )
    gas_location: str | None = spec(
        "Gas series",
        None,
        help="Which gas series is used, if the data has several.",
        refers="gas_location",
        blank="Automatic",
        advanced=True,
    )
    step_minutes: int | None = spec(
        "Time step",
        None,
        "min",
        "Finer prices are averaged by duration, and coarser ones held.",
        blank="as the prices",
        advanced=True,
        ge=5,
        le=60,
    )

    gaps: str | None = spec(
        "Gaps",
        None,
        help="What to do about blanks in the series that the run uses. The result records it.",
        choices=METHODS,
        blank="Stop the run",
        advanced=True,
    )
    longest_gap_hours: float = spec(
        "Short gap is up to", 3.0, "h", "Longer gaps are not interpolated.", advanced=True, gt=0, le=1e4
    )

    @model_validator(mode="after")
    def _check_span(self) -> Self:
        check_days(self.first_day, self.last_day)
        return self

    @property
    def gas_moves_power(self) -> bool:
        return self.on_peak_btu_per_kwh is not None


def on_other_data(choice: PriceChoice, before: DataSet | None, data: DataSet) -> PriceChoice:
    """Without the names that mean nothing in this data, and without a rate that was between other currencies."""

    def currencies(of: DataSet) -> list[set[str]]:
        return [set(map(of.currency_of, of.of_kind(kind).values())) for kind in ("energy", "gas")]

    known = {name for series in data.series for name in (series.info.location, *series.info.aliases)}
    names = {key: getattr(choice, key) or "" for key in ("location", "reserve_region", "gas_location")}
    void = [key for key, name in names.items() if not known & {name, place_and_stage(name)[0]}]
    if before is None or currencies(before) != currencies(data):
        void.append("gas_exchange_rate")
    return choice.changed(**dict.fromkeys(void))
