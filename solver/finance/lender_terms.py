"""The terms that a lender's case adds to the finance."""

from dataclasses import dataclass, field

from solver.errors import InputError, located
from solver.finance.contract import Contract
from solver.finance.debt import Debt
from solver.finance.outlook import Outlook
from solver.finance.terms import Finance


@dataclass(frozen=True)
class LenderTerms:
    outlook: Outlook = field(default_factory=Outlook)
    contract: Contract = field(default_factory=Contract)
    debt: Debt = field(default_factory=Debt)

    @property
    def has_loan(self) -> bool:
        return self.debt.rate is not None

    @property
    def moves_revenue(self) -> bool:
        """Whether the revenue is anything but the historical mean, all merchant."""
        return self.outlook.is_on or self.contract.kind is not None

    def check(self, finance: Finance) -> None:
        """A section may hold what does not yet suit the others, so that they can be changed one after another."""
        contract, debt, life = self.contract, self.debt, finance.life
        with located(key="outlook"):
            self.outlook.check(life, finance.growth)
        if contract.kind and contract.per_kw_year is None:
            raise InputError(f"The {contract.kind} has no price.", "Enter it.", key="contract.per_kw_year")
        if self.has_loan and debt.years is None:
            raise InputError("The loan has no term.", "Enter its years.", key="debt.years")
        for key, name, years in (
            ("contract", contract.kind, contract.years),
            ("debt", self.has_loan and "loan", debt.years),
        ):
            if name and years and years > life:
                cause = f"The {name} runs for {years} years, and the plant's life is {life}."
                raise InputError(cause, "Shorten it, or enter a longer life.", key=f"{key}.years")
