"""The columns that reserve products are priced by. All prices here are synthetic."""

import pytest

from caesgui.api import InputError
from caesgui.pages.data_page import data_page
from caesgui.prices.sheet_reader import Asking
from caesgui.project.upgrades import upgraded

T0, T1 = "2025-01-01T00:00:00-06:00", "2025-01-01T01:00:00-06:00"


@pytest.fixture
def read(read):
    def reading(*texts, **options):
        data = read(*texts, **options)
        return {each.info.kind: each.info.mean for each in data.series}, data

    return reading


def test_tidy_table_keeps_its_other_columns_of_numbers_with_no_question(read):
    header = "timestamp,energy,Fast reserve ($/MW),FFR ($/kW),level_kwh,row,remark,empty"
    means, data = read(f"{header}\n{T0},20,3,0.004,900,1,ok,\n{T1},30,5,0.002,700,2,ok,\n", asking=Asking())
    assert means == {"energy": 25, "fast_reserve": 4, "ffr": 3, "level_kwh": 800}
    notes = " ".join(data.info.notes)
    assert "can name: fast_reserve, ffr" in notes and "left out: row, remark" in notes


def test_column_that_nobody_asked_for_stops_no_import(read):
    hours = [f"2025-01-01T{hour:02d}:00:00Z,20,{'see note' if hour == 20 else 1}" for hour in range(24)]
    means, data = read("\n".join(["timestamp,energy,flag", *hours]))
    assert means == {"energy": 20} and "'flag' is not all numbers" in " ".join(data.info.notes)
    means, data = read(*(f"timestamp,energy,run\n{T0},20,{run}\n{T1},30,7\n" for run in (1, 2)))
    assert means == {"energy": 25, "run": 7} and data_page(data)[0].warning


def test_heading_keeps_all_but_its_unit_of_price_and_a_guessed_one_keeps_its_name_too(read):
    header = "timestamp,energy,FFR (up),FFR (down),ecrs (MW),fast_spin,fleet_mileage"
    means, _ = read(f"{header}\n{T0},20,1,2,2300,4,far\n{T1},20,1,2,2300,4,far\n")
    assert means == {"energy": 20, "ffr_up": 1, "ffr_down": 2, "ecrs_mw": 2300, "fast_spin": 4, "spin": 4}


def test_column_can_be_given_any_products_name_but_not_a_slip_of_ours(read):
    text = f"When,LMP,Col 3\n{T0},20,1\n{T1},30,2\n"
    assert read(text, columns=["LMP=energy", "Col 3=fast"])[0] == {"energy": 25, "fast": 1.5}
    with pytest.raises(InputError, match="Did you mean 'energy'"):
        read(text, columns=["LMP=enrgy"])


@pytest.mark.parametrize(
    ("header", "row", "means"),
    [
        ("Delivery Date,Hour Ending,REGDN,RRS,ECRS", "06/10/2023,01:00,1,2,3", {"reg_down": 1, "spin": 2, "ecrs": 3}),
        ("Delivery Date,Hour Ending,REGDN,RRS,ECRS", "06/10/2016,01:00,1,2,", {"reg_down": 1, "spin": 2}),
        ("DeliveryDate,HourEnding,AncillaryType,MCPC,DSTFlag", "06/10/2023,01:00,ECRS,3,N", {"ecrs": 3}),
        (
            "datetime_beginning_utc,locale,service,mcp,reg_ccp,reg_pcp",
            "8/1/2024 4:00:00 AM,PJM_RTO,REG,12,10,2",
            {"regulation": 12, "reg_capability": 10, "reg_performance": 2},
        ),
        (
            "Time Stamp,Name,PTID,30 Min Operating Reserve ($/MWHr),NYCA Regulation Capacity ($/MWHr),"
            "NYCA Regulation Movement ($/MW)",
            "04/13/2024 00:00,WEST,1,1,5,0.25",
            {"reserve_30min": 1, "regulation": 5, "regulation_mileage": 0.25},
        ),
        ("INTERVALSTARTTIME_GMT,ANC_TYPE,ANC_REGION,MW", "2019-03-01T17:00:00Z,RMU,AS_CAISO,2", {"reg_up_mileage": 2}),
        ("GMTIntervalEnd,Reserve Zone,RampUP,RampDN", "03/02/2022 07:00:00,1,3,0", {"ramp_up": 3, "ramp_down": 0}),
    ],
)
def test_operators_files_give_the_rulebooks_products(read, header, row, means):
    assert read(f"{header}\n{row}\n")[0] == means


def test_older_project_still_warns_of_the_conflicts_in_its_notes():
    data = {name: {"info": {"notes": [note]}} for name, note in (("a", "Conflicts at 2 times."), ("b", "Duplicates."))}
    after = upgraded({"format_version": 2, "data": data})["data"]
    assert [after[name]["info"].get("has_conflicts") for name in "ab"] == [True, None]
