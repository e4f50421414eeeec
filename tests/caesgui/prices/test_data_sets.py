import io
import zipfile

import numpy as np
import pytest

from caesgui.api import InputError
from caesgui.pages.data_page import data_notes
from caesgui.prices.import_options import Question
from caesgui.prices.importer import combined, keeping, read_prices
from caesgui.prices.market_builder import build_market
from caesgui.prices.price_choice import PriceChoice
from caesgui.prices.reading import unpacker
from solver.inputs.needs import Needs
from tests.making import market, write_tidy


def hours(kind, first=0, **places):
    rows = (
        f"2024-01-01T{first + at:02d}:00Z,{place},{value}"
        for place, values in places.items()
        for at, value in enumerate(values)
    )
    return "\n".join([f"timestamp,location,{kind}", *rows])


def values(data, kind="energy", **choice):
    return build_market(data, PriceChoice(**choice), Needs((kind,))).series[kind].tolist()


def test_identical_overlaps_merge_and_conflicts_are_reported_or_settled_as_told(read):
    data = read(hours("energy", 1, A=[2, 3]), hours("energy", A=[1, 2]))
    assert values(data) == [1, 2, 3] and "Duplicates: 1" in " ".join(data.info.notes)
    clashing = hours("energy", A=[1, 2]), hours("energy", 1, A=[9, 3])
    with pytest.raises(Question, match=r"01:00.*2 in 0.csv and 9 in 1.csv"):
        read(*clashing)
    assert values(read(*clashing, overlaps="first")) == [1, 2, 3]
    assert values(read(*clashing, overlaps="last")) == [1, 9, 3]
    assert np.isnan(values(read(*clashing, overlaps="blank"))[1])


def test_reserve_regions_that_differ_must_be_picked_and_those_that_agree_need_not(read):
    energy = hours("energy", A=[1, 2], B=[3, 4])
    differing = read(energy, hours("spin", East=[5, 5], West=[6, 6]))
    with pytest.raises(InputError, match=r"reserve_region.*East, West"):
        values(differing, "spin", location="A")
    assert values(differing, "spin", location="A", reserve_region="West") == [6, 6]
    assert values(read(energy, hours("spin", East=[5, 5], West=[5, 5])), "spin", location="B") == [5, 5]
    with pytest.raises(InputError, match="filed under 'B'"):
        values(read(energy, hours("spin", A=[5, 5])), "spin", location="B")
    assert keeping(differing, ["B"]).locations == ["B"] and len(keeping(differing, ["B"]).series) == 3


def test_day_ahead_and_real_time_stay_apart_however_they_are_added(read):
    top = "datetime_beginning_utc,pnode_name,total_lmp_{}\n1/13/2024 {}:00:00 AM,A,{}\n"
    ahead, live, later = (read(top.format(*parts)) for parts in (("da", 1, 10), ("rt", 1, 20), ("rt", 2, 21)))
    data = combined(combined(ahead, live), later)
    assert (values(data, location="A"), values(data, location="A (real time)")) == ([10], [20, 21])


def test_step_that_shortens_within_a_file_is_held_and_noted(tmp_path):
    coarse, fine = market(range(48)), market(range(96), step=15, start="2021-01-03")
    text = write_tidy(tmp_path / "a.csv", coarse).read_text() + write_tidy(tmp_path / "a.csv", fine).read_text()
    (tmp_path / "a.csv").write_text(text)
    data = read_prices([tmp_path / "a.csv"])
    assert values(data) == [*np.repeat(range(48), 4), *range(96)] and "step changes" in data.info.notes[0]


def test_currencies_are_never_mixed(read):
    euros = "Time,Price (EUR/MWh)\n2024-01-01T00:00+01:00,5\n2024-01-01T01:00+01:00,6\n"
    data = read(euros, "observation_date,DHHNGSP\n2023-12-29,2.5\n2024-01-01,\n2024-01-02,2.6\n")
    assert data.info.currency == "EUR"
    with pytest.raises(InputError, match="in USD and the energy price in EUR"):
        values(data, "gas")


def test_bare_list_asks_for_its_start_zone_and_unit(read):
    text, given = "\n".join(["0.03"] * 8760), {}
    for option, answer in (("start", "2023-01-01"), ("timezone", "Europe/Berlin"), ("unit", "kWh")):
        with pytest.raises(Question) as asked:
            read(text, **given)
        assert asked.value.option == option
        given[option] = answer
    prices = build_market(read(text, **given), PriceChoice(), Needs(("energy",)))
    assert (prices.iso_stamps()[-1], prices.series["energy"][0]) == ("2023-12-31T23:00:00+01:00", 30)
    assert read(text, **given | {"unit": None}, series="wind").of_kind("wind")[""].info.mean == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Time,Foo,Bar\n2024-01-01T00:00Z,1,2\n2024-01-01T01:00Z,1,2", "columns"),
        ("Time,Price\n2024-01-01T00:00Z,0.03\n2024-01-01T01:00Z,0.04", "unit"),
        ("Time,Price\n2024-01-01T01:00Z,30\n2024-01-01T02:00Z,30\n2024-01-02T00:00Z,40", "stamps"),
        ("Datetime (he),DA Price ($/kWh)\n1/13/2024 1:00 EST,32\n1/13/2024 2:00 EST,31", "unit"),
    ],
)
def test_what_is_truly_unclear_is_asked(read, text, option):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.option == option


def test_gaps_and_suspect_units_are_reported_not_mended(read):
    notes = " ".join(data_notes(read(hours("energy", A=[0.03, "", 0.04]))))
    assert "1 in energy at A" in notes and "may be per kWh" in notes


@pytest.mark.parametrize(
    ("method", "filled", "said"),
    [
        ("interpolate", [170, 171], "2 steps, the first at 2021-01-08 02:00"),
        ("previous-week", [2, 3], "week before"),
        ("omit", [172, 173], "left out"),
    ],
)
def test_gaps_are_filled_only_as_chosen_and_it_is_recorded(tmp_path, method, filled, said):
    energy = np.arange(200.0)
    energy[170:172] = np.nan
    data = read_prices([write_tidy(tmp_path / "a.csv", market(energy))])
    prices = build_market(data, PriceChoice(gaps=method), Needs(("energy",)))
    assert prices.series["energy"][170:172].tolist() == filled and said in prices.notes[-1]
    assert np.isnan(values(data, gaps="interpolate", longest_gap_hours=1)[170])


def zipped(data, name="a.zip"):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return out.getvalue()


def test_limits_and_failed_downloads_are_refused_by_name(read, monkeypatch):
    with pytest.raises(InputError, match="error message, and has no prices: 'No data returned'"):
        read(zipped("<?xml version='1.0'?><m:ERR_DESC>No data returned</m:ERR_DESC>", "INVALID_REQUEST.xml"))
    with pytest.raises(InputError, match="nested deeper than the limit of 4"):
        read(zipped(zipped(zipped(zipped(zipped("1", "a.csv"))))))
    monkeypatch.setattr(unpacker, "LARGEST_FILE", 10_000)
    with pytest.raises(InputError, match="unpacked, is larger than the limit"):
        read(zipped("0" * 20_000, "a.csv"))
    with pytest.raises(InputError, match="The file is larger"):
        read("0" * 20_000)
