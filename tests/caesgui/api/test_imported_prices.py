"""From files and DataFrames to prices and a scenario. All prices here are synthetic."""

import pandas as pd
import pytest

from caesgui import api
from tests.paper import DAYS, UNIT

HOURS = pd.date_range("2025-03-03", periods=96, freq="h", tz="America/Chicago")


@pytest.fixture
def downloads(tmp_path):
    """Two places in one table that states no time zone, and a month of gas."""
    (folder := tmp_path / "downloads").mkdir()
    places = {"North": DAYS, "South": 2 * DAYS}
    rows = [pd.DataFrame({"time": HOURS.tz_localize(None), "node": key, "price": own}) for key, own in places.items()]
    pd.concat(rows).to_csv(folder / "power.csv", index=False)
    (folder / "gas.csv").write_text("month,gas\n2025-03,3\n2025-04,4\n")
    return folder


def test_a_question_is_an_error_that_names_its_option_in_pythons_words(downloads):
    with pytest.raises(api.InputError) as asked:
        api.import_prices(downloads)
    assert asked.value.key == "timezone" and "power.csv" in asked.value.place and "--" not in asked.value.remedy


def test_a_folder_becomes_tables_with_units_and_both_clocks(downloads, caes):
    prices = api.import_prices(downloads, timezone="America/Chicago")
    assert (prices.name, prices.locations, prices.synthetic) == ("downloads", ["North", "South"], False)
    printed = caes("prices", downloads, "--timezone", "America/Chicago", "--json")
    assert list(prices.series["mean"]) == [each["mean"] for each in printed["series"]]
    assert prices.notes == printed["notes"]
    south = prices.to_frame(location="South")
    assert south.groupby(["series", "unit"]).value.mean().to_dict() == {
        ("energy", "USD/MWh"): 60,
        ("gas", "USD/MMBtu"): 3.5,
    }
    first, gas = (south[south.series == kind].iloc[0] for kind in ("energy", "gas"))
    assert (first.timestamp, first.local) == (pd.Timestamp("2025-03-03 06:00Z"), pd.Timestamp("2025-03-03"))
    assert pd.isna(gas.timestamp) and gas.local == pd.Timestamp("2025-03-01")
    assert set(prices.to_frame("gas").series) == {"gas"}


def test_a_scenario_on_kept_locations_earns_its_spread(downloads):
    prices = api.import_prices(downloads.glob("*.csv"), timezone="America/Chicago", locations="South", name="Mine")
    given = prices.scenario(api.Plant(**UNIT), {"operation.initial_level_fraction": 0})
    assert api.Project(given, workers=1).run("Mine")["net_revenue"] == pytest.approx(4 * 80)
    assert given.changed(api.inputs(given)).scenario == given.scenario
    assert api.inputs(given)["plant.storage_hours"] == 1


def test_dataframes_keep_their_zone_their_own_options_and_their_label():
    ahead, live = (pd.DataFrame({"energy": DAYS + more}, index=HOURS) for more in (0, 5))
    sources = {"file": ahead, "stage": "day-ahead"}, {"file": live, "stage": "real-time"}
    prices = api.import_prices(*sources, synthetic=True, currency="EUR")
    described = prices.series[["stage", "mean", "clock", "unit", "prices_are"]].to_numpy().tolist()
    assert described == [
        [stage, mean, "America/Chicago", "EUR/MWh", "synthetic"]
        for stage, mean in (("day-ahead", 30), ("real-time", 35))
    ]
    rows = prices.to_frame(stage="real-time")
    assert list(rows.value) == list(DAYS + 5) and set(rows.prices_are) == {"synthetic"}


def test_the_suggested_scenario_sells_what_is_priced_and_takes_a_plant_changes_and_a_name():
    prices = api.import_prices(pd.DataFrame({"energy": DAYS, "gas": 3.0, "spin": 2.0}, index=HOURS))
    assert api.Project(prices.suggested_scenario(), workers=1).run()["breakdown.spin"] > 0
    assert any("Selling" in text for text in prices.choices())
    given = prices.suggested_scenario("battery", {"plant.storage_hours": 2}, "Short")
    assert (given.name, given.plant.preset, given.plant.storage_hours) == ("Short", "battery", 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda read: api.import_prices([]), "nothing to import"),
        (lambda read: api.import_prices({"path": "a.csv"}), "cannot be imported"),
        (lambda read: read(time_colum="time"), "Did you mean 'time_column'"),
        (lambda read: read(locations=["Sooth"]), "Did you mean 'South'"),
        (lambda read: read(locations=[]), "No location"),
        (lambda read: read().to_frame("spin"), "no series 'spin'"),
        (lambda read: read().to_frame(stage="real-time"), "no stage 'real-time'"),
        (lambda read: read().scenario("batery"), "Did you mean 'battery'"),
    ],
)
def test_a_slip_is_explained(downloads, call, words):
    with pytest.raises(api.InputError, match=words):
        call(lambda **more: api.import_prices(downloads, timezone="UTC", **more))


def test_a_preset_given_another_power_keeps_its_proportions_as_in_a_case_file(downloads):
    prices, smaller = api.import_prices(downloads, timezone="UTC"), {"plant.discharge_mw": 10}
    for make in (prices.scenario, prices.suggested_scenario):
        assert make("battery", smaller).plant == api.Plant(preset="battery", discharge_mw=10)
        assert make(api.Plant(preset="battery"), smaller).plant.charge_mw == 100


@pytest.mark.parametrize(("power", "gas", "warns"), [("EUR", None, True), ("EUR", "EUR", False), ("USD", None, False)])
def test_gas_of_no_stated_currency_is_not_silently_taken_for_euros(downloads, power, gas, warns):
    files = {"file": downloads / "power.csv", "currency": power}, {"file": downloads / "gas.csv", "currency": gas}
    given = api.import_prices(*files, timezone="UTC").suggested_scenario()
    assert given.plant.burns_gas
    assert ("assumed_currency" in [each.code for each in api.Project(given, workers=1).run().findings]) == warns


def test_a_currency_given_for_every_file_does_not_vouch_for_the_gas(downloads):
    given = api.import_prices(downloads, timezone="UTC", currency="EUR").suggested_scenario()
    assert "assumed_currency" in [each.code for each in api.Project(given, workers=1).run().findings]
