"""A project that a program saved, in the window."""

from caesgui import api
from tests.paper import setup


def test_its_result_ladder_and_study_open_as_current(user, tmp_path):
    project = api.Project(setup(), workers=1)
    project.run(), project.ladder(), project.study("operation")
    project.save(tmp_path / "p.caes")
    user.drop(tmp_path / "p.caes")
    window = user.window
    user.until(lambda: bool(window.session.project.scenarios))
    (scenario,), (study,) = window.session.project.scenarios, window.session.project.studies
    assert window.solving.standing(scenario).state == "solved" and not window.solving.live.busy
    assert window.climbing.standing(scenario).is_current and window.studying.standing(study) == (True, None)
    assert not window.session.modified
