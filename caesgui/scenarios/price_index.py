"""The price index that the product ships."""

from functools import cache
from tomllib import loads

from caesgui.files import resource
from solver.finance.costs import Index


@cache
def us_cpi() -> Index:
    table = loads(resource("cpi.toml").read_text("utf-8"))
    return dict(enumerate(table["index"], table["first_year"]))
