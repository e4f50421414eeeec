"""How currencies and their minor units are written."""

# ISO 4217, with the codes that have lately given way to the euro.
_ISO = (
    "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF "
    "CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EEK EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL "
    "HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LTL LVL "
    "LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN "
    "PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD "
    "TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG"
)
CODES = frozenset(_ISO.split())
_EVIDENT = "USD EUR GBP AUD CAD NZD CHF DKK NOK SEK PLN CZK HUF JPY INR BRL CNY KRW MXN SGD ZAR BGN HRK UAH"
EVIDENT_CODES = tuple(_EVIDENT.split())  # these are currencies wherever they stand; others may be a place or a word
OTHER_THINGS = frozenset(("ALL", "MAD", "TOP", "SSP", "SDG", "SCR"))  # in the trade, even beside the word price

DOLLAR = "$"  # stands for a currency where a file does not say whose dollar it is
DOLLARS = ("USD", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "MXN", "ARS", "CLP", "COP", "UYU")
_CROWNS = ("DKK", "NOK", "SEK", "ISK")
_YEN = ("JPY", "CNY")
_CT = ("EUR", *DOLLARS)
_RUPEES = ("INR", "PKR", "LKR", "NPR")


def in_dollars_of(currency: str) -> str:
    """Whose dollar a bare $ is, beside prices in this currency."""
    return currency if currency in DOLLARS else "USD"


def _by_word(table: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {word: codes for words, codes in table.items() for word in words.split()}


# Each sign or word, and the currencies that it may stand for.
SIGNS = _by_word(
    {
        "$ dollar dollars": DOLLARS,
        "€ euro euros": ("EUR",),
        "£ pound pounds sterling stg": ("GBP",),
        "¥ yen 円": _YEN,
        "元 yuan rmb": ("CNY",),
        "kroner kronor krone krona": _CROWNS,
        "crowns": (*_CROWNS, "CZK"),
        "franken": ("CHF",),
        "franc francs": ("CHF", "XOF", "XAF"),
        "peso pesos": ("MXN", "CLP", "COP", "ARS", "PHP", "UYU", "DOP"),
        "forint": ("HUF",),
        "lira": ("TRY",),
        "reais": ("BRL",),
        "zł zloty": ("PLN",),
        "kč": ("CZK",),
        "₹ rupee rupees": _RUPEES,
        "₺": ("TRY",),
        "₩ 원": ("KRW",),
        "₪": ("ILS",),
        "₱": ("PHP",),
        "₽ руб": ("RUB",),
        "₴ грн": ("UAH",),
    }
)
# These are money only within a unit, as in kr/MWh.
SHORT_SIGNS = _by_word(
    {
        "kr": _CROWNS,
        "dkr": ("DKK",),
        "nkr": ("NOK",),
        "skr": ("SEK",),
        "rs": _RUPEES,
        "tl": ("TRY",),
        "ft": ("HUF",),
        "lei": ("RON",),
        "zl": ("PLN",),
        "won": ("KRW",),
        "rand": ("ZAR",),
        "fr sfr": ("CHF",),
    }
)
DOLLAR_PREFIXES = {
    prefix: code
    for code, prefixes in {
        "USD": "US U",
        "AUD": "A AU",
        "CAD": "C CA CAN CDN",
        "NZD": "NZ",
        "SGD": "S SG",
        "HKD": "HK",
        "TWD": "NT",
        "MXN": "MX MEX",
        "ARS": "AR",
        "CLP": "CL",
        "BRL": "R",
    }.items()
    for prefix in prefixes.split()
}
# The words that say whose dollar, krone, franc or peso it is.
NATIONS = {
    r"u\.?s\.?|american": "USD",
    "australian|aus": "AUD",
    "canadian": "CAD",
    "new zealand|nz": "NZD",
    "singapore": "SGD",
    "hong kong": "HKD",
    "danish|danske": "DKK",
    "norwegian|norske": "NOK",
    "swedish|svenska": "SEK",
    "icelandic": "ISK",
    "czech": "CZK",
    "swiss": "CHF",
    "mexican": "MXN",
    "chilean": "CLP",
    "colombian": "COP",
    "philippine": "PHP",
}
FIRST_UNLESS_TOLD = (_YEN, _RUPEES, _CT)  # such a sign stands for the first of its currencies in nearly every file

# Hundredths. Many currencies have cents, so that word names none.
MINOR = _by_word(
    {
        "cent": _CT,
        "¢ cents centimes centimos céntimos centavos centesimi": (),
        "eurocent eurocents": ("EUR",),
        "pence penny": ("GBP",),
        "øre": ("DKK", "NOK"),
        "öre": ("SEK",),
        "rappen": ("CHF",),
        "paise": ("INR",),
        "groszy": ("PLN",),
    }
)
SHORT_MINOR = _by_word(
    {"c cts": (), "ct": _CT, "snt": ("EUR",), "p": ("GBP",), "ore oere": _CROWNS, "rp": ("CHF",), "gr": ("PLN",)}
)
