"""Each rule of the audit is met on its boundary, and broken alone by a little. No two ratings are alike."""

from dataclasses import replace

import numpy as np
import pytest

from solver.checks.audit import audit, breaches
from solver.checks.option_rules import line
from solver.errors import AuditError
from solver.inputs.options import Options
from solver.schedules.schedule import Schedule
from tests.making import case, market

LITTLE = 0.01
SERVICES = ("spin", "nonspin", "reg_up", "reg_down")
HUGE = 210 + 7 + 5  # the store and both ratings: the weight of a rule that is either kept or broken
GIVING, TAKING = {"expander_on": 1}, {"compressor_on": 1}
SECOND = "2021-01-01 00:30 (UTC+00:00)"


def problem(rule, steps=2, step=30, start="2021-01-01", limits=None, renewable=None, impact=None, **fields):
    """7 MW out, 5 in, 80%, and a store of 21 to 210 MWh that holds 84; a machine's least loads are 2.1 and 1."""
    series = {name: [3] * steps for name in (*SERVICES, "regulation")}
    prices = market([11] * steps, step, start, wind=[1] + [0.5] * (steps - 1), **series)
    plant = {"discharge_mw": 7, "charge_mw": 5, "storage_hours": 30, "round_trip_efficiency": 0.8}
    plant |= {"min_level_fraction": 0.1, "initial_level_fraction": 0.4, "services": SERVICES}
    plant |= {"min_discharge_fraction": 0.3, "min_charge_fraction": 0.2} if rule == "machine" else {}
    options = Options(limits=limits or {}, renewable=renewable or {}, price_impact=impact or {})
    return replace(case(prices, rule, **plant | fields), options=options)


def schedule(given, **columns):
    """A number stands for the last step alone. The level follows from charge and discharge unless it is given."""
    steps, hours = len(given.market), given.market.step_hours
    made = {name: np.append(np.zeros(steps - np.size(values)), values) for name, values in columns.items()}
    net = 0.8 * made.get("charge", np.zeros(steps)) - made.get("discharge", 0)
    return Schedule({"level": given.initial_level_mwh + hours * np.cumsum(net)} | made)


def broken(given, **columns):
    return [(each.rule, pytest.approx(each.amount)) for each in breaches(given, schedule(given, **columns))]


def site(**renewable):
    """The farm has 1.5 MW in the last step."""
    return {"renewable": {"capacity_mw": 3} | renewable}


UP = {"spin": 0.5, "nonspin": 1.25, "reg_up": 0.75}
BACKED = {"reserve_hours": 20}
EXPORTS, IMPORTS = "the line has room for exports and up awards", "the line has room for imports"
FARM_ALONE, HOLDS = "the plant charges from the farm alone", "the store holds enough for its up awards"
ROOM = "the store has room for its down awards"

# The rule, the case, a schedule on the boundary, the column that is raised a little, and the breach per MW of that.
BOUNDARIES = [
    (
        "the compressor sheds no more than its load",
        "machine",
        {},
        TAKING | {"charge": 4, "spin_c": 2.5, "reg_up_c": 1.5},
        "spin_c",
        1,
    ),
    (
        "the compressor keeps its minimum stable load",
        "machine",
        {},
        TAKING | {"charge": 4, "reg_up_c": 3},
        "reg_up_c",
        1,
    ),
    ("the compressor keeps within its rating", "machine", {}, TAKING | {"charge": 3, "reg_down_c": 2}, "charge", 1),
    ("the compressor keeps within its rating", "machine", {}, {"charge": 0}, "charge", 1),
    (
        "the expander keeps within its rating",
        "machine",
        {},
        GIVING | {"discharge": 4, "spin": 1, "reg_up": 2},
        "spin",
        1,
    ),
    ("the expander keeps within its rating", "machine", {}, {"discharge": 0}, "discharge", 1),
    (
        "the expander keeps its minimum stable load",
        "machine",
        {},
        GIVING | {"discharge": 4, "reg_down": 1.9},
        "reg_down",
        1,
    ),
    ("standby reserve needs the expander off", "machine", {}, GIVING | {"discharge": 4, "nonspin": 0}, "nonspin", 1),
    ("standby reserve needs the expander off", "machine", {}, {"nonspin": 7}, "nonspin", 1),
    ("everything shares one rating", "shared", {}, UP | {"charge": 1.5, "reg_down": 1, "discharge": 1}, "spin", 5 / 7),
    ("up awards fit above the net position", "swing", {}, UP | {"discharge": 5.5, "charge": 1}, "spin", 1),
    (
        "down awards fit below the net position",
        "swing",
        {},
        {"charge": 3, "discharge": 2, "reg_down": 4},
        "reg_down",
        1,
    ),
    ("charge and discharge take turns", "swing", {}, {"charge": 2, "discharge": 4.2}, "discharge", 5 / 7),
    (HOLDS, "shared", BACKED, UP | {"spin": 1.15}, "spin", 20),
    (HOLDS, "shared", {"services": (), "initial_level_fraction": 0.11}, {"discharge": 4.2}, "discharge", 0.5),
    (ROOM, "shared", {"reserve_hours": 42}, {"reg_down": 3}, "reg_down", 42),
    (ROOM, "machine", {"reserve_hours": 62.5}, TAKING | {"charge": 2.5, "reg_down_c": 2}, "reg_down_c", 62.5),
    (ROOM, "shared", {"initial_level_fraction": 0.995}, {"charge": 2.625}, "charge", 0.4),
    (
        "a horizon ends at the initial state of charge",
        "shared",
        {"end_level": "initial"},
        {"discharge": 0},
        "discharge",
        0.5,
    ),
    ("a horizon ends at the initial state of charge", "shared", {"end_level": "initial"}, {"charge": 0}, "charge", 0.4),
    *(
        (f"{name} is sold only if chosen", "shared", {"services": tuple(set(SERVICES) - {name})}, {name: 0}, name, 1)
        for name in SERVICES
    ),
    ("spin_c is sold only if chosen", "machine", {"services": ()}, TAKING | {"charge": 2, "spin_c": 0}, "spin_c", 1),
    ("only a machine has spin_c", "swing", {}, {"spin_c": 0}, "spin_c", 1),
    (
        "two-way regulation is equal up and down",
        "shared",
        {"services": ["regulation"]},
        {"reg_up": 2, "reg_down": 2},
        "reg_down",
        1,
    ),
    (
        "spin keeps within its cap, its market, its days and its response time",
        "machine",
        {"limits": {"spin_cap_mw": 1.7}},
        TAKING | {"charge": 3, "spin_c": 1.7},
        "spin_c",
        1,
    ),
    ("the farm gives no more than it has", "shared", site(), {"wind": 1.5}, "wind", 1),
    (EXPORTS, "swing", site(line_mw=4.5), UP | {"wind": 1.2, "discharge": 1.1, "charge": 0.3}, "wind", 1),
    (EXPORTS, "machine", site(line_mw=4.5), TAKING | {"charge": 3, "spin_c": 2, "nonspin": 5.5}, "spin_c", 1),
    (IMPORTS, "swing", site(line_mw=2.5), {"charge": 3, "discharge": 0.4, "wind": 1.2, "reg_down": 1.1}, "reg_down", 1),
    (IMPORTS, "machine", site(line_mw=2.5), TAKING | {"charge": 2, "reg_down_c": 0.5}, "reg_down_c", 1),
    (IMPORTS, "shared", {"renewable": {"line_mw": 2.5}}, {"charge": 2.5}, "charge", 1),
    (
        FARM_ALONE,
        "shared",
        site(grid_charging=False),
        {"charge": 0.9, "reg_down": 0.4, "discharge": 2, "wind": 1.3},
        "reg_down",
        1,
    ),
    (
        FARM_ALONE,
        "machine",
        site(grid_charging=False),
        TAKING | {"charge": 1.1, "reg_down_c": 0.2, "wind": 1.3},
        "reg_down_c",
        1,
    ),
    (
        FARM_ALONE,
        "swing",
        site(grid_charging=False),
        {"charge": 0.9, "reg_down": 2.4, "discharge": 2, "wind": 1.3},
        "reg_down",
        1,
    ),
    (FARM_ALONE, "swing", site(grid_charging=False), {"charge": 1.3, "discharge": 2, "wind": 1.3}, "charge", 1),
]


@pytest.mark.parametrize(("name", "rule", "fields", "columns", "raised", "rate"), BOUNDARIES)
def test_rule_holds_on_its_boundary_and_is_named_just_beyond(name, rule, fields, columns, raised, rate):
    given, beyond = problem(rule, **fields), columns | {raised: columns[raised] + LITTLE}
    audit(given, schedule(given, **columns))
    assert broken(given, **beyond) == [(name, rate * LITTLE)]
    with pytest.raises(AuditError) as refusal:
        audit(given, schedule(given, **beyond))
    assert str(refusal.value) == (
        f"The schedule failed its audit: at {SECOND} it breaks the rule '{name}' by {rate * LITTLE:.6g}. "
        "No figure is given. Please report this, with the project."
    )


def test_nothing_is_negative_or_not_a_number():
    assert broken(problem("shared"), spin=-LITTLE) == [("spin is not negative", LITTLE)]
    with pytest.raises(AuditError, match=r"00:30.*'wind is not negative' by nan"):
        audit(problem("shared"), schedule(problem("shared"), wind=np.nan))


def test_schedule_has_a_row_for_each_step():
    for rows in (1, 3):
        with pytest.raises(AuditError, match="audit: it does not have one row for each step"):
            audit(problem("shared"), Schedule({"level": np.full(2, 84.0), "spin": np.zeros(rows)}))


@pytest.mark.parametrize("error", [LITTLE, -LITTLE])
def test_store_balances_with_its_leak_and_what_is_deployed(error):
    """A half hour keeps 90%. In is 2 + 0.25 × 1, and out is 0.5 + 0.1 × 2."""
    given = problem("shared", self_discharge_per_hour=0.19, reg_up_deployed=0.1, reg_down_deployed=0.25)
    columns = {"charge": 2, "discharge": 0.5, "reg_down": 1, "reg_up": 2}
    last = 0.9 * 75.6 + 0.5 * (0.8 * 2.25 - 0.7)
    assert broken(given, level=[75.6, last], **columns) == []
    assert broken(given, level=[75.6, last + error], **columns) == [("the store balances", LITTLE)]


def test_expanders_down_award_needs_no_room_in_the_store_and_no_wind():
    given = problem("machine", reserve_hours=90, renewable={"grid_charging": False})
    assert broken(given, **GIVING, discharge=6, reg_down=3) == []


def test_machines_are_on_or_off_and_take_turns():
    given = problem("machine")
    assert broken(given, compressor_on=0.25, charge=1) == [("a machine is on or off", HUGE * 0.1875)]
    assert broken(given, expander_on=0.25, discharge=1) == [("a machine is on or off", HUGE * 0.1875)]
    assert broken(given, **GIVING, **TAKING, charge=2, discharge=3) == [("one machine runs at a time", HUGE)]


OUTAGE = {"outages": [{"first_day": "2021-01-02", "last_day": "2021-01-02"}]}


@pytest.mark.parametrize("column", ["charge", "discharge", *SERVICES])
def test_nothing_is_done_or_offered_in_an_outage(column):
    given = problem("shared", start="2021-01-01 23:30", limits=OUTAGE)
    assert broken(given, **{column: [2, 0]}) == []
    assert broken(given, **{column: [2, LITTLE]}) == [("nothing is done in an outage", LITTLE)]


@pytest.mark.parametrize("column", ["compressor_on", "expander_on"])
def test_no_machine_turns_in_an_outage(column):
    given = problem("machine", start="2021-01-01 23:30", limits=OUTAGE, min_charge_fraction=0, min_discharge_fraction=0)
    assert broken(given, **{column: 1}) == [("nothing is done in an outage", 210)]


def test_cycles_are_counted_by_the_day():
    given = problem("shared", 4, start="2021-01-01 23:00", limits={"max_cycles_per_day": 0.02})  # 4.2 MWh
    assert broken(given, discharge=[5, 3.4, 2, 6.4]) == []
    beyond = schedule(given, discharge=[5, 3.4, 2, 6.4 + LITTLE])
    assert [str(each) for each in breaches(given, beyond)] == [
        "at 2021-01-02 00:00 (UTC+00:00) it breaks the rule 'a day's cycles keep within their cap' by 0.005"
    ]


@pytest.mark.parametrize("machine", ["compressor", "expander"])
@pytest.mark.parametrize(
    ("on", "step"),
    [
        ([0, 1, 1, 1, 0, 0, 1], None),
        ([1, 1, 1, 0, 0, 0, 0], None),
        ([1, 1, 0, 0, 0, 0, 0], 2),
        ([0, 0, 1, 1, 0, 0, 1], 4),
        ([0, 1, 1, 1, 0, 1, 1], 5),
    ],
)
def test_least_run_and_rest(machine, on, step):
    limits = {"min_run_hours": 1.5, "min_rest_hours": 1}
    given = problem("machine", 7, limits=limits, min_charge_fraction=0, min_discharge_fraction=0)
    found = [(each.rule, each.stamp, each.amount) for each in breaches(given, schedule(given, **{f"{machine}_on": on}))]
    assert found == ([(f"the {machine} runs and rests long enough", given.market.stamp(step), HUGE)] if step else [])


@pytest.mark.parametrize(("hours", "count"), [(1.5, 0), (1.51, 1)])
def test_least_run_counts_the_time_in_a_gap(hours, count):
    given = problem("machine", 4, limits={"min_run_hours": hours}, min_charge_fraction=0)
    assert len(broken(replace(given, market=given.market[np.array([0, 3])]), compressor_on=[1, 0])) == count


@pytest.mark.parametrize(("lookahead", "count"), [(0, 1), (1, 0)])
def test_every_window_ends_at_the_initial_level_unless_it_looks_ahead(lookahead, count):
    given = problem("shared", 4, end_level="initial", window_hours=1, lookahead_hours=lookahead)
    assert (
        broken(given, discharge=[0, 2, 0, 0], charge=[0, 0, 2.5, 0])
        == [("a horizon ends at the initial state of charge", 1)] * count
    )


@pytest.mark.parametrize(("least", "lump"), [({"min_charge_fraction": 0.9}, 3.6), ({}, 2.1)])
def test_end_level_gives_way_to_an_outage_by_no_more_than_the_leak_explains(least, lump):
    """In three half hours a full store leaks 210 × (1 − 0.99³), and the shortest run lasts 0.25 + 0.5 hours."""
    fields = {"end_level": "initial", "self_discharge_per_hour": 1 - 0.99**2, **least}
    given = problem("machine", 3, start="2021-01-01 23:00", limits=OUTAGE | {"min_run_hours": 0.25}, **fields)
    leeway = 210 * (1 - 0.99**3) + 0.75 * lump

    def ending(problem, miss):
        found = broken(problem, level=[84, 84, 84 + miss])
        return [each for each in found if each[0] != "the store balances"]

    for sign in (1, -1):
        assert ending(given, sign * leeway) == []
        assert ending(given, sign * (leeway + LITTLE)) == [("a horizon ends at the initial state of charge", LITTLE)]
    assert len(ending(problem("machine", 3, start="2021-01-01 12:00", limits=OUTAGE, **fields), LITTLE)) == 1
    assert len(ending(replace(given, plant=given.plant.changed(self_discharge_per_hour=0)), LITTLE)) == 1


@pytest.mark.parametrize(
    ("fields", "size"),
    [({}, 21), ({"storage_hours": 2}, 7), ({"charge_mw": 33}, 33), ({"renewable": {"capacity_mw": 47}}, 47)],
)
def test_tolerance_is_a_hundred_thousandth_of_the_largest_size(fields, size):
    given = problem("shared", **fields)
    assert broken(given, spin=-size * 0.99e-5) == []
    assert len(broken(given, spin=-size * 1.01e-5)) == 1


def test_chosen_rules_can_be_checked_with_slack():
    given = problem("shared", renewable={"line_mw": 2})
    made = schedule(given, charge=[2.4, 6])
    assert [(each.rule, each.stamp, each.amount) for each in breaches(given, made, [line], 0.5)] == [
        (IMPORTS, SECOND, 4)
    ]


@pytest.mark.parametrize(("argument", "who"), [("claimed", "engine"), ("stored", "file")])
@pytest.mark.parametrize("sign", [1, -1])
def test_money_must_match_to_a_hundred_thousandth_of_the_turnover(argument, who, sign):
    """Sales of 33, purchases of 22 and spin of 1.5; the turnover counts 100 more for each of the 7 MW."""
    given = problem("shared")
    made, rounding = schedule(given, charge=[4, 0], discharge=6, spin=1), 1e-5 * (56.5 + 700)
    money = audit(given, made, **{argument: 12.5 + sign * 0.999 * rounding})
    assert [money[name].tolist() for name in ("energy_purchases", "energy_sales")] == [[-22, 0], [0, 33]]
    with pytest.raises(AuditError, match=rf"audit: it earns 12\.50, where the {who} says {12.5 + sign / 100:.2f}\. "):
        audit(given, made, **{argument: 12.5 + sign * 1.001 * rounding})
    with pytest.raises(AuditError):
        audit(given, made, **{argument: np.nan})


def test_engine_may_miss_a_moved_price_by_its_segments_and_a_file_may_not():
    """Selling 2 MW for half an hour at 11 − 2 earns 9, and saves 10 of production. Segments miss by up to 49 / 8."""
    given = problem("shared", impact={"slope_per_mw": 1, "segments": 1, "objective": "production-cost"})
    made = schedule(given, discharge=2)
    audit(given, made, claimed=10 + 6.125, stored=9)
    for said in ({"claimed": 10 + 6.14}, {"stored": 9.01}):
        with pytest.raises(AuditError):
            audit(given, made, **said)
