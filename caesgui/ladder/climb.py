"""Solving a ladder, rung by rung."""

from collections.abc import Callable

import numpy as np

from caesgui.ladder.ladder_record import Climbed, Ladder, Solved, ladder_digest
from caesgui.ladder.rungs import Rung, rung_setup, what_it_adds
from caesgui.scenarios.scenario import Setup
from solver.analysis.valuation import Valuation
from solver.dispatch.solve import solve
from solver.errors import InputError, SolveError
from solver.inputs.case import Case
from solver.inputs.market import HOUR, Market
from solver.runner import Runner
from solver.version import MODEL_VERSION

_TO_ENTER = {
    Rung.MARKET: "Choose a rulebook, or enter the products' terms, caps, fees or a price impact.",
    Rung.MACHINE: "Enter start costs, no-load losses, bands, a ramp rate, minimum times, a leak or a cycle limit.",
    Rung.OUTAGES: "Enter the days of outages under Limits.",
}

_POLICY_UNITS = 6  # of progress: a solve without hindsight takes about this many times as long as another


def _units(setup: Setup, rung: Rung) -> int:
    is_policy = rung is Rung.NO_HINDSIGHT or (rung is Rung.OUTAGES and bool(setup.scenario.limits.outages))
    return _POLICY_UNITS if is_policy else 1


def hours_apart(one: Market, other: Market) -> float:
    """The hours that one covers and the other does not: between sorted edges, the cover is by turns odd and even."""
    edges = np.sort(np.concatenate([m.times + end for m in (one, other) for end in (0, 60 * m.step_minutes)]))
    return float((edges[1::2] - edges[::2]).sum() / HOUR)


def _solved(case: Case) -> Solved:
    return Solved.of(solve(case, "fast"))


def _solve(case: Case, engine: str, runner: Runner) -> Solved:
    """The fast engine's case goes to one worker whole, and SCIP's window by window."""
    if engine != "fast":
        return Solved.of(solve(case, engine, runner))
    ((_, solved),) = runner.completed({runner.submit(_solved, case): None})
    return solved


def climb(
    setup: Setup,
    runner: Runner,
    engine: str = "fast",
    earlier: Ladder | None = None,
    valuation: Valuation | None = None,
    show: Callable[[Ladder], None] = lambda _ladder: None,
) -> Ladder:
    """Raises InputError if the scenario itself cannot be set up.

    No case is solved that the `earlier` ladder or the `valuation` has. `show` gets the rungs so far before each solve.
    """
    market = setup.case.market
    ladder = Ladder(
        digest=ladder_digest(setup),
        model_version=MODEL_VERSION,
        engine=engine,
        currency=market.currency,
        synthetic=market.synthetic,
        span=market.span,
        has_part_year=any(year.is_part for year in market.years()),
        own_hash=setup.case.unfaded_digest,
    )
    kept = [each.solved for each in earlier.rungs] if earlier and not earlier.is_of_older_model else []
    if valuation and not valuation.is_of_older_model:
        kept += [Solved.of(result) for result in (valuation.result, valuation.optimum)]
    known = {each.inputs_hash: each for each in kept if each and each.engine == engine}
    before: Case | None = None
    runner.expect(sum(_units(setup, rung) for rung in Rung))
    for rung in Rung:
        try:
            made = setup if rung is Rung.FINANCE else rung_setup(setup, [*ladder.present, rung])
            case = made.case.unfaded()
            if case.digest not in known:
                if ladder.rungs:
                    show(ladder)
                known[case.digest] = _solve(case, engine, runner)
        except (InputError, SolveError) as error:
            climbed = Climbed(rung=rung, text=error.cause, remedy=error.remedy, failed=isinstance(error, SolveError))
        else:
            climbed = Climbed(rung=rung, solved=known[case.digest])
            if before and before.digest == case.digest and rung in _TO_ENTER:
                climbed = climbed.changed(
                    text="The scenario gives nothing for it.", remedy=_TO_ENTER[rung], adds_nothing=True
                )
            else:
                text = "" if rung is Rung.FINANCE else what_it_adds(setup, rung, made)
                climbed = climbed.changed(
                    text=text, hours_apart=hours_apart(before.market, case.market) if before else 0
                )
            before = case
        ladder = ladder.changed(rungs=(*ladder.rungs, climbed))
        runner.advance(_units(setup, rung))
    return ladder
