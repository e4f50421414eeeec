"""The markets in which a plant trades its energy, and what it knows when it does."""

from solver.fields import Model, spec

DAY_AHEAD, REAL_TIME, BOTH = "day-ahead", "real-time", "both"
PERFECT, NO_FORESIGHT = "perfect", "none"


class Trading(Model):
    stages: str = spec(
        "Markets",
        DAY_AHEAD,
        help="With both, the day-ahead schedule is made first, and departures from it are settled in real time.",
        choices={DAY_AHEAD: "Day-ahead", REAL_TIME: "Real-time", BOTH: "Day-ahead, then real-time"},
    )
    foresight: str = spec(
        "Foresight",
        PERFECT,
        help="With none, the plant learns from the prices before the first day, and decides on what it then knows.",
        choices={PERFECT: "Perfect: with hindsight", NO_FORESIGHT: "None: without hindsight"},
    )
    published_hour: int = spec(
        "Day-ahead results at",
        13,
        "h",
        "Without hindsight: the hour at which tomorrow's schedule is fixed, and its day-ahead prices become known.",
        source="Assumption: markets publish in the early afternoon.",
        advanced=True,
        ge=0,
        le=23,
    )

    @property
    def has_hindsight(self) -> bool:
        return self.foresight == PERFECT

    @property
    def settles_twice(self) -> bool:
        return self.stages == BOTH

    @property
    def is_live(self) -> bool:
        """Whether the plant is dispatched on real-time prices."""
        return self.stages != DAY_AHEAD

    @property
    def is_one_optimum(self) -> bool:
        """Whether the schedule is simply the best one at the case's prices."""
        return self.has_hindsight and not self.settles_twice
