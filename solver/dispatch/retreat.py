"""What is tried when a window has no schedule from the state that the one before it left.

A window does not see past its look-ahead, so it can leave the next one a run that an outage would cut short, or too
little in a store that leaks. Two things are then tried, in this order.

The final state of charge gives way, if the store leaks and the horizon holds an outage or is recovering from one. The
horizon ends as near to the initial state of charge as it can. Before an outage that is above it, if the minimum state
of charge needs that.

Earlier windows are planned again, 1, 2, 4, … of them, with the limits of the later steps in view but not their
prices. A window with both a look-ahead and a fixed final state of charge has its look-ahead lengthened, prices
included.

The minimum state of charge never gives way. If there is still no schedule, the error names the window and any outage
in it.
"""

from collections import Counter

from solver.engines.plan import infeasible
from solver.errors import located
from solver.inputs.case import Case
from solver.inputs.windows import Sight, Window, hands_on_no_choice, window_name
from solver.schedules.outages import drains_a_full_store, outages_in, past_outage


class Retreat:
    """First the end level gives way, if an outage is the cause. Then 1, 2, 4, … windows before are planned again with
    the limits of the failed one in view, until there is a schedule or the first window has none either.
    """

    def __init__(self, case: Case, windows: list[Window]) -> None:
        self._case = case
        self._windows = windows
        self._reach: dict[int, int] = {}  # by window: the step up to which it must leave a way on
        self._yielding: set[int] = set()  # windows whose end level may give way
        self._tries: Counter[int] = Counter()  # by reach
        self._first_failed: dict[int, Window] = {}  # by reach

    def reach(self, number: int) -> int:
        return self._reach.get(number, self._windows[number].horizon)

    def sight(self, number: int) -> Sight | None:
        """None for a window that is planned in the ordinary way."""
        if number not in self._reach:
            return None
        window, reach = self._windows[number], self.reach(number)
        own = window.horizon - window.start
        if self._case.operation.end_level == "free":
            return Sight(own)
        ends = {
            later.horizon - window.start
            for each, later in enumerate(self._windows[number:], number)
            if each not in self._yielding and (later.horizon == reach or later.stop == later.horizon < reach)
        }
        if number in self._yielding:
            return Sight(own, tuple(sorted(ends - {own})), loose_end=own)
        # A look-ahead's own end is dropped here, and without prices after it the store would be emptied there.
        return Sight(own if own in ends else reach - window.start, tuple(sorted(ends)))

    def after_failure(self, number: int, began_off_level: bool) -> int:
        """The window to plan next, now that this one has failed. Raises NoSchedule if nothing is left to try."""
        case, reach = self._case, past_outage(self._case, self.reach(number))
        failed = self._first_failed.setdefault(reach, self._windows[number])
        view, own = slice(min(failed.start, self._windows[number].start), reach), self._windows[number]
        leaks_from_end = bool(case.plant.self_discharge_per_hour) and case.operation.end_level == "initial"
        yields = number in self._yielding or (leaks_from_end and (began_off_level or self._has_outage(own)))
        back = 0 if yields and number not in self._yielding else 2 ** self._tries[reach]
        # The count of tries ends a loop in which rounding fails a window that the one before it saw a way through.
        spent = number == 0 or back > 2 * len(self._windows) or (hands_on_no_choice(case) and not yields)
        if (back and spent) or drains_a_full_store(case, view):
            with located(window_name(case, failed)):
                raise infeasible(outages_in(case, view))
        self._tries[reach] += bool(back)
        first = max(number - back, 0)
        for each in range(first, len(self._windows)):
            if each > number and self._windows[each - 1].horizon >= reach:
                break
            self._reach[each] = max(self.reach(each), reach)
            if yields and (each <= number or self._has_outage(self._windows[each])):
                self._yielding.add(each)
        return first

    def _has_outage(self, window: Window) -> bool:
        return bool(self._case.out_of_service[window.start : window.horizon].any())
