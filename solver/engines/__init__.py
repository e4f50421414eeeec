"""The engines. Each answers one question: the best plan for this horizon, from this state."""
