"""The sculpted loan and the returns against the single-owner model of NREL's PySAM, on terms that both can express.

    pip install NREL-PySAM    (in an environment of your own: it is no dependency of the product)
    PYTHONPATH=. python benchmarks/pysam_check.py

SAM is given 1 MW that delivers 1,000 MWh a year, so that its price per MWh is our revenue per kW-yr.
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np

from solver.finance.contract import TOLL
from solver.finance.venture import Venture
from tests.sam_terms import TERMS, Figures, figures

try:
    from PySAM import Singleowner
except ImportError:
    sys.exit("PySAM is not installed. This check needs it: pip install NREL-PySAM")

KW = 1000
# SAM's defaults for what our model does not have. They are 0 unless their effect is being measured.
EXTRAS = {
    "debt service reserve": {"dscr_reserve_months": 6, "reserves_interest": 1.75},
    "working capital reserve": {"months_working_reserve": 6, "reserves_interest": 1.75},
    "debt fee": {"cost_debt_fee": 2.75},
    "construction financing": {"construction_financing_cost": 0.02625 * 1200 * KW},  # its default's share of the cost
    "insurance": {"insurance_rate": 0.5},
    "state tax": {"state_tax_rate": [7]},
}
# SAM's own straight line has half a year at each end.
WHOLE_YEARS = {"depr_alloc_sl_20_percent": 0, "depr_alloc_custom_percent": 100, "depr_custom_schedule": [5] * 20}


def sam_inputs(venture: Venture) -> dict[str, Any]:
    """From the terms alone: nothing that our cash flow worked out goes in."""
    finance, contract, debt = venture.finance, venture.contract, venture.debt
    is_tolled = contract.kind == TOLL
    method = finance.depreciation.replace("-", "_").replace("straight_line", f"sl_{finance.life}")
    classes = ("macrs_5", "macrs_15", "sl_5", "sl_15", "sl_20", "sl_39", "custom")
    inputs: dict[str, Any] = {key: 0 for extra in EXTRAS.values() for key in extra}
    inputs |= {f"depr_alloc_{each}_percent": 100 * (each == method) for each in classes}
    return inputs | {
        "gen": [1000 * KW / 8760] * 8760,
        "system_capacity": KW,
        "total_installed_cost": venture.capital * KW,
        "analysis_period": finance.life,
        "ppa_soln_mode": 1,
        "ppa_price_input": [(contract.per_kw_year or 0) / 1000] if is_tolled else list(venture.merchant.amounts / 1000),
        "ppa_escalation": 100 * contract.escalation,
        "inflation_rate": 100 * finance.inflation,
        "real_discount_rate": 100 * ((1 + finance.discount_rate) / (1 + finance.inflation) - 1),
        "om_capacity": [finance.fixed_om_per_kw_year],
        "om_fixed": [finance.om_fraction * venture.capital * KW],
        "om_fuel_cost": [0],
        "federal_tax_rate": [100 * finance.tax_rate],
        "state_tax_rate": [0],
        "itc_fed_percent": [100 * finance.tax_credit],
        f"depr_itc_fed_{method}": 1,
        "debt_option": 1,
        "dscr": debt.dscr_contracted if is_tolled else debt.dscr_merchant,
        "dscr_limit_debt_fraction": 1,
        "dscr_maximum_debt_fraction": 100 * debt.max_share,
        "term_int_rate": 100 * (debt.rate or 0),
        "term_tenor": debt.years,
    }


def sam_outputs(inputs: dict[str, Any]) -> dict[str, Any]:
    model = Singleowner.default("CustomGenerationProfileSingleOwner")
    for key, value in inputs.items():
        model.value(key, value)
    model.execute(0)
    return dict(model.Outputs.export())


def by_sam(venture: Venture, **changes: Any) -> Figures:
    """SAM's returns are the owner's, after debt. The project's is that of a second run with no debt."""
    inputs = sam_inputs(venture) | changes
    lent, alone = sam_outputs(inputs), sam_outputs(inputs | {"debt_option": 0, "debt_percent": 0})
    rates = (each["analysis_period_irr"] / 100 for each in (alone, lent))
    return Figures(lent["size_of_debt"] / KW, lent["min_dscr"], *rates)


def with_late_credit(venture: Venture) -> Figures:
    """Ours, with the investment credit at the end of year 1, where SAM has it."""
    late = {"credit": np.roll(venture.flow.lines["credit"], 1)}
    project, equity = (replace(flow, lines=flow.lines | late).irr for flow in (venture.flow, venture.equity))
    return figures(venture)._replace(project_irr=project, equity_irr=equity)


def show(whose: str, found: Figures) -> None:
    print(f"  {whose:32}{found.debt:12.6f}{found.least_dscr:12.6f}{found.project_irr:13.6%}{found.equity_irr:13.6%}")


def main() -> None:
    print(f"{'':34}{'Debt per kW':>12}{'Least DSCR':>12}{'Project IRR':>13}{'Equity IRR':>13}")
    for name, venture in TERMS.items():
        print(name)
        show("ours", figures(venture))
        if venture.finance.tax_credit:
            show("ours, credit in year 1", with_late_credit(venture))
        show("SAM", by_sam(venture))
        if venture.finance.tax_rate and venture.finance.depreciation == "straight-line":
            show("SAM, with a whole first year", by_sam(venture, **WHOLE_YEARS))
    for name in ("Toll, tax, straight line", "Toll, at the gearing cap"):
        print(f"{name}: SAM with one of its defaults")
        for extra, changes in EXTRAS.items():
            show(extra, by_sam(TERMS[name], **changes))


if __name__ == "__main__":
    main()
