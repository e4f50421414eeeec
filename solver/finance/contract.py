"""A toll or a floor on part of the plant."""

import numpy as np

from solver.fields import Model, spec
from solver.inputs.market import Floats

TOLL, FLOOR = "toll", "floor"
_SIGNED = ("kind",)


class Contract(Model):
    kind: str | None = spec(
        "Contract kind",
        None,
        help="A toll is paid in place of the market's net revenue. A floor is the least that the plant is paid.",
        choices={TOLL: "Toll", FLOOR: "Floor"},
        blank="None: merchant",
    )
    per_kw_year: float | None = spec(
        "Contract price", None, "¤/kW-yr", "In year 1, per kW under contract.", needs=_SIGNED, ge=0, le=1e9
    )
    share: float = spec("Contracted share", 1.0, percent=True, needs=_SIGNED, gt=0, le=1)
    years: int | None = spec("Contract term", None, "yr", blank="the life", needs=_SIGNED, ge=1, le=200)
    escalation: float = spec("Escalation", 0.0, "/yr", "From year 2.", percent=True, needs=_SIGNED, ge=-0.5, le=0.5)
    upside_share: float = spec(
        "Upside kept",
        0.0,
        help="The owner's share of what the market pays above the floor.",
        percent=True,
        needs=("kind", FLOOR),
        ge=0,
        le=1,
    )

    def by_year(self, life: int) -> tuple[Floats, Floats]:
        """In years 1 to T, the share under contract and its price. Both are 0 where there is none."""
        year = np.arange(1, life + 1)
        is_signed = (year <= (self.years or life)) & (self.kind is not None)
        price = is_signed * (self.per_kw_year or 0.0) * (1 + self.escalation) ** (year - 1.0)
        return np.asarray(self.share * is_signed), price

    def split(self, market: Floats) -> tuple[Floats, Floats]:
        """The contracted and the merchant revenue of years 1 to T, which lie along the last axis of `market`.

        contracted = share F;  merchant = (1 − share) M + share × upside × max(M − F, 0);  F = price (1 + e)^(t−1)
        """
        share, price = self.by_year(market.shape[-1])
        upside = self.upside_share * np.maximum(market - price, 0) if self.kind == FLOOR else 0.0
        return share * price, (1 - share) * market + share * upside
