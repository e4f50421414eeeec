"""The model's definition, in CVXPY. docs/model.md states the same equations."""
