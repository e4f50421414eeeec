"""Stages, nested reserve regions and gas in another currency, from the files to a run. All prices are synthetic."""

import numpy as np
import pytest
from pytest import approx

from caesgui import api
from caesgui.pages.data_page import data_notes
from caesgui.pages.tidy_table import tidy_table
from caesgui.prices.importer import combined
from caesgui.prices.market_builder import build_market
from caesgui.prices.price_choice import PriceChoice, on_other_data
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.report.assumptions import data_table
from caesgui.report.text_files import write_case
from caesgui.studies.compare_study import Compare
from caesgui.studies.screen_study import Screen
from solver.inputs.needs import Needs
from tests.making import ROOT
from tests.paper import CAES, UNIT, context, setup

HOURS = ("1/13/2024 5:00:00 AM", "1/13/2024 6:00:00 AM")


def pjm(headings, *rows):
    return "\n".join([f"datetime_beginning_utc,{headings}", *(f"{hour},{row}" for row in rows for hour in HOURS)])


AHEAD, LIVE = pjm("pnode_name,total_lmp_da", "A,10"), pjm("pnode_name,total_lmp_rt", "A,20", "B,25")
LIVE_RESERVES = pjm("locale,service,mcp", "PJM_RTO,SR,2", "PJM_RTO,REG,30", "PJM_RTO,30MIN,1", "MAD,SR,3", "MAD,XX,9")
AHEAD_RESERVES = pjm(
    "locale,service,mcp",
    "PJM RTO Reserve Zone,Synchronized Reserve,4",
    "Mid-Atlantic/Dominion Reserve Subzone,Synchronized Reserve,5",
)


def caiso(**regions):
    rows = (f"2024-05-14T0{hour}:00Z,SR,{region},DAM,{price}" for region, price in regions.items() for hour in (7, 8))
    return "\n".join(["INTERVALSTARTTIME_GMT,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,MW", *rows])


NODES = "timestamp,location,energy\n" + "".join(
    f"2024-05-14T0{hour}:00Z,{node},30\n"
    for node in ("TH_SP15_GEN-APND", "TH_NP15_GEN-APND", "OTHER")
    for hour in (7, 8)
)
REGIONS = {"AS_CAISO_EXP": 1, "AS_CAISO": 2, "AS_SP26_EXP": 4, "AS_SP26": 8, "AS_NP26_EXP": 16, "AS_NP26": 32}


def first(data, kind="energy", **choice):
    return build_market(data, PriceChoice(**choice), Needs(("energy", kind))).series[kind][0]


def test_stage_is_a_property_and_the_old_name_still_picks_it(read):
    data = read(AHEAD, LIVE)
    assert data.locations == ["A", "B"]
    picks = (
        {"location": "A"},
        {"location": "A", "stage": "real-time"},
        {"location": "a (real time)"},
        {"location": "B"},
    )
    assert [first(data, **each) for each in picks] == [10, 20, 20, 25]
    with pytest.raises(api.InputError, match=r"prices.stage: The energy prices of B are real-time, not day-ahead"):
        first(data, location="B", stage="day-ahead")


def test_reserves_are_of_the_energy_prices_stage_and_any_other_pairing_is_a_warning(read):
    data = read(AHEAD, LIVE, LIVE_RESERVES, AHEAD_RESERVES)
    at = {"location": "A", "reserve_region": "MAD"}
    assert [first(data, "spin", **at), first(data, "spin", **at, stage="real-time")] == [5, 3]

    def warnings(services, **choice):
        scenario = setup(data, UNIT, choice=at | choice, operation={"services": services})
        return [each.text for each in api.appraise(scenario, "fast", 1).findings if each.code == "mixed_stages"]

    scenario = setup(data, UNIT, choice=at)
    table = data_table(data, api.solve(scenario, "fast", 1))
    assert dict(zip((each.label for each in table.columns), table.rows[0], strict=True)).items() >= {
        ("Stage", "day-ahead"),
        ("Mean", 10),
        ("Unit", "$/MWh"),
        ("From", "0.csv"),
    }
    assert warnings(["spin"]) == warnings(["spin", "regulation"], stage="real-time") == []
    assert warnings(["spin", "regulation"]) == [
        "The two-way regulation price is real-time, and the energy price is day-ahead."
    ]


def test_case_file_chooses_the_stage_and_its_export_keeps_the_warning(tmp_path):
    for name, prices in (("ahead", "10,2"), ("live", "20,")):
        rows = "".join(f"2024-01-13T0{hour}:00Z,{prices}\n" for hour in "01")
        (tmp_path / f"{name}.csv").write_text(f"timestamp,energy,spin\n{rows}".replace(",\n", "\n"))
    (tmp_path / "live.csv").write_text((tmp_path / "live.csv").read_text().replace(",spin", ""))
    (tmp_path / "case.toml").write_text("""
        [prices]
        files = ["ahead.csv", {file = "live.csv", stage = "real-time"}]
        stage = "real-time"
        [plant]
        preset = "battery"
        [operation]
        services = ["spin"]
    """)
    assert api.load(tmp_path / "case.toml", changes={"prices.stage": "day-ahead"}).case.price("energy")[0] == 10
    write_case(api.load(tmp_path / "case.toml"), tmp_path / "out.toml")
    for name in ("case.toml", "out.toml"):
        market = api.load(tmp_path / name).case.market
        assert (market.series["energy"][0], market.series["spin"][0], dict(market.stage_doubts).keys()) == (
            20,
            2,
            {"spin"},
        )


@pytest.mark.parametrize("study", [Compare, Screen])
def test_study_across_locations_warns_if_their_stages_differ(read, study):
    data = read(AHEAD, LIVE)
    for stage, locations, count in (
        (None, {"A", "A (real time)", "B"}, 1),
        ("real-time", {"A", "B"}, 0),
        ("day-ahead", {"A"}, 0),
    ):
        around = context(setup(data, UNIT, choice={"location": "A", "stage": stage}))
        assert set(study().run(around)["points"].location) == locations
        assert sum(each.code == "mixed_stages" for each in around.remarks.findings) == count


def test_mad_keeps_its_own_prices_and_takes_the_rest_from_the_rto(read):
    data = read(LIVE, LIVE_RESERVES)
    kinds = ("spin", "regulation", "reserve_30min")
    assert [first(data, kind, location="A", reserve_region="MAD") for kind in kinds] == [3, 30, 1]
    assert first(data, "spin", location="A", reserve_region="RTO") == 2
    assert {each.info.stage for each in read(LIVE_RESERVES, stage="day-ahead").series} == {"day-ahead"}
    assert "values of 'service' were left out: XX" in " ".join(data.info.notes)


def test_pjm_mileage_is_kept_beside_prices_and_refused_alone(read):
    miles = pjm("rega_hourly,regd_hourly", "4,12")
    assert read(LIVE_RESERVES, miles).of_kind("mileage_ratio")[""].info.mean == 3
    with pytest.raises(api.InputError, match="but no price"):
        read(miles)


def test_caiso_pays_the_sum_of_the_regions_that_hold_the_plant(read):
    data = read(NODES, caiso(**REGIONS))
    assert [first(data, "spin", location=f"TH_{hub}_GEN-APND") for hub in ("SP15", "NP15")] == [15, 51]
    regions = ("AS_CAISO_EXP", "AS_CAISO", "AS_SP26_EXP")
    assert [first(data, "spin", location="OTHER", reserve_region=each) for each in regions] == [1, 3, 5]
    with pytest.raises(api.InputError, match=r"prices.reserve_region"):
        first(data, "spin", location="OTHER")


def test_caiso_regions_are_summed_once_however_they_arrive_and_a_lack_is_told(read, tmp_path):
    data = read(NODES, caiso(AS_SP26=8))
    assert "may be too low: the data lacks AS_CAISO_EXP and AS_CAISO" in " ".join(data_notes(data))
    with pytest.raises(api.InputError, match="filed under 'TH_NP15"):
        first(data, "spin", location="TH_NP15_GEN-APND")
    project, _ = Project().added("data", data)
    project_file.save(Document(project), tmp_path / "a.caes")
    (data,) = project_file.load(tmp_path / "a.caes").project.data.values()
    for more in ({"AS_CAISO_EXP": 1}, REGIONS):
        data = combined(data, read(caiso(**more)))
    assert first(data, "spin", location="TH_SP15_GEN-APND") == 15 and "too low" not in " ".join(data_notes(data))


def test_sum_is_blank_where_a_region_is(read):
    data = read(caiso(AS_CAISO_EXP=1, AS_CAISO=2).rpartition("\n")[0])
    assert np.array_equal(data.of_kind("spin")["AS_CAISO"].load()[1], [3, np.nan], equal_nan=True)


def test_tidy_table_keeps_stage_and_currency(read):
    text = "Time,DA price (GBP/MWh),RT price (GBP/MWh)\n2024-01-13T00:00Z,10,20\n2024-01-13T01:00Z,10,20"
    again = read(tidy_table(read(text)))
    assert [(each.info.stage, each.info.currency, each.info.mean) for each in again.series] == [
        ("day-ahead", "GBP", 10),
        ("real-time", "GBP", 20),
    ]
    assert first(read(text), location="RT price (GBP/MWh)") == 20
    mixed = read(AHEAD, LIVE, "timestamp,spin,load\n2024-01-13T05:00Z,3,900\n2024-01-13T06:00Z,3,900")
    for data in (mixed, read(AHEAD, AHEAD.replace("A,", "B,"))):
        before, after = (
            {(each.info.title, each.info.stage, each.info.mean) for each in one.series}
            for one in (data, read(tidy_table(data)))
        )
        assert before == after


def test_gas_in_another_currency_needs_a_rate(read):
    power = "Time,Price (EUR/MWh)\n2024-01-15T00:00Z,0\n2024-01-15T01:00Z,100"
    data = read(power, "Date,NBP (p/therm)\n2024-01-15,70\n2024-01-16,80")
    with pytest.raises(api.InputError, match=r"prices.gas_exchange_rate.*in EUR per GBP"):
        _ = setup(data, CAES).case
    market = setup(data, CAES, choice={"gas_exchange_rate": 1.2}).case.market
    assert market.series["gas"] == approx([8.4, 8.4]) and "converted at 1.2 EUR per GBP" in " ".join(market.notes)
    choice, dollars = PriceChoice(gas_exchange_rate=1.2), read(power, "Date,Henry Hub\n2024-01-15,3\n2024-01-16,3")
    assert [on_other_data(choice, data, other).gas_exchange_rate for other in (data, dollars)] == [1.2, None]
    with pytest.raises(api.InputError, match="Remove the rate"):
        _ = setup(data, CAES, choice={"gas_exchange_rate": 1.2, "gas": 3}).case


@pytest.mark.parametrize("name", ["version-1-stages.caes", "version-4.caes"])
def test_stored_project_opens_with_its_stages_and_summed_regions(name):
    project = project_file.load(ROOT / "tests/fixtures" / name).project
    cases = {project.scenarios[own].name: project.setup(own).case for own in project.scenarios}
    assert [cases[each].price("energy")[0] for each in ("Ahead", "Live")] == [10, 20]
    assert cases["South"].price("spin")[0] == 15
    assert project.setup(project.named("scenarios", "Live", "")).data.locations == ["A", "B"]
