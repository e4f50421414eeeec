"""The exact dynamic programmes, with their piecewise algebra.

The best-paid reserve, or group of overlapping ones, is sold in full, so a step's earnings are linear in
its change of level, within each mode. The most that can be earned from step t on is then a piecewise-linear function
V of the level. Going back one step means, for each mode, sliding that mode's range of changes over V and taking the
best, and then the upper envelope over the modes. With start costs there is one V for each on/off state. A forward
pass reads the schedule off.

Pruning. The relaxed problem, in which modes may be mixed, gives a bound and a shadow price for the level. A try keeps
only the levels and modes that lose less than a budget against that bound. If its best schedule is within the budget,
nothing dropped could beat it; otherwise the budget grows. This is used for windows of up to 3,000 steps with free
starts; elsewhere the bound is too loose to help.
"""
