from caesgui.project import project_file
from tests.caesgui.project.test_project_file import rewrite
from tests.making import ROOT


def test_findings_follow_the_inputs_and_none_is_cut_off(ready):
    view = ready.window.centre.scenario_view.findings
    ready.wait()
    assert not any("heat rate" in text or "The life is" in text for text in view.texts)
    for path, text in (("plant.heat_rate_kj_per_kwh", "4.22"), ("prices.gas", "35"), ("finance.years", "15")):
        ready.type(path, text)
    ready.until(lambda: ready.state == "solved")
    said = " ".join(view.texts)
    assert all(words in said for words in ("heat rate is 4.22", "gas price averages 35", "life is 15", "from 2009"))
    ready.qtbot.waitUntil(lambda: view.widget().height() >= view.widget().heightForWidth(view.widget().width()))


def test_new_scenarios_life_follows_its_technology(ready):
    verdict = ready.window.centre.scenario_view.headline.verdict
    ready.wait()
    assert "over 30 years" in verdict.text() and "in 2025 dollars" in verdict.text()
    ready.choose("plant.preset", "Battery")
    ready.until(lambda: ready.state == "solved")
    assert "over 15 years" in verdict.text()


def test_results_of_an_older_model_are_marked_out_of_date(user):
    window = user.window
    window.files.open_path(ROOT / "tests/fixtures/version-1.caes")
    assert "older model" in window.centre.overview_view.table.cells.hints[0]
    user.open_first()
    assert user.state != "confirmed" and "older model" in window.centre.scenario_view.banner.message.text()
    user.select("studies", "Sensitivity")
    assert "older model" in window.centre.study_view.banner.message.text() and window.centre.study_view.page.isVisible()


def test_project_whose_result_fails_its_audit_opens_and_says_so(ready, tmp_path):
    window, path = ready.window, tmp_path / "a.caes"
    ready.run()
    project_file.save(window.session.document, path)
    rewrite(path, lambda index: next(iter(index["results"].values()))["main"].update(net_revenue=1e9))
    ready.will("Discard")
    window.files.open_path(path)
    ready.open_first()
    assert "no longer passes the audit" in window.centre.scenario_view.banner.message.text()
    ready.run()
    assert ready.state == "confirmed" and not window.centre.scenario_view.banner.isVisible()
