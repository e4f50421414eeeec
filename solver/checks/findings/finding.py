"""A finding, and the one table of its kinds. Each threshold stands in the check that raises it."""

from collections.abc import Iterable
from enum import Enum
from typing import Literal

from solver.fields import Model

Severity = Literal["warning", "note"]  # a warning puts the figure in doubt; a note is an assumption worth stating


class Finding(Model):
    code: str
    severity: Severity
    text: str
    remedy: str
    input: str = ""  # the field or series at fault, where one code has several causes

    @property
    def advice(self) -> str:
        return f"{self.text} {self.remedy}"


class Code(Enum):
    """Each kind's severity and remedy, the gravest first. Programs know a kind by its name in lower case."""

    SOLVER_WARNING = "warning", "Do not rely on the figure until that is settled."
    WIDE_GAP = "warning", "Lower the solver's gap."
    SUSPECT_UNIT = "warning", "Check the unit, and enter or import it again."
    SUSPECT_VALUE = "warning", "Check the source. If it marks a missing value, blank it and import again."
    ASSUMED_CURRENCY = "warning", "Import it with a currency of its own, and give an exchange rate if that is another."
    REVERSED_DAY = "warning", "Do not rely on the figures. Move gas less, or bring the two heat rates closer."
    MIXED_STAGES = "warning", "Import prices of one stage, or tell the client that two markets are combined."
    MUCH_FILLED = "warning", "Import the missing data, or choose days that are whole."
    METHOD_LEFT_OUT = "warning", "The other methods stand."
    UNEVEN_YEARS = "warning", "Choose a first and a last day that every location covers."
    UNEVEN_RUNGS = "warning", "Choose days that every series covers, or have the gaps filled."
    ABOVE_NO_HINDSIGHT = (
        "warning",
        "Rest the finance on that rung, by opening it as a scenario, or lower the captured share.",
    )
    DATES_FLATTENED = "warning", "Read the rows against one another, or choose days on which the term is the same."
    COST_MISMATCH = "warning", "Leave the capital cost to the technology, or enter your own."
    FREE_COMPONENT = "warning", "Give the study component costs for this plant."
    COUNTED_TWICE = "warning", "Set the captured share to 100%, unless it stands for some other loss."
    SHAPE_BELOW_ZERO = "warning", "Give the days that lift that year's mean as an event, or lower the curve's spread."
    COVER_FAILS = "warning", "Ask more cover, contract more of the plant, or cap the event that lifts the mean."
    NO_EQUITY = "warning", "Lower the most debt: a lender would net the credit from the cost."
    CASES_REVERSED = "warning", "Check the cases. For storage a low case is one of narrow spreads and cheap reserves."
    UNDRAWN_YEAR = "warning", "Choose a first and a last day that give whole years."
    LOAN_GROWS = "warning", "Shorten the loan, or set money aside for that year: a lender would ask for a reserve."
    LENT_ON_HINDSIGHT = "warning", "Trade without hindsight, or lower the captured share to what the ladder keeps."
    POLICY_LOSES = "warning", "Do not quote the share. Use a longer span, and look at the weeks that lose."
    AWARDS_NOT_HELD = (
        "warning",
        "A market would also fine the plant. See which limit binds there, and cap the products.",
    )
    CONCENTRATED_REVENUE = (
        "warning",
        "Show the client the figure both ways, and use more years. The outlook can cap the event.",
    )
    SHORT_SPAN = "warning", "Use at least a whole year of prices."
    RULEBOOK_MISMATCH = "warning", "Choose the rulebook of the prices' market, or give the products' terms yourself."
    LARGE_RESERVE_SALES = "warning", "Choose the market's rulebook, or give the product a depth or a cap."
    MARKET_SHARE = "warning", "Cap the product at what the plant could win against other sellers."
    OVER_ACCREDITED = "warning", "Enter the accredited share that you expect, or take the rulebook's."
    OPENING_STORE = "warning", "Set the final state of charge back to the initial state of charge, or start empty."
    WEAK_FIT = "warning", "Give a slope or a supply curve of your own."
    BAND_STOPS_MACHINE = "warning", "Raise the band's factor or lower the minimum stable load, unless that is meant."
    NO_EFFECT = "warning", "Complete the input, or remove it."
    RESULT_DROPPED = "note", "The inputs are whole: run it again."
    MOVED_PRICES = "note", "Show the client the figure at history's prices too."
    EVENT_WEIGHTED = "note", "Show the client the figure both ways."
    FLOOR_ON_MEAN = "note", "Quote the P50 beside the base case."
    FEW_YEARS = "note", "Import at least three whole years of prices."
    CARRIED_ON = "note", "Extend the outlook, or set the revenue growth that you expect after it."
    MIXED_MONEY = "note", "State every amount in money of the day."
    SHORT_HISTORY = "note", "Import earlier prices, or begin later."
    ABOVE_HINDSIGHT = "note", "Use a longer span, or longer windows, before you quote the share."
    ASSUMED_PLANT = "note", "Enter the maker's figures where you have them."
    CHEAP_STANDBY = "note", "Set the deployed share to 0, or count on less from that product."
    SLOW_START = "note", "Check the start time: a plant that can be started faster in an emergency may qualify."
    RAMP_LIMITED = "note", "Check the ramp rate against the maker's."
    COARSE_BANDS = "note", "Use a shorter step or wider bands."
    MOSTLY_RESERVES = "note", "Try reserve backing and caps, and show arbitrage alone beside it."
    UNSOLD_PRODUCT = "note", "Sell it too, if the plant can qualify. A rulebook or the table of products defines it."
    NO_RULEBOOK = "note", "Choose that rulebook, for the market's own backing, deployment and depth."
    BEYOND_RULEBOOK = "note", "Check the products' terms for those days, and give your own where they differed."
    OLD_COST = "note", "Enter a current estimate as your own cost."
    BEYOND_INDEX = "note", "Enter your own cost in the money of the prices' years."
    SHORT_LIFE = "note", "Enter the life that you expect."
    FREE_STARTS = "note", "Enter the maker's cost of a start."
    NO_WEAR = "note", "Enter a wear cost as variable O&M, or cap the cycles a day."
    END_LEVEL_MISSED = "note", "Move the outage or change the windows if that matters."

    def __init__(self, severity: Severity, remedy: str) -> None:
        self.severity, self.remedy = severity, remedy

    @property
    def key(self) -> str:
        return self.name.lower()

    def found(self, text: str, input: str = "") -> Finding:
        return Finding(code=self.key, severity=self.severity, text=text, remedy=self.remedy, input=input)


_ORDER = {code.key: at for at, code in enumerate(Code)}


def in_words(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(dict.fromkeys(findings), key=lambda finding: _ORDER.get(finding.code, 0))
