"""What smaller stores earn, so that a workbook can follow another life, fade or replacement."""

from dataclasses import replace

import numpy as np

from solver.analysis.appraisal import Appraisal
from solver.analysis.prospects import Prospects
from solver.analysis.valuation import with_every_store
from solver.finance.outlook import FORWARD, OWN
from solver.inputs.market import Floats
from solver.runner import Runner


def shares_by_size(prospects: Prospects) -> dict[float, Floats]:
    """By the store's size, what it earns in each given year as a share of the whole store's revenue."""
    outlook = prospects.outlook
    if outlook.basis == OWN:  # so that a revenue of 0 has shares too, for when it is typed over
        ones = [1] * len(outlook.revenue_per_kw_year)
        prospects = replace(prospects, outlook=outlook.changed(revenue_per_kw_year=ones))
    whole = prospects.given_by_size[1.0]
    return {
        size: np.divide(each, whole, out=np.full(len(whole), size), where=whole != 0)
        for size, each in prospects.given_by_size.items()
    }


def faded_shares(appraisal: Appraisal, runner: Runner) -> dict[float, Floats]:
    """With every smaller store dispatched. A forward curve's years have stores of their own, and need none."""
    if appraisal.lender.outlook.basis == FORWARD:
        return {}
    return shares_by_size(replace(appraisal.prospects, by_size=with_every_store(appraisal.valuation, runner)))
