"""What the many cases of a study have to tell, gathered so that each thing is said once and none is lost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from caesgui.prices.reading.text import listed
from solver.checks.findings.finding import Finding, gravest_first

_MOST_NAMED = 12


@dataclass
class Remarks:
    """A subject is what tells a study's cases apart for its reader, such as a location. "" is the study itself."""

    is_brief: bool = False  # whether a finding that every subject has names only the first
    _subjects: dict[str, None] = field(default_factory=dict)
    _notes: dict[str, dict[str, None]] = field(default_factory=dict)  # each text's subjects
    _findings: dict[tuple[str, str], dict[str, list[Finding]]] = field(default_factory=dict)  # by cause and subject

    def note(self, text: str, subject: str = "") -> None:
        self._notes.setdefault(text, {})[subject] = None

    def hear(self, subject: str, notes: Iterable[str], findings: Sequence[Finding], variant: str = "") -> None:
        """Of each cause of findings, a subject keeps those of its first case; `variant` says which case that is."""
        if subject:
            self._subjects[subject] = None
        for text in notes:
            self.note(text, subject)
        for cause in dict.fromkeys(map(_cause, findings)):
            if subject not in self._findings.setdefault(cause, {}):
                self._findings[cause][subject] = [_of(variant, each) for each in findings if _cause(each) == cause]

    def find(self, *findings: Finding) -> None:
        """Of the study itself."""
        for finding in findings:
            self._findings.setdefault(_cause(finding), {}).setdefault("", []).append(finding)

    def _is_general(self, subjects: Iterable[str]) -> bool:
        return "" in subjects or self._subjects.keys() <= set(subjects)

    @property
    def notes(self) -> list[str]:
        return [
            text if self._is_general(subjects) else f"{listed(list(subjects), _MOST_NAMED, '; ')}: {text}"
            for text, subjects in self._notes.items()
        ]

    @property
    def findings(self) -> list[Finding]:
        """Of each cause, the study's own and the first subject's, which name the other subjects that have it."""
        found = []
        for by_subject in self._findings.values():
            found += by_subject.get("", [])
            if not (subjects := [subject for subject in by_subject if subject]):
                continue
            first, *others = subjects
            if self._is_general(subjects) and all(by_subject[other] == by_subject[first] for other in others):
                found += by_subject[first]
                continue
            likewise = f" Likewise {listed(others, _MOST_NAMED, '; ')}." if others else ""
            if self.is_brief and others[1:] and self._subjects.keys() <= set(subjects):
                likewise = " Likewise all the others."
            found += [_of(first, each, likewise) for each in by_subject[first]]
        return gravest_first(found)

    @property
    def warnings_by_case(self) -> list[dict[str, str]]:
        """In full, the warnings that `findings` gives for one subject of several."""
        return [
            {"case": subject, "code": finding.code, "text": finding.text}
            for by_subject in self._findings.values()
            if len({tuple(own) for subject, own in by_subject.items() if subject}) > 1
            for subject, own in by_subject.items()
            for finding in own
            if subject and finding.severity == "warning"
        ]


def _cause(finding: Finding) -> tuple[str, str]:
    return finding.code, finding.input


def _of(name: str, finding: Finding, ending: str = "") -> Finding:
    return finding.changed(text=f"{name}: {finding.text}{ending}") if name else finding
