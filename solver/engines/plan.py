"""What an engine returns."""

from dataclasses import dataclass

from solver.errors import SolveError
from solver.schedule import Schedule


@dataclass(frozen=True)
class Plan:
    schedule: Schedule  # the kept steps only
    earned: float  # in the kept steps, by the engine's own reckoning
    objective: float  # over the whole horizon
    slack: float = 0.0  # the most by which the best objective could be higher
    timed_out: bool = False


def infeasible() -> SolveError:
    return SolveError(
        "No schedule can meet every limit.",
        "Set the end level to free, lengthen the window, or lower the least loads, least level or self-discharge.",
    )


def out_of_time(seconds: float) -> SolveError:
    return SolveError(
        f"No schedule was found within the time limit of {seconds:g} s.",
        "Raise the limit, use shorter windows, or use the fast engine, which solves long windows exactly.",
    )
