"""The spread of the real-time price over what was expected, as a Markov chain, learnt from the past.

    x = (real-time price − expected price) / its size        m = a running mean of asinh x

A state is a node of x and a node of m. The next x is drawn by hour of day and by both, and the next m follows from it.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.dynamic.compiler import entry
from solver.inputs.market import Floats, Ints

# Chosen on NYISO's prices of 2018 and on ERCOT's. The nodes lie at these quantiles.
_SPREAD_RANKS = (
    0.001,
    0.01,
    0.05,
    0.15,
    0.3,
    0.47,
    0.63,
    0.77,
    0.87,
    0.93,
    0.965,
    0.984,
    0.993,
    0.9975,
    0.9992,
    0.9998,
)
_MEAN_RANKS = (0.02, 0.25, 0.6, 0.88, 0.99)
_MEAN_HALF_LIFE_HOURS = 1.0
_USUAL_SPREAD = 0.3  # asinh is straight below this, and tames a spike above it
_MEMORY_HALF_LIFE_DAYS = 365
_NEARBY_HOURS = 1.5
_PRIOR_COUNTS = (1.0, 3.0, 10.0)  # what the coarser estimate counts for, by x; by x and m; and by hour too
HOURS, MEANS, SPREADS = 24, len(_MEAN_RANKS), len(_SPREAD_RANKS)


class Chain(NamedTuple):
    chances: Floats  # [hour, m, next x, x]
    following: Ints  # by m and the next x: the state that has that x, and the node below the next m
    following_part: Floats  # how far that m is towards the node above
    spreads: Floats  # that each node of x stands for: the outer ones for the mean of their tails
    spread_nodes: Floats
    mean_nodes: Floats

    def place(self, spreads: Floats, means: Floats) -> tuple[Floats, Floats]:
        return _among(self.spread_nodes, spreads), _among(self.mean_nodes, means)


def _among(nodes: Floats, values: Floats) -> Floats:
    return np.interp(values, nodes, np.arange(len(nodes), dtype=float))


def mean_after(mean: Floats | float, spread: Floats, step_hours: float) -> Floats:
    kept = 0.5 ** (step_hours / _MEAN_HALF_LIFE_HOURS)
    return np.asarray(kept * mean + (1 - kept) * np.arcsinh(spread / _USUAL_SPREAD))


def recent_means(spreads: Floats, step_hours: float) -> Floats:
    """m after each step."""
    return running_means(np.arcsinh(spreads / _USUAL_SPREAD), step_hours / _MEAN_HALF_LIFE_HOURS)


def running_means(values: Floats, half_lives_a_step: float) -> Floats:
    """After each step, starting from 0. A blank leaves the mean as it was."""
    known, means, kept = np.isfinite(values), np.zeros(len(values) + 1), 0.5**half_lives_a_step
    _accumulate((1 - kept) * values[known], kept, means)
    return means[np.cumsum(known)]


@entry
def _accumulate(added: Floats, kept: float, means: Floats) -> None:
    for k in range(len(added)):
        means[k + 1] = kept * means[k] + added[k]


def learnt(spreads: Floats, means: Floats, hours: Ints, days_ago: Floats, step_hours: float) -> Chain:
    """From consecutive steps, of which those with a blank spread are passed over."""
    known = np.isfinite(spreads)
    nodes = [_nodes(values[known], ranks) for values, ranks in ((spreads, _SPREAD_RANKS), (means, _MEAN_RANKS))]
    pairs = known[:-1] & known[1:] & (np.diff(days_ago) > -1.5 * step_hours / 24)
    weights = 0.5 ** (days_ago[1:] / _MEMORY_HALF_LIFE_DAYS) * pairs
    spreads = np.where(known, spreads, 0.0)
    counts = np.zeros((HOURS, MEANS, SPREADS, SPREADS))
    at = _among(nodes[0], spreads)
    _count(at, _among(nodes[1], means), hours, weights / weights[pairs].mean(), counts)
    stand_for = nodes[0].copy()
    for end, beyond in ((0, np.minimum(spreads[1:] - nodes[0][0], 0)), (-1, np.maximum(spreads[1:] - nodes[0][-1], 0))):
        stand_for[end] += (beyond * weights).sum() / weights[pairs].mean() / max(counts[..., end].sum(), 1e-9)
    following = _among(nodes[1], mean_after(nodes[1][:, None], nodes[0], step_hours))
    below = np.minimum(following.astype(np.int64), MEANS - 2)
    return Chain(
        _chances(counts), (SPREADS * below + np.arange(SPREADS)).ravel(), (following - below).ravel(), stand_for, *nodes
    )


def _nodes(values: Floats, ranks: tuple[float, ...]) -> Floats:
    """Quantiles, kept apart where many values are equal."""
    return np.quantile(values[:: 1 + len(values) // 50_000], ranks) + 1e-9 * np.arange(len(ranks))


@entry
def _count(spreads: Floats, means: Floats, hours: Ints, weights: Floats, counts: Floats) -> None:
    """Each step is shared between the nodes on either side of it, so that the chain keeps the spread's mean."""
    for t in range(len(weights)):
        j, i, k = (
            min(int(means[t]), MEANS - 2),
            min(int(spreads[t]), SPREADS - 2),
            min(int(spreads[t + 1]), SPREADS - 2),
        )
        for up in range(2):
            for across in range(2):
                weight = weights[t] * (1 - abs(means[t] - j - up)) * (1 - abs(spreads[t] - i - across))
                counts[hours[t], j + up, i + across, k] += weight * (k + 1 - spreads[t + 1])
                counts[hours[t], j + up, i + across, k + 1] += weight * (spreads[t + 1] - k)


def _chances(counts: Floats) -> Floats:
    """Neighbouring hours lend their counts, and a state that was seldom seen leans on the same state at any hour."""
    apart = np.abs((np.arange(HOURS)[:, None] - np.arange(HOURS) + HOURS // 2) % HOURS - HOURS // 2)
    nearby = np.einsum("hg,g...->h...", np.exp(-0.5 * (apart / _NEARBY_HOURS) ** 2), counts)
    chances = counts.sum(axis=(0, 1, 2)) / counts.sum()
    for seen, prior in zip((counts.sum(axis=(0, 1)), counts.sum(axis=0), nearby), _PRIOR_COUNTS, strict=True):
        chances = (seen + prior * chances) / (seen.sum(axis=-1, keepdims=True) + prior)
    return np.ascontiguousarray(chances.swapaxes(2, 3))
