import numpy as np
import pytest

from caesgui.api import InputError
from caesgui.prices.importer import read_prices
from caesgui.prices.market_builder import build_market
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.synthetic import LOCATIONS, synthetic_data
from solver.inputs.needs import Needs
from tests.making import market, write_tidy

CLEAN = """timestamp,energy,spin
2021-11-07T00:00:00-05:00,1234.5,1
2021-11-07T01:00:00-05:00,-2.25,
2021-11-07T01:00:00-06:00,3.5,3
2021-11-07T02:00:00-06:00,4.75,4
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page": ("Préço\n" + CLEAN).encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1234,5", "1.234,5"),
    "tabs": CLEAN.replace(",", "\t"),
    "accounting": CLEAN.replace("1234.5", '"$1,234.50"').replace("-2.25", "($2.25)"),
    "title and footer": "Prices, as exported\n\n" + CLEAN + "\nTotal,1240.5,8\nSource: us\n",
    "empty rows and a repeated header": HEADER + ROWS[0] + "\n,,\n" + HEADER + "".join(ROWS[1:]),
    "upper case": CLEAN.upper(),
    "newest first": HEADER + "".join(reversed(ROWS)),
    "repeated row": CLEAN + ROWS[0],
    "other dates": CLEAN.replace("2021-11-07T", "7 Nov 2021 "),
}


@pytest.mark.parametrize("how", SAVED)
def test_file_reads_the_same_however_it_was_saved(read, how):
    prices = build_market(read(SAVED[how]), PriceChoice(), Needs(("energy", "spin")))
    assert prices.series["energy"].tolist() == [1234.5, -2.25, 3.5, 4.75]
    assert np.array_equal(prices.series["spin"], [1, np.nan, 3, 4], equal_nan=True)
    assert prices.iso_stamps() == [row[:25] for row in ROWS]


def test_local_stamps_need_a_zone_and_then_go_by_row_order(read):
    local = CLEAN.replace("-05:00", "").replace("-06:00", "")
    with pytest.raises(InputError, match=r"line 2.*no time zone"):
        read(local)
    prices = build_market(read(local, timezone="America/Chicago"), PriceChoice(), Needs(("energy",)))
    assert prices.iso_stamps() == [row[:25] for row in ROWS]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("3.5", "3.5x"), r"0.csv, line 4, column 'energy': '3.5x' is not a number"),
        (CLEAN.replace("3.5", "inf"), "line 4.*not a number"),
        (CLEAN.replace("3.5", "3,5"), "line 4: The row has 4 cells"),
        (CLEAN.replace("11-07T02", "11-37T02"), "line 5.*not a date"),
        (CLEAN.replace("2021-11-07T01:00:00-06:00", "soon"), "line 4.*not a date"),
        (CLEAN.replace("T02:00", "T02:20"), "02:20.*off that grid"),
        (CLEAN + ROWS[0].replace("1234.5", "9"), "conflicting values for 2021-11-07 00:00"),
        (CLEAN.replace("2021-11-07", "07/11/2021").replace("T", " "), "day first or the month first"),
        ("timestamp;energy\n2021-01-01T00:00Z;1.234\n2021-01-01T01:00Z;2.345\n", "thousands separator"),
        (HEADER, "No table of prices"),
        (b"\x00\x01\x02binary data that is not text", "not a text file"),
    ],
)
def test_bad_file_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_absent_row_is_a_blank(read):
    prices = build_market(read(HEADER + ROWS[0] + ROWS[1] + ROWS[3]), PriceChoice(), Needs(("energy",)))
    assert np.isnan(prices.series["energy"]).tolist() == [False, False, True, False]


def gas_by_day(tmp_path, text, **choice):
    prices = write_tidy(tmp_path / "energy.csv", market([1] * 24 * 8, start="2021-01-29", zone="America/Chicago"))
    (tmp_path / "gas.csv").write_text(text)
    found = build_market(read_prices([prices, tmp_path / "gas.csv"]), PriceChoice(**choice), Needs(("energy", "gas")))
    days = found.series["gas"].reshape(-1, 24)
    assert np.array_equal(days[:, 0], days[:, 23], equal_nan=True)
    return np.nan_to_num(days[:, 0], nan=-1).tolist()


def test_monthly_gas_holds_for_its_month_on_the_market_clock_and_no_longer(tmp_path):
    assert gas_by_day(tmp_path, "month,gas\n2021-01,2\n2021-02,5\n") == [2] * 3 + [5] * 5
    assert gas_by_day(tmp_path, "month,gas\n2020-12,1\n2021-01,2\n") == [2] * 3 + [-1] * 5


def test_daily_gas_holds_over_a_weekend_but_not_for_ever(tmp_path):
    assert gas_by_day(tmp_path, "date,gas\n2021-01-29,2\n2021-02-01,3\n2021-02-02,\n2021-02-03,4\n") == [
        2,
        2,
        2,
        3,
        -1,
        4,
        4,
        4,
    ]
    assert gas_by_day(tmp_path, "date,gas\n2021-01-28,1\n2021-01-29,2\n") == [2] * 5 + [-1] * 3


def test_constant_gas_overrides_the_data_and_days_are_inclusive(tmp_path):
    assert gas_by_day(tmp_path, "month,gas\n2021-01,2\n", gas=7, first_day="2021-01-30", last_day="2021-01-31") == [
        7,
        7,
    ]


def test_finer_series_is_averaged_and_coarser_held(tmp_path):
    quarters = write_tidy(tmp_path / "a.csv", market(range(8), step=15))
    hours = write_tidy(tmp_path / "b.csv", market([0, 0], spin=[3, 5]), leave_out=["energy"])
    data = read_prices([quarters, hours])
    assert build_market(data, PriceChoice(), Needs(("spin",))).series["spin"].tolist() == [3] * 4 + [5] * 4
    assert build_market(data, PriceChoice(step_minutes=60), Needs(("energy",))).series["energy"].tolist() == [1.5, 5.5]


def test_synthetic_prices_are_seeded_labelled_and_shaped_like_a_market():
    one, again = (
        build_market(synthetic_data(2025, seed=7), PriceChoice(location=LOCATIONS[0]), Needs(("energy",))) for _ in "12"
    )
    energy, hour = one.series["energy"], (one.times + one.offsets) // 3600 % 24
    assert np.array_equal(energy, again.series["energy"]) and len(energy) == 8760
    assert one.synthetic and "synthetic" in one.label.lower()
    assert 0.002 < (energy < 0).mean() < 0.1 and energy.max() > 8 * energy.mean()
    assert energy[hour == 17].mean() > 1.5 * energy[hour == 3].mean()
    assert energy[4400:5800].mean() > 1.3 * energy[2000:3000].mean()


@pytest.mark.parametrize("ending", ["", "\nSource: us\n", "Total,5\n"])
def test_large_file_takes_the_quick_route_to_the_same_series(tmp_path, ending):
    prices = market(np.arange(40000) / 8, step=15, zone="Europe/Berlin", spin=np.ones(40000))
    path = write_tidy(tmp_path / "large.csv", prices)
    path.write_text("A title\n\n" + path.read_text() + ending)
    read_back = build_market(read_prices([path]), PriceChoice(), Needs(("energy",)))
    assert np.array_equal(read_back.series["energy"], prices.series["energy"])
    assert np.array_equal(read_back.local, prices.local)
