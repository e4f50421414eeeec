"""One colour for each quantity, everywhere. They are Okabe and Ito's and Paul Tol's, made for colour-blind readers."""

from solver.inputs.built_in import ONE_WAY
from solver.inputs.case import Case
from solver.schedules.settlement import reserve_lines

_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
_SAND, _WINE, _INDIGO, _OLIVE, _GREY = "#DDCC77", "#AA3377", "#7766CC", "#999933", "#8A9099"

_QUANTITIES = {
    _ORANGE: ("discharge", "energy_sales", "day_ahead_energy", "full_discharge"),
    _BLUE: ("charge", "energy_purchases", "full_charge"),
    _GREEN: ("reserves", "best"),
    "#5C7FD6": ("real_time_energy",),
    _RED: ("fuel", "gas", "day_ahead"),
    _GREY: ("variable_om", "cost", "load", "faint"),
    _WINE: ("starts", "curtailed"),
    _SKY: ("level", "part_charge", "arbitrage", "store_change"),
    _OLIVE: ("wind", "farm"),
    "#44AA99": ("grid_fee",),
    "#8C564B": ("carbon",),
    "#F3CF80": ("part_discharge",),
    "#C3C8CF": ("idle",),
}
_FIXED = {name: colour for colour, names in _QUANTITIES.items() for name in names}
_SERIES = (_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _RED, _INDIGO, _OLIVE, _WINE, _GREY)
# The one-way built-in products have the first of these, and a case's others follow in the order of its list.
_PRODUCTS = [_GREEN, _SAND, _PINK, _INDIGO, "#882255", "#BBCC33", "#6699CC", "#EE8866", "#117733", "#FFAABB"]
_PRODUCTS += ["#5544BB", "#994411", "#AA4499", "#99DDFF"]
_PRODUCT = "product "

DIVERGING = (_BLUE, "#F4F4F2", _RED)


def colour(name: str, dark: bool = False) -> str:
    """Of a quantity; or of '0', '1', … for series that stand for no fixed quantity."""
    if name in ("ink", "energy"):
        return "#E4E7EB" if dark else "#22272E"
    if name == "net":
        return "#6FA8C7" if dark else "#24506B"
    if name == "arbitrage" and dark:  # it stands beside "net", which is pale there
        return "#2B76B0"
    if (number := name.removeprefix(_PRODUCT)) != name:
        return _PRODUCTS[int(number) % len(_PRODUCTS)]
    return _SERIES[int(name) % len(_SERIES)] if name.isdigit() else _FIXED[name]


def line_colour(case: Case, line: str) -> str:
    """The name of a money line's colour. A product keeps its own, whichever others are sold."""
    if line not in reserve_lines(case):
        return line
    return f"{_PRODUCT}{list(dict.fromkeys((*ONE_WAY, *case.product_list.on_offer))).index(line)}"


def series_colour(kind: str) -> str:
    if kind in ONE_WAY:
        return f"{_PRODUCT}{ONE_WAY.index(kind)}"
    return kind if kind in ("gas", "load", "wind") else "net"
