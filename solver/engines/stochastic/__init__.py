"""The stochastic dynamic programme that bids in real time. docs/trading.md describes it."""
