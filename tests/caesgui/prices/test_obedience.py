"""An option is obeyed or refused. All prices here are synthetic."""

import pytest
from pytest import approx

from caesgui.api import InputError
from caesgui.prices.import_options import ImportOptions, Question
from caesgui.prices.importer import combined, read_prices

ERCOT = "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice\n01/15/2024,01:00,A,20\n01/15/2024,02:00,A,30\n"
EUROS = "Hour ending (UTC),Price (EUR/MWh)\n15/01/2024 05:00,20\n15/01/2024 06:00,30\n"
PLAIN = "Time,Price\n2024-01-15T05:00Z,20\n2024-01-15T06:00Z,30\n"
GAS = "date,gas\n2024-01-15,10\n2024-01-16,10\n"
AGAINST_ERCOT = {
    "timezone": "Europe/Berlin",
    "header_row": 3,
    "time_column": "When",
    "hour_column": "Hr",
    "stamps": "start",
    "location_column": "Zone",
    "columns": ["LMP=energy"],
    "stage": "real-time",
    "series": "spin",
    "unit": "kWh",
    "currency": "EUR",
    "denomination": "minor",
    "gas_unit": "GJ",
    "only_rows": "Zone=A",
    "start": "2024-01-01",
    "list_minutes": 15,
    "sheet": "Jan",
    "date_order": "day-first",
    "encoding": "utf-16",
}


def test_every_option_is_tried():
    assert ImportOptions.model_fields.keys() - AGAINST_ERCOT.keys() == {"missing", "decimal", "overlaps"}


@pytest.mark.parametrize("option", AGAINST_ERCOT)
def test_option_that_a_publishers_file_cannot_follow_is_refused(read, option):
    with pytest.raises(Question, match="cannot be followed") as caught:
        read(ERCOT, **{option: AGAINST_ERCOT[option]})
    assert caught.value.option == option


def test_options_that_agree_with_a_publishers_file_are_accepted(read):
    agreeing = {"timezone": "CST", "stamps": "end", "stage": "day-ahead", "unit": "MWh", "currency": "usd"}
    more = {"header_row": 1, "time_column": "DeliveryDate", "date_order": "month-first", "missing": "30"}
    assert read(ERCOT, **agreeing, **more).series[0].info.mean == 20


@pytest.mark.parametrize(
    "options",
    [
        {"unit": "kWh"},
        {"currency": "GBP"},
        {"denomination": "minor"},
        {"stamps": "start"},
        {"date_order": "month-first"},
    ],
)
def test_what_a_table_states_wins(read, options):
    with pytest.raises(Question, match="cannot be followed"):
        read(EUROS, **options)


def test_options_settle_what_a_table_leaves_open(read):
    info = (
        read(PLAIN, series="spin", unit="kWh", denomination="minor", currency="NOK", stage="real-time").series[0].info
    )
    assert (info.kind, info.mean, info.currency, info.stage) == ("spin", 250, "NOK", "real-time")


def test_option_goes_before_a_unit_that_the_values_belie(read):
    data = read(PLAIN.replace("Price", "Price ($/kWh)"), unit="MWh")
    assert data.series[0].info.mean == 25 and "its size belies that" in " ".join(data.info.notes)


def test_option_for_several_files_serves_those_that_leave_it_open_and_the_others_say_so(read):
    data = read(ERCOT, PLAIN.replace("Z", "").replace("Price", "Spin"), timezone="America/Denver")
    assert [each.info.stamp(each.info.first)[11:] for each in data.series] == ["00:00 (UTC-06:00)", "05:00 (UTC-07:00)"]
    assert "'timezone America/Denver' was not applied" in " ".join(data.info.notes)


def test_mwh_is_the_unit_of_gas_only_where_there_are_no_power_prices(read):
    assert read(GAS, unit="MWh").series[0].info.mean == approx(2.9307107)
    assert [each.info.mean for each in read(GAS, PLAIN, unit="MWh").series] == [25, 10]
    assert [each.info.mean for each in read(PLAIN, GAS, unit="therm").series] == [25, 100]
    assert [each.info.mean for each in read(PLAIN, GAS, unit="MWh", gas_unit="GJ").series] == [25, approx(10.55056)]


def test_minor_unit_is_no_currency():
    with pytest.raises(InputError, match="'GBp' is a minor unit"):
        ImportOptions(currency="GBp")
    assert [ImportOptions(currency=sign).currency for sign in "€$"] == ["EUR", "USD"]


def test_column_named_as_energy_whose_rows_say_otherwise_is_refused(read):
    with pytest.raises(Question, match="Its rows say that they are of reg_up"):
        read(PLAIN.replace("Time,", "Time,Type,").replace("Z,", "Z,RegUp,"), columns=["Price=energy"])


@pytest.mark.parametrize(
    ("power", "gas", "currency"),
    [
        ("AUD/MWh", "gas ($/GJ)", "AUD"),
        ("€/MWh", "gas ($/GJ)", "USD"),
        ("CAD/MWh", "gas ($/MMBtu)", "USD"),
        ("€/MWh", "Henry Hub", "USD"),
    ],
)
def test_whose_dollar_gas_is_in_does_not_depend_on_when_it_arrives(read, power, gas, currency):
    texts = PLAIN.replace("Price", power), GAS.replace("gas", gas)
    for data in (read(*texts), combined(*map(read, texts)), combined(*map(read, texts[::-1]))):
        assert data.currency_of(data.of_kind("gas")[""]) == currency


def test_what_one_entry_says_of_conflicts_holds_for_all(tmp_path):
    for name, text in (("a.csv", PLAIN), ("b.csv", PLAIN.replace("30", "40"))):
        (tmp_path / name).write_text(text)
    data = read_prices([tmp_path / "a.csv", (tmp_path / "b.csv", ImportOptions(overlaps="last"))])
    assert data.series[0].info.max == 40
