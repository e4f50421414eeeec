"""A digest changes with every field and every series, and a stored result never keeps a project shut."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from caesgui.api import InputError, Product
from caesgui.prices.series import DataSet, Series
from caesgui.project import project_file
from caesgui.project.document import Document, Project
from caesgui.report.export import brought_up_to_date
from caesgui.scenarios.scenario import FINANCIAL, SECTIONS
from caesgui.studies.catalogue import STUDIES
from caesgui.studies.sensitivity_study import Sensitivity
from solver.analysis.valuation import value
from solver.fields import specs
from solver.inputs.series_kinds import KINDS
from solver.runner import Runner
from tests.caesgui.project.test_project_file import rewrite
from tests.paper import CAES, DAYS, UNIT, context, data, series, setup

WAVE = 1 + np.arange(96) % 7 / 10
HOLED = np.where(np.arange(96) // 2 == 6, np.nan, 5 * WAVE)
OTHERS = {kind: WAVE * (at + 2) for at, kind in enumerate(KINDS) if kind not in ("energy", "spin", "gas")}
OTHERS |= {"spin_call": np.arange(96) % 9 == 0, "nonspin_call": np.arange(96) % 11 == 0}
REGIONS = [
    series(kind, values + at, place)
    for kind, values in (("spin", HOLED), ("gas", WAVE))
    for at, place in enumerate("RS")
]
LIVE = series("energy", 3 * DAYS, "A")
LIVE = replace(LIVE, info=LIVE.info.changed(stage="real-time"))
PRICES = data({"A": DAYS, "B": 2 * DAYS}, more=[*REGIONS, LIVE], **OTHERS)
CHOICE = {"location": "A", "reserve_region": "R", "gas_location": "R", "gaps": "interpolate"}
SERVICES = {"services": ["spin", "nonspin", "reg_up", "reg_down"], "initial_level_fraction": 0.5}
BASES = [
    setup(
        PRICES,
        CAES,
        choice=CHOICE,
        operation=SERVICES,
        price_impact={"slope_per_mw": 1},
        finance={"replacement_year": 5},
    ),
    setup(
        PRICES,
        UNIT,
        choice=CHOICE,
        operation={"services": ["spin", "nonspin", "regulation"]},
        renewable={"capacity_mw": 3},
    ),
    setup(
        PRICES, UNIT, choice=CHOICE | {"gas_factor": 2, "on_peak_btu_per_kwh": 9000}, operation={"services": ["spin"]}
    ),
]
# Values that no rule can make up.
GIVEN = {
    "location": ["B"],
    "reserve_region": ["S"],
    "gas_location": ["S"],
    "locations": [["B"]],
    "cost_year": [2020],
    "money_year": [2020],
    "outages": [[{"first_day": "2025-03-04", "last_day": "2025-03-04"}]],
    "supply_curve": [[{"load_mw": 1, "price": 1}]],
    "bands": [[{"up_to": 1, "charge": 0.5}]],
    "components": [[{"name": "All", "cost": 1}]],
    "index": [[{"year": 2020, "value": 1}]],
    "plant_ids": [["x"]],
    "data_ids": [["x"]],
    "coordinates": [[{"location": "A", "latitude": 0, "longitude": 0}]],
    "scenario_id": ["x"],
    "market": ["ercot"],
    "services": [["spin"], ["nonspin"]],
    **{key: [[{"year": 2030, "energy": 1}]] for key in ("curve", "low_curve", "high_curve")},
    "events": [[{"first_day": "2025-03-04", "last_day": "2025-03-04"}]],
    "first_year": [2030],
    "field": ["plant.vom_per_mwh"],
}


def other_values(field, now):
    if field.key in GIVEN:
        candidates = GIVEN[field.key]
    elif field.choices:
        candidates = [[key] if field.many else key for key in field.choices]
    else:
        numbers = [0.15, 0.25, 30, 1.5]
        candidates = {bool: [not now], date: [date(2025, 3, 4)], int: [30, 7], float: numbers}[field.kind]
        candidates = [[each] for each in candidates] if field.many else candidates
    return [each for each in candidates if (tuple(each) if field.many else each) != now]


def changed_setups(path, field):
    for base in BASES:
        for other in other_values(field, getattr(base.section(path.split(".")[0]), field.key)):
            try:
                yield base, base.changed({path: other})
            except InputError:
                continue


def case_digest(given):
    try:
        return given.case.digest
    except InputError:  # no result is current for a case that cannot be built
        return None


FIELDS = {f"{name}.{key}": field for name, (_, model) in SECTIONS.items() for key, field in specs(model).items()}


@pytest.mark.parametrize("path", FIELDS)
def test_every_field_of_a_scenario_changes_the_digests(path):
    pairs = list(changed_setups(path, FIELDS[path]))
    around, study = context(BASES[0]), Sensitivity(measure="npv")
    assert pairs and all(
        study.digest(replace(around, base=one)) != study.digest(replace(around, base=other)) for one, other in pairs
    )
    # Finance is worked out afresh from a result each time, so a result depends only on the stores that it fades to.
    if path.partition(".")[0] not in FINANCIAL or path == "finance.capacity_fade":
        assert any(case_digest(one) != case_digest(other) for one, other in pairs)


@pytest.mark.parametrize("key", specs(Product))
def test_every_term_of_a_product_changes_the_digests(key):
    texts = {"label": ["A"], "overlap": ["a"], "price": ["nonspin"], "mileage_price": ["a"], "periods": [[{}]]}
    one = BASES[2].changed({"products.spin.mileage": 0})
    other = one.changed({f"products.spin.{key}": (texts.get(key) or other_values(specs(Product)[key], None))[0]})
    digests = [(case_digest(each), Sensitivity().digest(replace(context(one), base=each))) for each in (one, other)]
    assert all(before != after for before, after in zip(*digests, strict=True))


@pytest.mark.parametrize(
    ("kind", "key"), [(kind, key) for kind, model in STUDIES.items() for key in specs(model) if key != "name"]
)
def test_every_field_of_a_study_changes_its_digest(kind, key):
    study, around = STUDIES[kind](), context(BASES[0])
    for other in other_values(specs(type(study))[key], getattr(study, key)):
        try:
            assert study.changed(**{key: other}).digest(around) != study.digest(around)
            return
        except InputError:
            continue
    pytest.fail("no other value was allowed")


def reordered(given, kind):
    """The same count, mean and extremes."""

    def turned(each):
        times, values = each.load()
        return Series(each.info, lambda: (times, values[::-1].copy())) if each.info.kind == kind else each

    return replace(given, data=DataSet(given.data.info, tuple(map(turned, given.data.series))))


@pytest.mark.parametrize("kind", KINDS)
def test_every_series_changes_the_digests(kind):
    around = context(BASES[0])
    for model in STUDIES.values():
        assert model().digest(replace(around, base=reordered(around.base, kind))) != model().digest(around)
    if kind not in ("forecast", "schedule"):  # which only studies read
        assert any(base.case.digest != reordered(base, kind).case.digest for base in BASES)


def test_other_plants_and_data_change_the_digest_of_a_study_that_uses_them():
    one = context(BASES[2], Other=UNIT)
    plants = {
        own: each.changed(plant=each.plant.changed(storage_hours=9)) if each.name == "Other" else each
        for own, each in one.plants.items()
    }
    for kind in ("compare", "operation"):
        assert STUDIES[kind]().digest(replace(one, plants=plants)) != STUDIES[kind]().digest(one)
    study = STUDIES["compare"](data_ids=["more"])
    assert len({study.digest(replace(one, data={"more": data(prices)})) for prices in (DAYS, DAYS[::-1])}) == 2


def test_current_result_is_described_as_its_prices_now_are():
    one, other = (setup(plant=CAES, choice=choice) for choice in ({"gas": 1.5, "gas_factor": 2}, {"gas": 3}))
    kept = value(one.case, "fast")
    assert "multiplied by 2" in " ".join(kept.result.notes) and kept.current_for(one.case) is kept
    assert "multiplied" not in " ".join(kept.current_for(other.case).result.notes)
    assert kept.current_for(setup(plant=CAES, choice={"gas": 4}).case) is None


@pytest.fixture
def saved(tmp_path):
    project, own = Project().with_setup(setup(data(spin=5), operation={"services": ["spin"]}))
    project, study = project.with_study(Sensitivity(values=[2]), own)
    project_file.save(brought_up_to_date(Document(project), [own], [study], "fast", Runner()), tmp_path / "a.caes")
    return tmp_path / "a.caes", own, study


def refreshed(path, own, study):
    before = project_file.load(path)
    after = brought_up_to_date(before, [own], [study], "fast", Runner())
    return (
        before,
        after.valuations[own] is not before.valuations.get(own),
        after.outcomes[study] is not before.outcomes.get(study),
    )


def test_saved_results_stay_current_and_those_of_an_older_model_do_not(saved):
    path, own, study = saved
    assert refreshed(*saved)[1:] == (False, False)

    def age(index):
        for made in (*index["results"][own].values(), index["outcomes"][study]["about"]):
            made["model_version"] = 1

    rewrite(path, age)
    project_file.save(project_file.load(path), path)
    before, *solved_again = refreshed(*saved)
    assert solved_again == [True, True] and before.valuations[own].is_of_older_model and not before.dropped


@pytest.mark.parametrize(
    "spoil",
    [
        lambda results, outcome: results["main"].update(net_revenue=1e9),
        lambda results, outcome: results["main"].update(plant="none"),
        lambda results, outcome: results["main"].update(table="absent"),
        lambda results, outcome: results.pop("arbitrage"),
        lambda results, outcome: results.update(arbitrage=results["main"]),
        lambda results, outcome: outcome.update(tables={"points": results["main"]["table"]}),
        lambda results, outcome: outcome.update(about=None),
    ],
)
def test_spoilt_result_is_dropped_by_name_and_the_inputs_open(saved, caes, no_workers, spoil):
    path, own, study = saved
    rewrite(path, lambda index: spoil(index["results"][own], index["outcomes"][study]))
    before, *solved_again = refreshed(*saved)
    assert sum(solved_again) == len(before.dropped) == 1
    printed = caes("run", path, "--engine", "fast", "--json")
    assert printed["net_revenue"] == pytest.approx(600) and "was dropped" in printed["notes"][-1]
