"""The Python interface. The names in `__all__` keep working in every later release; docs/python.md describes them."""

from caesgui.api.answer_tables import Answer
from caesgui.api.imported_prices import Prices, import_prices
from caesgui.api.open_project import Project
from caesgui.api.solving import appraise, inputs, load, solve
from caesgui.api.study_arguments import study_fields
from caesgui.rulebooks import rulebook
from caesgui.scenarios.scenario import Setup
from solver.analysis.appraisal import Appraisal
from solver.checks.findings.finding import Finding
from solver.errors import CaesError, InputError, SolveError
from solver.finance.breakeven import break_even_cost, equivalent_capital_cost
from solver.finance.terms import Finance
from solver.inputs.case import Case
from solver.inputs.market import Market
from solver.inputs.operation import Operation, SolverSettings
from solver.inputs.plant import Plant
from solver.inputs.products import Product
from solver.inputs.rulebook import Rulebook
from solver.results.result import Result

__all__ = [
    "Answer",
    "Appraisal",
    "CaesError",
    "Case",
    "Finance",
    "Finding",
    "InputError",
    "Market",
    "Operation",
    "Plant",
    "Prices",
    "Product",
    "Project",
    "Result",
    "Rulebook",
    "Setup",
    "SolveError",
    "SolverSettings",
    "appraise",
    "break_even_cost",
    "equivalent_capital_cost",
    "import_prices",
    "inputs",
    "load",
    "rulebook",
    "solve",
    "study_fields",
]
