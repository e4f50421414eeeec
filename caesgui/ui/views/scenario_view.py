"""A scenario's results: the answer, and the tabs below it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QTabWidget, QWidget

from caesgui.ladder.ladder_rows import Counted
from caesgui.pages.answer import answer, draft_text, method_text, proof_text
from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.parts import Text
from caesgui.pages.revenue_page import revenue_page
from caesgui.pages.site_page import has_site, site_page
from caesgui.pages.trading_page import trading_page
from caesgui.scenarios.scenario import Scenario
from caesgui.ui.controllers.ladder_runs import LadderStanding
from caesgui.ui.controllers.outlook_runs import OutlookStanding
from caesgui.ui.controllers.scenario_runs import Standing
from caesgui.ui.theme import is_dark
from caesgui.ui.turns import Turns
from caesgui.ui.views.breakeven_view import BreakevenView
from caesgui.ui.views.dispatch_view import DispatchView
from caesgui.ui.views.findings_view import FindingsView
from caesgui.ui.views.headline import Headline
from caesgui.ui.views.ladder_view import LadderView
from caesgui.ui.views.message import Message
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, Veil, column, holding, label, tooltip
from solver.analysis.appraisal import Appraisal
from solver.errors import GapError

_PREPARING = "\nThe fast engine is starting. On its first use on a computer, that takes up to a minute."


@dataclass(frozen=True)
class Shown:
    scenario: Scenario
    standing: Standing
    appraisal: Appraisal | None  # of the standing's valuation
    ladder: LadderStanding
    outlook: OutlookStanding
    chosen: str = ""  # what was chosen for the user
    is_preparing: bool = False  # the fast engine


class ScenarioView(QWidget):
    def __init__(self, run: Callable[[], object], fill_gaps: Callable[[], object]) -> None:
        super().__init__()
        self._run, self._fill_gaps = ("Run", run), ("Fill gaps…", fill_gaps)
        self._shown: Shown | None = None
        self._is_unsettled = False
        self._drawn: dict[QWidget, tuple[object, ...]] = {}
        self.banner, self.headline, self.message = Banner(), Headline(), Message()
        self.dispatch, self.revenue, self.breakeven = DispatchView(), PageView(), BreakevenView()
        self.site, self.ladder, self.tabs = PageView(), LadderView(), QTabWidget()
        for view, title in (
            (self.dispatch, "Dispatch"),
            (self.revenue, "Revenue"),
            (self.breakeven, "Break-even"),
            (self.ladder, "Ladder"),
            (self.site, "Site"),
        ):
            self.tabs.addTab(view, title)
        self.provenance = label(role="muted")
        self.provenance.setMaximumWidth(460)
        self.tabs.setCornerWidget(self.provenance)
        self._turns = Turns(self, self._draw_tab)
        self.tabs.currentChanged.connect(self._show_tab)
        self.veil = Veil(self.tabs)
        self.findings = FindingsView()
        results = column(self.headline, self.findings, self.tabs, spacing=4)
        results.setStretch(2, 1)
        self._results = holding(results)
        layout = column(self.banner, self._results, self.message, margin=6, spacing=4)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, shown: Shown) -> None:
        self._shown, appraisal = shown, shown.appraisal
        self.breakeven.explain(shown.outlook)
        for part in (self.headline, self.provenance, *[self.findings] * (appraisal is None)):
            part.setVisible(appraisal is not None)
        self._explain(shown)
        self.tabs.setTabVisible(self.tabs.indexOf(self.site), bool(appraisal and has_site(appraisal.result)))
        if appraisal:
            result = appraisal.result
            self.findings.draw(appraisal.findings, result.remarks)
            self.provenance.setText(f"{proof_text(appraisal.valuation)} ")
            self.provenance.setToolTip(tooltip(result.case.market.label, method_text(appraisal.valuation.optimum)))
        self._show_tab()

    def hold(self, is_unsettled: bool) -> None:
        """While a field shows what the result was not solved on, the result looks stale."""
        if is_unsettled != self._is_unsettled:
            self._is_unsettled = is_unsettled
            self._draw_answer()

    def _draw_answer(self) -> None:
        if self._shown is None:
            return
        state = "stale" if self._is_unsettled else self._shown.standing.state
        if self._shown.appraisal:
            self.headline.draw(answer(self._shown.appraisal), state if state in ("stale", "draft") else "")
        self.findings.setEnabled(state != "stale")
        on_ladder = self.tabs.currentWidget() is self.ladder  # which is stale on its own terms
        self.veil.setVisible(self._is_unsettled or (state == "stale" and not on_ladder))

    def _explain(self, shown: Shown) -> None:
        standing, name = shown.standing, shown.scenario.name
        run = None if standing.running or standing.is_coming else self._run
        warnings = standing.current.result.warnings if standing.current else ()
        if isinstance(standing.problem, GapError):
            self.banner.tell(standing.problem.cause, "alarm", self._fill_gaps)
        elif standing.problem:
            self.banner.tell(": ".join(filter(None, (standing.problem.place, standing.problem.advice))), "alarm")
        elif warnings:
            self.banner.tell(warnings[0], "alarm")
        elif standing.state == "draft" and standing.valuation:
            then = " The exact one is on its way." if standing.is_coming or standing.running else ""
            text = f"{standing.outdated} {draft_text(standing.valuation.result)}{then}"
            self.banner.tell(text.strip(), "caution", run)
        elif standing.outdated and standing.current:
            self.banner.tell(f"{standing.outdated} These figures are newly solved.", "calm")
        elif standing.outdated:
            self.banner.tell(standing.outdated, "caution", run)
        elif standing.state == "stale":
            then = " New ones are on their way." if standing.is_coming else ""
            self.banner.tell(f"The inputs have changed since these results were solved.{then}", "caution", run)
        else:
            self.banner.tell(shown.chosen, "calm")
        if standing.problem:
            self.message.tell(f"'{name}' cannot be solved yet. The message above says what it needs.")
        elif standing.running or standing.is_coming:
            self.message.tell(
                f"Solving '{name}'…{_PREPARING * shown.is_preparing}",
                ("Show the ladder", self.show_ladder) if shown.ladder.exists else None,
            )
        else:
            self.message.tell(f"Check the plant and its services on the right, then run '{name}'.", run)

    def show_ladder(self) -> None:
        self.tabs.setCurrentWidget(self.ladder)

    def _show_tab(self) -> None:
        """A ladder waits for no result of its scenario's."""
        if (shown := self._shown) is None:
            return
        is_empty = shown.appraisal is None and not (self.tabs.currentWidget() is self.ladder and shown.ladder.exists)
        self._results.setVisible(not is_empty)
        self.message.setVisible(is_empty)
        self._draw_answer()
        self._turns.ask()

    def _draw_tab(self) -> None:
        """Only the tab in view is drawn, and only if what it shows has changed."""
        assert self._shown is not None
        shown, appraisal, tab = self._shown, self._shown.appraisal, self.tabs.currentWidget()
        if tab is self.ladder:
            current = appraisal if shown.standing.current else None
            counted = Counted.of(shown.scenario.lender, current)
            self.ladder.draw(shown.ladder, shown.scenario.finance, current.result if current else None, counted)
            return
        if appraisal is None:
            return
        valuation, result = appraisal.valuation, appraisal.result
        wanted = (result, appraisal if tab is self.breakeven else None, is_dark())
        if self._drawn.get(tab) == wanted:
            return
        self._drawn[tab] = wanted
        if tab is self.dispatch:
            self.dispatch.draw(result)
        elif tab is self.revenue:
            self.revenue.draw([*trading_page(valuation), *revenue_page(result), Text(f"{method_text(result)}.")])
        elif tab is self.site:
            self.site.draw(site_page(valuation))
        else:
            self.breakeven.page.draw(breakeven_page(appraisal))
