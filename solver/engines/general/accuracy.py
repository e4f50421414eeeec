"""How finely the general programme works. It is tuned from each try to the next, to just meet the gap."""

import math
from dataclasses import dataclass, replace

from solver.engines.general.records import MOST_POINTS
from solver.inputs.case import Case

EXACT_PIECES = 2000  # over all states; a V with no more than its share is left exact, unless the case has curves
_USUAL_GAP = 1e-4  # for which the first tries were tuned on real prices
_LEAST_GAP_WITH_DEPTH = 1e-5  # tangents never reach a curve
_SMOOTHING_SHARE, _TANGENTS_SHARE = 0.3, 0.5  # of the gap, to aim for
_COARSEST = 0.5
_MOST_TANGENTS = 0.8 * MOST_POINTS  # over all products; the other ranges need the rest
_LOOSEST = 50  # gaps of an hour's earnings; errors seldom add up, so that is not too much to try


@dataclass(frozen=True)
class Accuracy:
    gap: float  # infinite for a draft
    smoothing: float  # the most by which a step may overstate V, as a share of an hour's earnings
    fineness: float  # tangents to market depth, for each chord that the formulation has
    exact_pieces: int
    finest: float = math.inf

    @staticmethod
    def of(case: Case) -> "Accuracy":
        gap = max(case.settings.gap, _LEAST_GAP_WITH_DEPTH * case.has_depth)
        if case.has_depth or case.options.price_impact.is_on:  # on a curve, every step overstates
            fineness = max(1.5 * math.sqrt(_USUAL_GAP / max(gap, _USUAL_GAP)), _COARSEST)
            chords = sum(service.most_chords for service in case.services if service.has_depth)
            return Accuracy(gap, gap, fineness, 0, _MOST_TANGENTS / max(chords, 1))
        smoothing = min(_LOOSEST / 2 * gap, Accuracy.of_draft(case).smoothing)
        return Accuracy(gap, smoothing, 1.0, EXACT_PIECES if gap <= 10 * _USUAL_GAP else 0)

    @staticmethod
    def of_draft(case: Case) -> "Accuracy":
        return Accuracy(math.inf, 0.1 * case.market.step_hours, 0.3, 0)

    def tuned(self, smoothed: float, curved: float, allowed: float, may_loosen: bool) -> "Accuracy":
        """After a try that fell short of its bound by these amounts. Each goes roughly with the square of its cause."""

        def factor(lost: float, share: float) -> float:
            wanted = math.sqrt(share * allowed / lost) if lost > 0 else 1.0
            return min(max(wanted, 0.25), 1.3 if may_loosen else 1.0)

        smoothing = min(self.smoothing * factor(smoothed, _SMOOTHING_SHARE), _LOOSEST * self.gap)
        fineness = min(max(self.fineness / factor(curved, _TANGENTS_SHARE), _COARSEST), self.finest)
        return replace(self, smoothing=smoothing, fineness=fineness)
