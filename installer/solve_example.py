"""Solves the example's scenarios, with the first one's outlook and ladder, and writes resources/example.caes."""

from pathlib import Path

from caesgui.jobs.pool import ProcessPool
from caesgui.ladder.climb import climb
from caesgui.project import project_file
from caesgui.project.document import Document
from caesgui.project.example import SOLVED, example_project
from solver.analysis.projection import Projection, projected
from solver.analysis.valuation import value
from solver.runner import Runner


def main() -> None:
    project = example_project()
    first = next(iter(project.scenarios))
    setup = project.setup(first)
    with ProcessPool() as pool:
        runner = Runner(pool, pool.size)
        valuations = {own: value(project.setup(own).case, "fast", runner) for own in project.scenarios}
        outlook = projected(setup.case, setup.futures, runner, Projection(setup.case.unfaded_digest, "fast"))
        ladder = climb(setup, runner, "fast", valuation=valuations[first])
    document = Document(project, valuations, ladders={first: ladder}, projections={first: outlook})
    project_file.save(document, Path(__file__).parents[1] / "resources" / SOLVED)


if __name__ == "__main__":
    main()
