"""Each guess follows what the file states, or is put to the user. All prices here are synthetic."""

import pytest
import xlsxwriter
from pytest import approx

from caesgui.api import InputError
from caesgui.prices.import_options import Question
from caesgui.prices.parsing.units import unit_in
from caesgui.prices.sheet_reader import Asking

T0, T1 = "2025-01-15T00:00:00+01:00", "2025-01-15T01:00:00+01:00"
MIDNIGHT = 1736895600  # T0


def table(headings, *rows):
    """With a time before each row, or before two like rows if one is given."""
    return "\n".join([f"Time,{headings}", *(f"{time},{row}" for time, row in zip((T0, T1), rows * 2, strict=False))])


def means(data):
    return {each.info.title: round(each.info.mean, 6) for each in data.series}


def asked(read, *texts, **options):
    with pytest.raises(Question) as caught:
        read(*texts, **options)
    return caught.value.option


@pytest.mark.parametrize(
    ("headings", "row", "found"),
    [
        ("Energy,Congestion,Loss,LMP", "20,3,1,24", {"energy": 24}),
        ("Energy price ($/MWh),Total LMP ($/MWh)", "20,24", {"energy": 24}),
        ("system_energy_price,price,congestion_price", "20,24,4", {"energy": 24}),
        ("Energy (MWh),Price", "900,24", {"energy": 24}),
        ("Energy,Spot price", "900,24", {"energy": 24}),
        ("LMP,CON_LMP,LOSS_LMP", "24,3,1", {"energy": 24}),
        ("Price,Carbon price,Max price,Revenue ($)", "24,80,99,500", {"energy": 24}),
        ("Las Vegas price,Windsor LMP", "24,25", {"energy at Las Vegas price": 24, "energy at Windsor LMP": 25}),
        ("Price (EUR/MWh),Total ($),Temp (C)", "24,450,9", {"energy": 24}),
        ("LBMP,Long Island LBMP", "24,25", {"energy at LBMP": 24, "energy at Long Island LBMP": 25}),
        ("Price,Currency,Unit", "2.4,EUR,ct/kWh", {"energy": 24}),
        ("Preço da energia (R$/MWh),PEG (R$/MWh)", "240,100", {"energy": 240, "gas": 29.307107}),
        ("Pacific Gas & Electric LMP ($/MWh)", "24", {"energy": 24}),
        ("Price excl. VAT (EUR/MWh),Grid tariff (EUR/MWh)", "24,40", {"energy": 24}),
        ("Volume Weighted Price", "24", {"energy": 24}),
        ("Con Edison LMP", "24", {"energy": 24}),
        ("Price,Reg Up (MW),Reg Up ($/MW),Gas generation", "24,300,6,900", {"energy": 24, "reg_up": 6}),
        ("DA LMP,RT LMP", "24,26", {"energy": 24, "real-time energy": 26}),
        (
            "West DA price,West RT price,East DA price",
            "24,26,30",
            {"energy at West": 24, "real-time energy at West": 26, "energy at East": 30},
        ),
        ("Price (EUR/MWh),Price (ct/kWh)", "24,2.4", {"energy": 24}),
        ("Price,Load (kW),Wind (MWh)", "24,5000,7", {"energy": 24, "load": 5, "wind": 7}),
        ("aFRR pos (EUR/MW),FCR (EUR/MW),RAISE6SEC", "4,5,6", {"reg_up": 4, "regulation": 5, "raise_6s": 6}),
    ],
)
def test_price_column_is_told_from_its_parts_and_from_volumes(read, headings, row, found):
    data = read(table(headings, row))
    assert means(data) == found
    assert all(name in " ".join(data.info.notes) for name in headings.split(",") if name != "Currency")


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (table("Energy,Congestion,Loss", "20,3,1"), "columns"),
        (table("Buy price,Sell price", "25,20"), "columns"),
        (table("energy,price", "25,20").replace("Time", "timestamp"), "columns"),
        (table("Price EUR,Price DKK", "20,150"), "currency"),
        (table("Price (kr/MWh)", "400"), "currency"),
        (table("Price (Û/MWh)", "40"), "currency"),
        (table("Price ($/kWh)", "32"), "unit"),
        (table("Price (pesos/MWh)", "900"), "currency"),
        ("Time (Australian Eastern Standard Time),Price\n2024-01-15 00:00,20\n2024-01-15 01:00,21", "timezone"),
        (table("Price (NOK)", "0.9"), "unit"),
        (table("Price", "20", "-999"), "missing"),
        (table("Price,Status", "20,Actual", "25,Forecast"), "only_rows"),
        ("Date,NBP\n2024-01-15,7\n2024-01-16,8", "gas_unit"),
        ("Date,Gas price (EUR)\n2024-01-15,12\n2024-01-16,13", "gas_unit"),
        ("Time (EST),Price\n2024-07-15 00:00,20\n2024-07-15 01:00,21", "timezone"),
        ("Time,Price\n24-01-15 00:00Z,20\n24-01-15 01:00Z,21", "date_order"),
        (f"One,Two,Price\n{T0},{T1},20\n{T1},{T0},21", "time_column"),
        ("Date,Period (UTC),Price\n2024-01-15,1,20\n2024-01-15,2,21", "list_minutes"),
    ],
)
def test_two_readings_are_put_to_the_user(read, text, option):
    assert asked(read, text) == option


@pytest.mark.parametrize(
    ("text", "currencies", "scale", "per"),
    [
        ("PriceSEKperMWh", ("SEK",), 1, "MWh"),
        ("spotpricedkk", ("DKK",), 1, ""),
        ("EUR_MWh", ("EUR",), 1, "MWh"),
        ("c€/kWh", ("EUR",), 0.01, "kWh"),
        ("GBp/therm", ("GBP",), 0.01, "therm"),
        ("NBP p/th", ("GBP",), 0.01, "therm"),
        ("Strompris (øre/kWh) NOK", ("NOK",), 0.01, "kWh"),
        ("Canadian dollars per MWh", ("CAD",), 1, "MWh"),
        ("Danish kroner/MWh", ("DKK",), 1, "MWh"),
        ("RON price", ("RON",), 1, ""),
        ("NT$/kWh", ("TWD",), 1, "kWh"),
        ("R$/MWh", ("BRL",), 1, "MWh"),
        ("Price (â‚¬/MWh)", ("EUR",), 1, "MWh"),
        ("MAD/MWh", ("MAD",), 1, "MWh"),
        ("MAD spin price", (), None, ""),
        ("CT price (USD/MWh)", ("USD",), 1, "MWh"),
        ("EUR/kW-month", ("EUR",), 1, "kW-month"),
        ("EUR/m3", ("EUR",), 1, "m3"),
        ("kEUR/GWh", ("EUR",), 1000, "GWh"),
    ],
)
def test_unit_is_read_however_it_is_written(text, currencies, scale, per):
    unit = unit_in(text)
    assert (unit.currencies, unit.scale, unit.per) == (currencies, scale, per)


@pytest.mark.parametrize(
    ("unit", "value", "per_mmbtu", "currency"),
    [
        ("p/therm", 70, 7, "GBP"),
        ("p/kWh", 2, 5.8614214, "GBP"),
        ("$/Dth", 3, 3, "USD"),
        ("$/Mcf", 5.18, 5, "USD"),
        ("C$/GJ", 2, 2.110112, "CAD"),
        ("EUR/MWh", 30, 8.7921321, "EUR"),
    ],
)
def test_gas_is_put_per_mmbtu_wherever_its_unit_stands(read, unit, value, per_mmbtu, currency):
    rows = f"2024-01-15,{value}\n2024-01-16,{value}\n"
    for text in (
        f"Date,Gas ({unit})\n{rows}",
        f"Date,Gas\n,{unit}\n{rows}",
        f"Natural gas in {unit}\nDate,Price\n{rows}",
        f"Date,Gas\n{rows}\nAll prices in {unit}\n",
        "Date,Gas,Unit\n" + rows.replace("\n", f",{unit}\n"),
    ):
        (series,) = read(text).series
        assert (series.info.kind, series.info.mean, series.info.currency) == ("gas", approx(per_mmbtu), currency), text


def test_word_gas_makes_gas_of_daily_prices_only(read):
    days = "2024-01-15,{0}30\n2024-01-16,{0}30"
    for text in ("Gas Day,Price (EUR/MWh)\n" + days.format(""), "Date,Hub,Price (EUR/MWh)\n" + days.format("TTF,")):
        assert read(text).series[0].info.mean == approx(8.7921321)
    assert means(read("High gas\n" + table("Price ($/MWh)", "30"))) == {"energy": 30}


def test_column_that_counts_within_the_day_is_the_hour_whatever_its_name(read):
    text = "Date,Saa,Price\n" + "".join(f"2025-01-15,{hour},{20 + hour}\n" for hour in range(1, 25))
    info = read(text, timezone="+01:00").series[0].info
    assert (info.first, info.count, info.mean) == (MIDNIGHT, 24, 32.5)


def test_unit_that_cannot_be_converted_is_refused(read):
    with pytest.raises(InputError, match=r"is per m3.*cannot be converted"):
        read("Date,Gas (EUR/m3)\n2024-01-15,0.3\n2024-01-16,0.3")


def test_long_table_is_sorted_by_its_series_and_stage(read):
    rows = [
        f"{time},A,{market},{item},{value}"
        for time in (T0, T1)
        for market, item, value in (("DAM", "LMP", 24), ("DAM", "MCC", 3), ("RTM", "LMP", 26), ("DAM", "RegUp", 5))
    ]
    data = read("\n".join(["Time,Node,Market,Type,Value", *rows]))
    assert means(data) == {"energy at A": 24, "real-time energy at A": 26, "reg_up at A": 5}
    assert "rows with MCC" in " ".join(data.info.notes)


def test_text_column_that_tells_times_apart_is_the_location_unless_it_is_the_resolution(read):
    def rows(heading, one, other):
        return f"Time,{heading},Price\n{T0},{one},20\n{T0},{other},30\n{T1},{one},22\n{T1},{other},32"

    assert means(read(rows("Point", "N", "South"))) == {"energy at N": 21, "energy at South": 31}
    assert asked(read, rows("Resolution", "PT60M", "PT15M")) == "only_rows"
    assert means(read(rows("Resolution", "PT60M", "PT15M"), only_rows="resolution=pt60m")) == {"energy": 21}
    assert asked(read, rows("Product", "DCH", "DCL")) == "location_column"


def test_place_is_no_stage_for_having_its_letters(read):
    rows = "".join(f"{time},{place},20\n" for time in (T0, T1) for place in ("HOOVER DAM", "NI-DA", "WEST_RT"))
    for heading in ("location", "Node", "Point"):
        assert read(f"Time,{heading},Price\n{rows}").locations == ["HOOVER DAM", "NI-DA", "WEST_RT"]


def test_tidy_tables_energy_stays_the_price(read):
    text = table("energy,da_price,Total ($),note", "30,25,450,loss adjusted", "30,25,450,LMP")
    assert means(read(text.replace("Time", "timestamp"))) == {"energy": 30, "da_price": 25, "total": 450}


def test_title_says_whose_dollar_and_a_workbooks_format_whose_money(read, tmp_path):
    assert read("Prices in AUD\n" + table("Price ($/MWh)", "50")).info.currency == "AUD"
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Time", T0, T1])
        sheet.write_column(0, 1, ["Price", 50, 60], book.add_format({"num_format": "[$£-809]#,##0.00"}))
    assert read((tmp_path / "book").read_bytes()).info.currency == "GBP"


def test_one_answer_serves_only_the_tables_that_say_the_same(read):
    texts = [
        f"{title}\n{table('Price', price)}"
        for title, price in (("Energy", 30), ("More\nenergy", 30), ("Spinning reserve", 5))
    ]
    answers = {}
    for _ in "12":
        with pytest.raises(Question) as caught:
            read(*texts, asking=Asking(answers))
        sample = caught.value.sample
        answers[sample.signature] = sample.for_all_alike(sample.options)
    assert means(read(*texts, asking=Asking(answers))) == {"energy": 30, "spin": 5}


def test_each_location_keeps_its_own_step(read):
    rows = [
        f"2024-01-15T{minutes // 60:02d}:{minutes % 60:02d}Z,{zone},20"
        for zone, step in (("A", 60), ("B", 15))
        for minutes in range(0, 180, step)
    ]
    found = read("\n".join(["Time,Zone,Price", *rows])).series
    assert {(each.info.location, each.info.step_minutes, each.info.missing) for each in found} == {
        ("A", 60, 0),
        ("B", 15, 0),
    }


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Interval End (UTC),Price\n2025-01-15 00:00,20\n2025-01-15 01:00,21", {}),
        ("All times are hour ending, in CET\nTime,Price\n2025-01-15 01:00,20\n2025-01-15 02:00,21", {}),
        ("Printed 09:30 UTC\nTime,Price\n2025-01-15 00:00,20\n2025-01-15 01:00,21", {"timezone": "Europe/Rome"}),
        ("Time,Price\n2025-01-14 17:00,20\n2025-01-14 18:00,21", {"timezone": "CST"}),
        ("Date et heure,Prix\n2025-01-15 00:00,20\n2025-01-15 01:00,21", {"timezone": "Europe/Paris"}),
        ("Time (CST),Price\n2025-01-15 07:00,20\n2025-01-15 08:00,21", {"timezone": "Asia/Shanghai"}),
        ("Time,Price\n2025-01-15 07:00 CST,20\n2025-01-15 08:00 CST,21", {"timezone": "Asia/Shanghai"}),
        ("Time (Eastern European Time),Price\n2025-01-15 01:00,20\n2025-01-15 02:00,21", {}),
        ("Time (converted to UTC),Price\n2025-01-14 23:00,20\n2025-01-15 00:00,21", {}),
        ("time_utc_plus_1,Price\n2025-01-15 00:59:59,20\n2025-01-15 01:59:59,21", {}),
        ("Sluttid (UTC),Pris\n2025011500,20\n2025011501,21", {}),
        ("Jahr,Monat,Tag,Stunde,Preis\n2025,1,15,0,20\n2025,1,15,1,21", {"timezone": "Europe/Berlin"}),
        ("Intervallende (UTC),Preis\nWed Jan 15 00:00:00 2025,20\nWed Jan 15 01:00:00 2025,21", {}),
        ("Time,Price\n15JAN2025:00:00:00,20\n15JAN2025:01:00:00,21", {"timezone": "+01:00"}),
        (
            "Created,Delivery,Price\n2025-01-14T12:00Z,2025-01-15 00:00,20\n2025-01-14T12:00Z,2025-01-15 01:00,21",
            {"timezone": "+01:00"},
        ),
    ],
)
def test_first_interval_is_placed_by_what_the_file_states(read, text, options):
    assert read(text, **options).series[0].load()[0].tolist() == [MIDNIGHT, MIDNIGHT + 3600]


def test_local_column_beside_utc_gives_the_markets_clock(read):
    data = read("Time UTC,Local time,Price\n2025-01-14 23:00,2025-01-15 00:00,20\n2025-01-15 00:00,2025-01-15 01:00,21")
    assert data.series[0].info.stamp(MIDNIGHT) == "2025-01-15 00:00 (UTC+01:00)"


def test_mark_for_a_missing_value_is_a_gap_but_a_price_floor_is_not(read):
    data = read(table("Price", "20", "-9999"))
    assert (data.series[0].info.count, data.series[0].info.mean) == (1, 20) and "-9999 was taken as a gap" in " ".join(
        data.info.notes
    )
    assert means(read(table("Price", "20", "-999"), missing="-999")) == {"energy": 20}
    assert means(read(table("Price", "21", "-999"), missing="none")) == {"energy": -489}
    assert means(read(table("Price", "-1000", "-999"))) == {"energy": -999.5}


def test_row_with_no_price_is_not_the_header(read):
    info = read(f"Time,Zone,Price\n{T0},North,\n{T1},North,20").series[0].info
    assert (info.first, info.count, info.missing) == (MIDNIGHT, 1, 1)


def test_dashes_and_signs_do_not_hide_western_text(read):
    data = read(f"Zeit;Preis\n{T0};–€\xa010,5\n{T1};€\xa030,5".encode("cp1252"))
    assert (means(data), data.info.currency) == ({"energy": 10}, "EUR")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("Price,Load", "20,900") + f"\nTime,Load,Price\n{T1},900,20", "line 4: A second table begins"),
        (table("Price", "20") + f"\nReal-time\n{T1},30", "second table begins here, under 'Real-time'"),
        (table("Price", "€20", "£20"), "has prices in € and £"),
        (f"Time,Price (EUR/MWh)\n,ct/kWh\n{T0},9\n{T1},9", "by its heading, and 'ct/kWh' by the row of units"),
        ("Date,Hour,Price\nJan 13,0,20\nJan 13,1,21", "'Jan 13' lacks its day or its year"),
        ("Date," + ",".join(f"HE{at}" for at in range(1, 26)) + "\n2025-01-15" + ",20" * 25, "'HE25'.*no such time"),
    ],
)
def test_what_would_be_misplaced_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, timezone="UTC")
