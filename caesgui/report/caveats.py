"""What a report's reader must know before relying on its figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from caesgui.pages.answer import gap_text, is_exact
from caesgui.report.plain_text import clipped
from caesgui.report.valued import Valued
from solver.checks.findings.finding import Severity, gravest_first
from solver.inputs.case import Case

PERFECT_FORESIGHT = "Perfect foresight: each window's prices are known in advance, so a real plant would earn less."
SYNTHETIC = "Synthetic prices: these figures describe no real market."


@dataclass(frozen=True)
class Remark:
    """A finding, with the names of the scenarios or the study that it is about."""

    text: str
    severity: Severity


def _moves_price(case: Case) -> bool:
    return len({step.price for step in case.options.price_impact.supply_curve}) > 1 or bool(np.any(case.slopes))


def _whose(scenarios: Sequence[Valued], applies: Sequence[bool], text: str) -> list[str]:
    names = [clipped(each.setup.name, 60) for each, does in zip(scenarios, applies, strict=True) if does]
    return [text if all(applies) else f"{text} ({', '.join(names)})"] if names else []


def _that_apply(valued: Valued) -> dict[str, bool]:
    result = valued.valuation.result
    case = result.case
    moves, is_deep = _moves_price(case), any(service.has_depth for service in case.services)
    return {
        SYNTHETIC: case.market.synthetic,
        PERFECT_FORESIGHT: case.trading.has_hindsight,
        "No hindsight: this is what one simple policy would have earned. A trader may do better or worse.": (
            not case.trading.has_hindsight
        ),
        "The break-even counts only a share of the net revenue; the net revenue itself is shown whole.": (
            valued.setup.scenario.finance.captured_share < 1
        ),
        "Price taker: the plant does not move the prices, which a large one would.": not moves and not is_deep,
        "Price taker in energy: depth lowers only reserve prices; a large plant would move energy's too.": (
            not moves and is_deep
        ),
        "Price taker in reserves: the plant moves only the energy price; a large one would move theirs.": (
            moves and bool(case.services) and not is_deep
        ),
        "Part year: figures per year are scaled up from it, and may miss seasons.": any(
            found.year.is_part for found in result.years
        ),
    }


def _unproven(valued: Valued) -> str:
    optimum = valued.valuation.optimum
    if is_exact(optimum):
        return ""
    return f"Not proven best: a schedule with hindsight may earn more than the one found ({gap_text(optimum, 3)})."


def standing_caveats(scenarios: Sequence[Valued]) -> list[str]:
    """Those of the method, whatever the figures are."""
    own = [[text for text, applies in _that_apply(each).items() if applies] + [_unproven(each)] for each in scenarios]
    texts = dict.fromkeys([*chain(*map(_that_apply, scenarios[:1])), *filter(None, chain(*own))])
    return [caveat for text in texts for caveat in _whose(scenarios, [text in each for each in own], text)]


def remarks_on(scenarios: Sequence[Valued]) -> list[Remark]:
    """The gravest first."""
    return [
        Remark(text, finding.severity)
        for finding in gravest_first(chain(*(each.findings for each in scenarios)))
        for text in _whose(scenarios, [finding in each.findings for each in scenarios], finding.text)
    ]
