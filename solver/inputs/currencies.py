"""How large each currency's unit is. The sizes are our own round figures: they judge whether a price is plausible,
and never convert one.
"""

_PER_DOLLAR = {
    1: "USD EUR GBP AUD CAD NZD CHF SGD",
    4: "PLN RON BRL ILS AED SAR MYR PEN",
    8: "DKK NOK SEK CNY HKD",
    20: "CZK MXN ZAR TRY TWD UAH THB",
    80: "INR PHP RUB RSD",
    130: "JPY ISK KES",
    350: "HUF KZT",
    1000: "KRW CLP",
    4000: "COP",
}
_SIZES = {code: size for size, codes in _PER_DOLLAR.items() for code in codes.split()}


def per_dollar(currency: str) -> float | None:
    """Roughly how many units make a US dollar. Prices that name no currency are taken to be in dollars."""
    return _SIZES.get(currency or "USD")


def is_dollar_sized(currency: str) -> bool:
    return per_dollar(currency) == 1
