"""The dynamic programme for any machine. `backward_pass` states its recursion.

The answer is exact, and its gap 0, unless one of two things applies. Both only ever overstate V, so V at the start is
a bound on every schedule, and the gap is that bound less what the audited schedule earns.

Smoothing. Where the states' functions have over 2,000 pieces in all, or the case has depth, price impact or a `gap`
above 1e-3, runs of pieces are replaced by a line just above them. Which levels have a schedule never changes.

Tangents. Depth's quadratic pay is replaced by tangents. So, unlike SCIP's chords, it adds nothing to the gap
afterwards.

A window that misses the scenario's `gap` is solved again more finely, and each window sets the fineness of the next.
`gap = 0` turns smoothing off; with depth it stands for 1e-5. A run with depth that earns almost nothing may stop at a
larger share, which the result gives. Price impact keeps its segments, and its own bound.

Levels within 1e-10 of the store's size count as equal, and so do amounts within 1e-11 of the store's size times a
mean price.

Time grows with the steps, the states, and the pieces of V. A minimum up time of U steps takes 2U + 1 states; a
minimum down time of D steps, if longer, about D² more. So finer steps cost more than their number.

The time limit is looked at between tries and checkpoints. A window that has passed it takes a draft, and the result
names it and its gap.

Memory. Stored functions and strips take at most 320 MB. Beyond that, stretches are worked out again from checkpoints.

A window goes to HiGHS, and the result names both methods, if it has over 3,000 states, over 20,000 pieces in one
function (two machines that only run flat out, with bands or a leak), over 70 variables or 126 rows in a step, or a
final state of charge that gives way. So does one that meets numerical trouble, or whose schedule and bound contradict
each other.
"""
