"""The yearly cash flow of one kW, and its measures. Year 0 is commissioning; the others count at their ends."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from solver.finance.contract import Contract
from solver.finance.terms import Finance
from solver.inputs.market import Floats, Ints

LINES = {
    "capital": "Capital",
    "credit": "Tax credit",
    "contract": "Contract",
    "revenue": "Merchant revenue",
    "capacity": "Capacity payment",
    "fixed_om": "Fixed O&M",
    "replacement": "Replacement",
    "tax": "Income tax",
}
REVENUES = ("contract", "revenue", "capacity")
NO_CONTRACT = Contract()


def macrs(recovery_years: int) -> list[float]:
    """Declining balance with the half-year convention, switching to straight line when that gives more."""
    rate = (2 if recovery_years <= 10 else 1.5) / recovery_years
    shares = [rate / 2]
    for year in range(recovery_years):
        left = recovery_years - 0.5 - year
        shares.append((1 - sum(shares)) * min(max(rate, 1 / left), 1))
    return shares


def depreciation(finance: Finance) -> Floats:
    """The share of the basis written off in years 1 to T. What is left at the end of the life is written off then."""
    if finance.depreciation == "straight-line":
        years = finance.depreciation_years or finance.life
        shares = [1 / years] * years
    else:
        shares = macrs(int(finance.depreciation.removeprefix("macrs-")))
    within = np.array([*shares, *[0.0] * finance.life][: finance.life])
    within[-1] += sum(shares[finance.life :])
    return within


def by_store_size(curve: Iterable[tuple[float, float]], finance: Finance) -> Floats:
    """In years 1 to T, an amount that is known at some sizes of the store. With no store it is nothing."""
    return np.interp(finance.store_sizes, *np.array(sorted([(0.0, 0.0), *curve])).T)


def fade_factors(finance: Finance) -> Floats:
    """Each year's revenue as a share of the first's, before growth. With no curve it is in proportion to the store."""
    return by_store_size(finance.fade_curve or [(1.0, 1.0)], finance)


@dataclass(frozen=True, eq=False)
class Merchant:
    """What the market pays in years 1 to T, after fade, and before growth and the captured share.

    The years lie along the last axis, so that `amounts` may hold many lives.
    """

    amounts: Floats
    years_grown: Floats  # how far each year lies past the last that was given

    @staticmethod
    def steady(revenue: float, finance: Finance) -> "Merchant":
        return Merchant(revenue * fade_factors(finance), np.arange(float(finance.life)))

    def grown(self, finance: Finance) -> Floats:
        return np.asarray(self.amounts * (1 + finance.growth) ** self.years_grown)


@dataclass(frozen=True, eq=False)
class CashFlow:
    lines: dict[str, Floats]  # along `years`, for one life or for many; money in is positive
    years: Ints  # from the start of construction to T
    discount_rate: float

    def placed(self, amounts: Floats) -> Floats:
        """Amounts of years 1 to T, along all the years."""
        return np.concatenate((np.zeros((*amounts.shape[:-1], 1 - self.years[0])), amounts), axis=-1) + 0.0

    def operating(self, *lines: str) -> Floats:
        """These lines together, in years 1 to T."""
        return reduce(np.add, (self.lines[line] for line in lines))[..., 1 - self.years[0] :]

    @property
    def revenue(self) -> Floats:
        return self.operating(*REVENUES)

    @property
    def contracted_share(self) -> Floats:
        """Of each year's revenue, and at most 1."""
        revenue = self.revenue
        return np.asarray(np.minimum(self.operating("contract") / np.where(revenue > 0, revenue, np.inf), 1))

    @property
    def cash_for_debt(self) -> Floats:
        """Before tax."""
        return self.operating(*REVENUES, "fixed_om", "replacement")

    @cached_property
    def net(self) -> Floats:
        return reduce(np.add, self.lines.values())

    @property
    def discount(self) -> Floats:
        return (1 + self.discount_rate) ** -self.years.astype(float)

    @property
    def npv(self) -> float:
        """At year 0."""
        return float(self.net @ self.discount)

    @property
    def irr(self) -> float | None:
        """None unless it is an investment, and exactly one rate gives an NPV of zero."""
        return rates[0] if self.is_investment and len(rates := self.rates_of_return) == 1 else None

    @property
    def is_investment(self) -> bool:
        """Whether money goes out first. If it comes in first, a rate is one of borrowing: the higher, the worse."""
        amounts = self.net[abs(self.net) > 1e-9]
        return bool(amounts.size and amounts[0] < 0)

    @cached_property
    def rates_of_return(self) -> list[float]:
        """Every rate at which the NPV is zero. There may be none, or several."""
        net = self.net
        if net.min() >= 0 or net.max() <= 0:
            return []
        roots = np.roots(net)  # in 1 + r
        return sorted(float(root.real - 1) for root in roots if abs(root.imag) < 1e-9 and root.real > 1e-9)

    @property
    def payback_years(self) -> float | None:
        """When the undiscounted sum turns positive for good, in years from commissioning."""
        total = np.cumsum(self.net)
        if total[-1] < 0:
            return None
        owing = np.flatnonzero(total < 0)
        return (
            max(float(self.years[owing[-1]] - total[owing[-1]] / self.net[owing[-1] + 1]), 0.0) if owing.size else 0.0
        )


def cash_flow(
    revenue: float | Merchant, capital: float, finance: Finance, contract: Contract = NO_CONTRACT
) -> CashFlow:
    """A loss saves tax on the owner's other income. Half the credit comes off the basis; a replacement is a cost."""
    merchant = revenue if isinstance(revenue, Merchant) else Merchant.steady(revenue, finance)
    year, building = np.arange(1, finance.life + 1), finance.construction_years
    contracted, rest = contract.split(finance.captured_share * merchant.grown(finance))
    upkeep = finance.om_fraction * capital + finance.fixed_om_per_kw_year
    running = {
        "contract": contracted,
        "revenue": rest,
        "capacity": finance.capacity_payment
        * np.array(finance.accredited_shares)
        * (1 + finance.growth) ** (year - 1.0),
        "fixed_om": -upkeep * (1 + finance.inflation) ** (year - 1.0),
        "replacement": -finance.replacement_fraction * capital * (year == finance.replacement_year),
    }
    written_off = capital * (1 - finance.tax_credit / 2) * depreciation(finance)
    running["tax"] = -finance.tax_rate * (sum(running.values()) - written_off)
    flow = CashFlow({}, years := np.arange(-building, finance.life + 1), finance.discount_rate)
    spent = (years < 0) / building if building else years == 0
    at_once = {"capital": 0.0 - capital * spent, "credit": finance.tax_credit * capital * (years == 0)}
    return replace(flow, lines=at_once | {line: flow.placed(amounts) for line, amounts in running.items()})


def levelised_cost(
    capital: float, running_cost: Floats | float, delivered_mwh: Floats | float, finance: Finance
) -> float | None:
    """Discounted costs over discounted MWh, before tax and credit. `running_cost` is each year's purchases, fuel,
    variable O&M and starts, in money of the day.
    """
    flow = cash_flow(0, capital, finance)
    fixed = -sum(float(flow.lines[line] @ flow.discount) for line in ("capital", "fixed_om", "replacement"))
    running, energy = (float((each * flow.discount[flow.years > 0]).sum()) for each in (running_cost, delivered_mwh))
    return (fixed + running) / energy if energy > 1e-12 else None


def annualised_return(revenue: float, capacity_payment: float, capital: float) -> float:
    return (revenue + capacity_payment) / capital
