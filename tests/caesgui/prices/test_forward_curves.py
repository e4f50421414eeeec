from datetime import date

import pytest
import xlsxwriter

from caesgui.prices.forward_curves import UNNAMED, pasted_curves, read_curves
from caesgui.prices.small_tables import read_rows
from caesgui.scenarios.casefile import CaseFile
from solver.errors import InputError
from solver.finance.outlook import Event
from tests.making import market, write_tidy

ONE = {UNNAMED: [(2030, 40.5, 1.5, 0.6, 3.25), (2035, 52, 2.4, 0.15, None)]}
TWO = {"low": [(2030, 30, 1, 1, 2), (2035, 35, 1, 1, 2.5)], "central": [(2030, 40, 1, 1, 3), (2035, 52, 1, 1, 4)]}


def plain(curves):
    return {case: [tuple(dict(each).values()) for each in curve] for case, curve in curves.items()}


def read(text, currency="USD"):
    return plain(pasted_curves(text.replace("|", "\n"), currency))


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        percent = book.add_format({"num_format": "0%"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for at, cell in enumerate(row):
                    sheet.write(line + 1, at + 1, cell, percent if isinstance(cell, float) else None)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "year,energy,spread,reserves,gas|2030,40.5,1.5,0.6,3.25|2035,52,2.4,0.15,",
        "2030-2035 $/MWh|Year,Energy,Spread,Reserves,Gas,Notes|2030,40.5,1.5,0.6,3.25,firm|2035,52,2.4,0.15,,",
        "2030\t40.5\t1.5\t0.6\t3.25|2035\t52\t2.4\t0.15",
        "High Plains outlook||2030;40,5;1,5;0,6;3,25|2035;52;2,4;0,15;|Source: made up",
        "Gas $/MMBtu,Reserves,Year,Spread,Power price|$3.25,60%,2030E,150%,$40.50|n/a,15%,2035E,2.4x,$52",
        "Year,Energy,Spread,Reserves,Gas|,$/MWh,%,%,$/MMBtu|2030,40.5,150,60,3.25|2035,52,240,15,",
        "Nominal USD|,2030,2035|Energy ($/MWh),40.5,52|Spread,1.5,2.4|Reserves,0.6,0.15|Henry Hub,3.25,",
    ],
)
def test_one_case_is_read_however_it_is_laid_out(text):
    assert read(text) == ONE


@pytest.mark.parametrize(
    "text",
    [
        "Scenario,Year,Energy,Gas|Low,2030,30,2|Base,2030,40,3|Low,2035,35,2.5|Base,2035,52,4",
        "Case,Year,Energy,Gas|Low case,2030,30,2|,2035,35,2.5|Reference,2030,40,3|,2035,52,4",
        "Year,energy_mid,Low energy,LowGas,Gas|2030,40,30,2,3|2035,52,35,2.5,4",
        "Outlook|,Low,,Central,|Year,Energy,Gas,Energy,Gas|2030,30,2,40,3|2035,35,2.5,52,4",
        "Year,Power ($/MWh),,Gas ($/MMBtu),|,Low,Central,Low,Central|2030,30,40,2,3|2035,35,52,2.5,4",
        "Case,Item,2030,2035|Low,Energy,30,35|,Gas,2,2.5|Central,Energy,40,52|,Gas,3,4",
        ",2030,2035|Low case|Energy,30,35|Spread|Gas,2,2.5|Central case|Energy,40,52|Gas,3,4",
    ],
)
def test_cases_are_told_apart_however_they_are_laid_out(text):
    assert read(text) == TWO


def test_a_column_with_no_case_is_shared_and_a_case_may_skip_a_year():
    assert read("Year,Low,High,Spread|2030,30,60,2") == {
        "low": [(2030, 30, 2, 1, None)],
        "high": [(2030, 60, 2, 1, None)],
    }
    assert [len(curve) for curve in read("Year,Low,Base|2030,30,40|2031,,41").values()] == [1, 2]
    assert list(read("Scenario: high|Year,Price|2030,60")) == ["high"]


def test_a_percentage_shows_the_decimal_mark_of_the_prices_beside_it():
    assert read("Year\tEnergy\tSpread|2030\t1.200\t150,5%") == {UNNAMED: [(2030, 1200, 1.505, 1, None)]}


def test_a_price_that_looks_like_a_year_is_a_price():
    wanted = {UNNAMED: [(2030, 2000, 1, 1, None), (2031, 2100, 1, 1, None)]}
    assert read("2030,2000|2031,2100") == read("Energy,Year|2000,2030|2100,2031") == wanted


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Year,Peak power|2030,40", "'peak' is not understood"),
        ("Year,Energy,Carbon|2030,40,9", "'carbon' is not understood"),
        ("Case,Year,Energy|Stress,2030,40", "line 2: 'Stress' is not a known case"),
        (",Low,Stress|Year,Energy,Energy|2030,30,40", "'stress' is not understood"),
        (",2030,2031|Low case|Energy,30,31|Stress case|Energy,9,9", "'stress' is not understood"),
        ("Year,Energy,Spread ($/MWh)|2030,40,12", "holds a factor"),
        ("Year,Energy,Gas factor|2030,40,1.5", "holds a price"),
        ("Stress case|Year,Energy|2030,40", "'Stress case' is not a known case"),
        ("Real terms; apply CPI to convert to nominal|Year,Energy|2030,40", "money of the day"),
        ("Year,Energy,Spread|2030,40,$12", "holds money"),
        ("Year,Energy,Spread %|2030,40,1.5", "may be 1.5% or 150%"),
        ("Year,Energy,Spread|2030,40,150", "'Spread' in 2030: 150 is out of range"),
        ("Year,Energy,Spread|2030,40,1.5|2031,41,|2032,42,2.4", "line 3, 'Spread' in 2031: The spread factor is blank"),
        ("Year,Energy,Gas|2030,,3|2031,41,3", "line 2, 'Energy' in 2030: The energy price is blank"),
        ("Year,Energy (c/kWh)|2030,4", "Convert it to USD/MWh"),
        ("Year,Energy,Gas ($/GJ)|2030,40,3", "Convert it to USD/MMBtu"),
        ("Power in $/MWh and gas in $/therm|Year,Energy,Gas|2030,40,0.3", "Convert it to USD/MMBtu"),
        ("Year,Energy,Spread|2030,40,+20%", "may be a change"),
        ("Baseload, 2024 prices|Year,Energy|2030,40", "money of the day"),
        ("Prices exclude inflation|Year,Energy|2030,40", "money of the day"),
        ("Year,Energy (real $/MWh)|2030,40", "money of the day"),
        ("Year,Energy (2024$/MWh)|2030,40", "money of the day"),
        ("Year,Energy|2030,40|All prices in constant 2024 dollars", "line 3: 'All prices"),
        ("Year,Energy (EUR/MWh)|2030,40", "not in USD"),
        ("Year,Energy|2030,£40", "not in USD"),
        ("Prices in €/MWh|Year,Energy|2030,40", "not in USD"),
        ("Gas outlook|Year,Low,High|2030,2,5", "does not say what it holds"),
        ("Year,Energy|2030,40|2030,41", "line 3: 2030 is given twice"),
        ("Year,Energy|2031,40|2030,41", "line 3: 2030 follows 2031"),
        ("Year,Month,Energy|2030,1,40|2030,2,41", "by month"),
        ("Date,Energy|2030-01-01,40|2030-02-01,41", "'2030-02-01' is not a year"),
        ("Month,Energy|Jan-30,40", "No table by year"),
        ("Year,Energy|2030,40,5", "line 2: '5' has no heading"),
        ("Year\tEnergy|2030\t1,200", "Leave thousands separators out"),
        ("Year,Energy,Power|2030,40,41", "are the same thing"),
        ("Year,Low energy,High energy,High gas|2030,30,60,4", "The low case has no gas column"),
        ("", "No table by year"),
    ],
)
def test_what_could_be_misread_is_refused(text, said):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert said in str(refusal.value)


def test_a_workbook_may_have_a_sheet_for_each_case_and_percent_formats(tmp_path):
    top = ["Year", "Energy", "Spread (%)"]
    path = workbook(tmp_path / "a.xlsx", Notes=[["Made up"]], Low=[top, [2030, 30, 0.9]], Base=[top, [2030, 40, 1.5]])
    assert plain(read_curves(path, "USD")) == {"low": [(2030, 30, 0.9, 1, None)], "central": [(2030, 40, 1.5, 1, None)]}
    with pytest.raises(InputError, match="sheet B: An earlier sheet"):
        read_curves(workbook(path, A=[top, [2030, 30, 0.9]], B=[top, [2030, 40, 1.5]]), "USD")


def test_a_case_file_takes_from_a_file_the_curves_that_it_does_not_give(tmp_path):
    write_tidy(tmp_path / "p.csv", market([10.0, 20.0] * 12))
    (tmp_path / "c.csv").write_text("Year,Low,Central,High\n2030,30,40,60\n", "utf-16")
    (tmp_path / "one.csv").write_text("2030,44\n")
    (tmp_path / "low.csv").write_text("Year,Low\n2030,44\n")
    (tmp_path / "a.toml").write_text(
        '[prices]\nfiles = ["p.csv"]\n[plant]\npreset = "battery"\n'
        '[outlook]\nbasis = "forward"\ncurve = "c.csv"\nlow_curve = [{year = 2030, energy = 25}]\n'
    )
    case = CaseFile(tmp_path / "a.toml")

    def prices(changes):
        return {name: curve[0].energy for name, curve in case.setup(changes).scenario.outlook.curves.items()}

    assert prices({"outlook.curve": "one.csv"}) == {"low": 25, "central": 44}
    assert {path.name for path in case.price_files} == {"p.csv", "c.csv", "one.csv"}
    assert prices({}) == {"low": 25, "central": 40, "high": 60}
    assert prices({"outlook.high_curve": "one.csv"}) == {"low": 25, "central": 40, "high": 44}
    with pytest.raises(InputError, match=r"outlook\.curve: It has no central case"):
        prices({"outlook.curve": "low.csv"})


def test_events_are_imported_with_blank_cells_and_percentages(tmp_path):
    def events(text):
        (tmp_path / "e.csv").write_text(text.replace("|", "\n").replace("DAYS", "2021-02-13,2021-02-19"))
        return [(each.weight, each.cap_per_kw) for each in read_rows(tmp_path / "e.csv", Event, "USD")]

    assert events("first_day,last_day,weight,cap_per_kw|DAYS,25%,|DAYS,,40|DAYS,0.5,") == [
        (0.25, None),
        (1, 40),
        (0.5, None),
    ]
    assert events("First day,Last day,Weight (%)|DAYS,25|DAYS,1") == [(0.25, None), (0.01, None)]
    assert events("First day,Last day,Cap ($/kW)|DAYS,1") == [(1, 1)]
    assert events("DAYS,0%|DAYS,10%,5") == [(0, None), (0.1, 5)]
    for wrong in ("Start,End,Cap|DAYS,1", "First day,Last day,Cap ($/MW)|DAYS,1", "DAYS,1|,2021-03-01,1"):
        with pytest.raises(InputError):
            events(wrong)
    path = workbook(tmp_path / "e.xlsx", A=[["First day", "Last day", "Weight, %"], ["2021-02-13", "2021-02-19", 0.25]])
    assert read_rows(path, Event) == (Event(first_day=date(2021, 2, 13), last_day=date(2021, 2, 19), weight=0.25),)
