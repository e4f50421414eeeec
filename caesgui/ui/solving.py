"""Running scenarios, and knowing how far each one's figures can be trusted."""

from dataclasses import dataclass

from PySide6.QtCore import QObject

from caesgui.ui.jobs import Jobs
from caesgui.ui.session import Session
from solver.errors import CaesError
from solver.valuation import Valuation, value


@dataclass(frozen=True)
class Standing:
    """What there is to show for a scenario. `state` is none, stale or confirmed."""

    state: str
    valuation: Valuation | None
    problem: CaesError | None = None
    running: bool = False


class Solving(QObject):
    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__(session)
        self._session = session
        self._jobs = jobs
        self._failures: dict[str, tuple[str, CaesError]] = {}  # with the hash of the inputs that failed
        session.replaced.connect(self._failures.clear)
        session.changed.connect(self._drop_orphans)

    def standing(self, scenario_id: str) -> Standing:
        kept, running = self._session.valuations.get(scenario_id), scenario_id in self._jobs.running
        otherwise = "stale" if kept else "none"
        try:
            digest = self._session.setup(scenario_id).case.digest
        except CaesError as error:
            return Standing(otherwise, kept, error, running)
        failed, failure = self._failures.get(scenario_id, ("", None))
        state = "confirmed" if kept and kept.result.inputs_hash == digest else otherwise
        return Standing(state, kept, failure if failed == digest else None, running)

    def run(self, scenario_id: str) -> None:
        """Raises InputError if the scenario cannot be solved as it is."""
        setup = self._session.setup(scenario_id)
        case = setup.case
        self._failures.pop(scenario_id, None)
        self._jobs.start(
            scenario_id,
            f"Solving {setup.name}",
            lambda runner: value(case, "scip", runner),
            lambda valuation: self._session.keep(scenario_id, valuation),
            lambda error: self._failures.update({scenario_id: (case.digest, error)}),
        )

    def _drop_orphans(self) -> None:
        """A deleted item's run is of no use to anyone. Other jobs have a colon in their key."""
        for key in list(self._jobs.running):
            if ":" not in key and self._session.project.group_of(key) is None:
                self._jobs.cancel(key)
