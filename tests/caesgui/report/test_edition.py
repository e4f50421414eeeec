"""What a printed report holds and how it is set, measured with a type whose letters are all half as wide as high."""

import textwrap
from dataclasses import replace

import pytest

from caesgui.pages.parts import Chart, Column, Table
from caesgui.project.document import Document, Project
from caesgui.project.report_details import APPENDICES, ReportDetails, section_key
from caesgui.report.assumptions import key_assumptions
from caesgui.report.caveats import Remark
from caesgui.report.chapters import chapters, open_to_comment
from caesgui.report.column_widths import narrowed
from caesgui.report.export import brought_up_to_date, export
from caesgui.report.front_page import front_of
from caesgui.report.outline import report_of
from caesgui.report.pagination import laid_out
from caesgui.report.printed_blocks import Cards, Facts, Grid, NewPage, Pair, Paragraph, Plot, Style
from caesgui.report.typesetting import Words
from caesgui.studies.catalogue import STUDIES
from caesgui.studies.sensitivity_study import Sensitivity
from solver.analysis.valuation import Valuation
from solver.errors import InputError
from solver.runner import Runner
from tests.caesgui.test_lenders_case import LENT
from tests.paper import DAYS, data, real_unit, series, setup


class Monospace:
    def width(self, text, look):
        return len(text) * look.size / 2

    def lines(self, text, look, width):
        return [line for each in text.split("\n") for line in textwrap.wrap(each, int(2 * width / look.size)) or [""]]


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    """A plant with a loan, a plain one, and a study."""
    project, own = Project().with_setup(setup(data({"Hub": DAYS}), **LENT))
    project, _ = project.with_setup(setup())
    project, study = project.with_study(Sensitivity(values=[2]), own)
    target = tmp_path_factory.mktemp("edition") / "r.zip"
    return export(Document(project), list(project.scenarios), [study], target, Runner(), "fast")


def report(document, scenarios=slice(1), studies=slice(0), **details):
    project = replace(document.project, report=ReportDetails(**details))
    ids = list(project.scenarios)[scenarios], list(project.studies)[studies]
    return report_of(replace(document, project=project), *ids)


def pages(layout):
    return [" ".join(ink.text for ink in page if isinstance(ink, Words)) for page in layout.pages]


def first_page(layout):
    return layout.blocks[: layout.blocks.index(NewPage())]


def test_first_page_has_the_plant_the_place_the_verdict_the_figures_and_the_ladder(document):
    layout = laid_out(report(document), None, Monospace())
    blocks = {type(block): block for block in first_page(layout)}
    facts = dict(blocks[Facts].rows)
    assert facts["Plant"].startswith("Storage plant: 1 MW for 1 hour (1 MWh)") and facts["Place"].startswith("Hub")
    assert facts["Period"].startswith("3 March 2025 to 6 March 2025") and "fast engine, gap 0.0000%" in facts["Solved"]
    figures = {each.label: each.value for each in blocks[Cards].figures}
    wanted = {"Net revenue": "$14.60", "Break-even capital cost": "$52", "Debt": "$31", "Least cover (DSCR)": "1.63×"}
    assert figures.items() >= wanted.items() and "The plant pays: its NPV is $12 per kW." in pages(layout)[0]
    assert "Figure 1. From the papers' figure" in pages(layout)[0] and "Contents" in pages(layout)[1]


@pytest.mark.parametrize(("scenarios", "studies"), [(slice(1), slice(0)), (slice(2), slice(1)), (slice(0), slice(1))])
def test_findings_that_do_not_fit_are_counted_and_follow_with_the_gravest_first(document, scenarios, studies):
    long = {"title": "Long " * 60, "client": "Client " * 42, "paper": "Letter"}
    many = [Remark(f"Remark {at:02}.", "warning" if at >= 55 else "note") for at in range(60)]
    given = replace(report(document, scenarios, studies, **long), study_remarks=many)
    first, *others = pages(laid_out(given, None, Monospace()))
    left = [each for each in given.remarks if each.text not in first]
    assert f"{len(left)} more findings follow from page 2" in first and others[0].startswith("Further findings")
    assert "Remark 55." in first and "Remark 54." not in first and "Perfect foresight" in first
    assert all(each.text in " ".join(others) for each in left)


def titles(page):
    return {part.title for part in page if isinstance(part, Table | Chart)}


def test_appendices_reach_every_table_and_chart_and_are_left_out_unless_chosen(document):
    project, own = document.project.with_setup(real_unit(trading__stages="both", trading__foresight="none"))
    document = brought_up_to_date(replace(document, project=project), [own], [], "fast", Runner())
    for one in (slice(1), slice(1, 2), slice(2, 3)):
        whole = report(document, one, slice(1), appendices=tuple(APPENDICES))
        usual, everything = (
            titles(part for each in chapters(given) for part in each.page)
            for given in (replace(whole, details=ReportDetails()), whole)
        )
        assert titles(part for section in whole.sections[1:] for part in section.page) <= everything
        assert "Key assumptions" in usual and not {"Months", "Cash flow by year"} & usual


def test_every_section_takes_commentary_under_it(document):
    ids = list(document.project.scenarios), list(document.project.studies)
    project = replace(document.project, report=ReportDetails(appendices=("years", "machine")))
    said = {key: f"On {title}." for key, title in open_to_comment(project, *ids, ladders=True).items()}
    given = report(document, slice(2), slice(1), commentary=said, appendices=project.report.appendices)
    blocks = laid_out(given, None, Monospace()).blocks
    texts = [each for each in blocks if isinstance(each, Paragraph) and (each.anchor or each.style is Style.COMMENTARY)]
    assert [each.text for each in texts if not each.anchor] == list(said.values())
    at = texts.index(Paragraph(said[section_key("revenue", ids[0][1])], Style.COMMENTARY))
    assert (texts[at - 1].text, texts[at].text) == ("4.2\xa0 Revenue", "On Unit 2: Revenue.")


def test_pages_are_full_and_the_contents_say_where_each_heading_is(document):
    layout = laid_out(report(document, slice(2), slice(1), appendices=tuple(APPENDICES)), None, Monospace())
    texts = pages(layout)
    for heading in (each for each in layout.blocks if isinstance(each, Paragraph) and each.anchor):
        number = layout.page_of[heading.anchor]
        assert f"{heading.text} " in texts[number - 1] and f"{heading.text} {number}" in texts[1] + texts[2]
        assert not texts[number - 1].endswith(heading.text)
    assert min(layout.used[:-1]) > 0.7 * layout.height and max(layout.used) <= layout.height
    parts = [
        each for block in layout.blocks for each in ([block.left, block.right] if isinstance(block, Pair) else [block])
    ]
    for kind in (Plot, Grid):
        numbers = [each.number for each in parts if isinstance(each, kind)]
        assert numbers == list(range(1, len(numbers) + 1))


def test_exact_fast_result_is_no_caveat_but_a_gap_is(document):
    own, valuation = next(iter(document.valuations.items()))
    assert not [text for text in report(document).caveats if "SCIP" in text or "proven" in text]
    loose = replace(document, valuations={own: Valuation({"main": replace(valuation.result, gap=0.02)})})
    assert [text for text in report(loose).caveats if "Not proven best" in text and "gap 2.000%" in text]


def test_table_too_wide_for_a_page_goes_on_below_with_its_first_column_and_its_marks():
    columns = [Column(f"Column{at:02}") for at in range(14)]  # each needs 35.5 points
    table = Table("Years", columns, [list(range(14))], "A note.", marked=(0, 2), differing=[(0, 9)])
    first, second = narrowed(table, 300, Monospace())
    assert (first.rows, second.rows) == ([[0, 1, 2, 3, 4, 5, 6, 7]], [[0, 8, 9, 10, 11, 12, 13]])
    assert (second.title, first.note, second.note) == ("Years (continued)", "", "A note.")
    assert [[at for at in range(7) if each.is_marked(0, at)] for each in (first, second)] == [[2], [2]]


def test_key_assumptions_hold_a_products_own_terms_and_several_scenarios_their_differences():
    one = setup(data(DAYS[:24], spin=[5] * 24)).changed({"operation.services": ["spin"], "products.spin.cap_mw": 0.5})
    project, first = Project().with_setup(one)
    project, second = project.with_setup(one.changed({"debt.rate": 0.06, "debt.years": 5}))
    report = report_of(
        brought_up_to_date(Document(project), [first, second], [], "fast", Runner()), [first, second], []
    )
    assert key_assumptions(one, report.scenarios[0].appraisal).rows[-1] == ["Spin", "Cap", "0.5 MW", "Given"]
    assert report.differences[0].rows == [["Debt: Interest rate", "no loan", "6%"], ["Debt: Loan term", "–", "5 yr"]]


def test_first_page_says_what_scip_confirmed_and_where_a_study_was_made():
    one = setup(data({"A": DAYS, "B": DAYS}), choice={"location": "A"})
    project, first = Project().with_setup(one)
    project, second = project.with_setup(one.changed({"plant.storage_hours": 2}))
    project, study = project.with_study(STUDIES["sensitivity"](locations=("B",), values=(1, 2)), first)
    document = brought_up_to_date(Document(project), [first], [study], "fast", Runner(), confirm=True)
    document = brought_up_to_date(document, [second], [], "fast", Runner())

    def facts(*chosen):
        return dict(front_of(report_of(document, *chosen)).blocks[0].rows)

    assert facts([first, second], [])["Solved"] == "All audited. 1: confirmed by SCIP; 1: by the fast engine"
    assert facts([], [study])["Place"] == "B, in 'Prices'"


def test_gas_that_moves_power_is_refused_under_a_forward_curve():
    moving = {"prices.gas_factor": 2, "prices.on_peak_btu_per_kwh": 1e4}
    given = setup(data(gas=3), outlook={"basis": "forward", "curve": [{"year": 2030, "energy": 45}]}).changed(moving)
    with pytest.raises(InputError, match="cannot move them as well"):
        given.checked_case  # noqa: B018


def test_commentary_on_one_scenarios_answer_stays_out_of_anothers(document):
    first = next(iter(document.project.scenarios))
    said = {next(iter(open_to_comment(document.project, [first], [], ladders=False))): "We advise a toll."}
    own, other = (report(document, chosen, slice(0), commentary=said) for chosen in (slice(1), slice(1, 2)))
    printed = [
        Paragraph("We advise a toll.", Style.COMMENTARY) in laid_out(each, None, Monospace()).blocks
        for each in (own, other)
    ]
    assert printed == [True, False]


def solved(given, *studies):
    project, own = Project().with_setup(given)
    for study in studies:
        project, _ = project.with_study(study, own)
    ids = [own] * (not studies), list(project.studies)
    return report_of(brought_up_to_date(Document(project), *ids, "fast", Runner()), *ids)


def first_facts(made):
    return dict(front_of(made).blocks[0].rows)


@pytest.mark.parametrize(
    ("stage", "said"), [("real-time", "Real-time"), ("day-ahead", "Day-ahead"), ("", "At prices of no stated stage")]
)
def test_first_page_names_the_stage_of_the_prices_that_were_used(stage, said):
    prices = replace(data(), series=(series("energy", DAYS, stage=stage),))
    assert first_facts(solved(setup(prices)))["Trading"] == f"{said}, with hindsight, selling energy"


def test_a_study_is_said_to_be_of_the_places_that_it_solved():
    given = setup(data({"A": DAYS, "B": DAYS}), choice={"location": "B"})
    assert first_facts(solved(given, STUDIES["screen"]()))["Place"] == "Every location, in 'Prices'"
    [section] = solved(given, STUDIES["bounds"]()).studies.values()
    assert "on Prices at B," in section.page[0].text


def test_a_comparison_of_every_plant_names_them_and_a_study_of_synthetic_prices_says_so():
    project, own = Project().with_setup(setup())
    project, _ = project.with_plant(setup().plant.changed(storage_hours=2), "Longer")
    made_up = data(DAYS + 1)
    project, other = project.added("data", replace(made_up, info=made_up.info.changed(name="Other", synthetic=True)))
    project, study = project.with_study(STUDIES["compare"](data_ids=(other,)), own)
    made = report_of(brought_up_to_date(Document(project), [], [study], "fast", Runner()), [], [study])
    assert first_facts(made)["Plant"].startswith("Unit and Longer") and made.is_synthetic


@pytest.mark.parametrize(("factor", "gas", "per_day"), [(2, 3, 70), (0.5, 3, 25), (0.5, 10, 7.5)])
def test_prices_moved_by_gas_are_not_passed_off_as_historys(factor, gas, per_day):
    """Gas sets the afternoon's price at 10 MMBtu per MWh. Half of 10 takes it from 50 to 0, under the morning's 10,
    and the plant then earns 10 on three of the four days.
    """
    choice = {"gas_factor": factor, "on_peak_btu_per_kwh": 1e4, "off_peak_btu_per_kwh": 0}
    made = solved(setup(data(gas=gas), choice=choice | {"peak_from_hour": 12, "peak_hours": 12}))
    [valued] = made.scenarios
    assert valued.appraisal.revenue == pytest.approx(0.365 * per_day)
    assert f"moved with gas at {factor} times its price" in front_of(made).blocks[2].text
    codes = {each.code for each in valued.findings}
    assert "moved_prices" in codes and ("reversed_day" in codes) == (gas == 10)


def test_commentary_on_some_scenarios_or_studies_is_not_offered_under_others(document):
    project, third = document.project.with_setup(setup())
    (first, second, _), studies = project.scenarios, list(project.studies)

    def keys(*chosen):
        return [*open_to_comment(project, *chosen, False)][:2]

    assert keys([first, second], []) == keys([second, first], studies)
    assert not {*keys([first, second], [])} & {*keys([first, third], []), *keys([], studies)}
    said = ReportDetails().with_comment(keys([first, second], [])[0], "Ours")
    assert said.about({first, third}) == said and not said.about({third}).commentary


def test_a_wide_table_goes_on_with_every_column_that_names_its_rows():
    columns = [*map(Column, ("Plant", "Year", "Remark")), *(Column(f"Figure {at}", digits=0) for at in range(20))]
    rows = [["CAES", year, "whole", *range(20)] for year in ("2024", "2025")]
    first, *others = narrowed(Table("Wide", columns, rows), 400, Monospace())
    assert others and all([row[:2] for row in part.rows] == [["CAES", "2024"], ["CAES", "2025"]] for part in others)
    assert [cell for part in (first, *others) for cell in part.rows[0][2:]] == rows[0][2:]


def test_first_page_says_how_each_scenario_and_each_study_trades():
    stages = tuple(series("energy", DAYS, stage=stage) for stage in ("day-ahead", "real-time"))
    both = setup(replace(data(), series=stages), trading={"stages": "both"})
    assert first_facts(solved(both, STUDIES["bounds"]()))["Trading"] == "Day-ahead, with hindsight, selling energy"
    project, first = Project().with_setup(both)
    project, second = project.with_setup(project.setup(first).changed({"trading.stages": "real-time"}))
    made = report_of(brought_up_to_date(Document(project), [first, second], [], "fast", Runner()), [first, second], [])
    ways = [row[1] for row in front_of(made).blocks[2].table.rows]
    assert ways == ["Day-ahead, then real-time, with hindsight", "Real-time, with hindsight"]
