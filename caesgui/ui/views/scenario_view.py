"""A scenario's results: the answer, and the tabs below it."""

from collections.abc import Callable

from PySide6.QtWidgets import QGraphicsOpacityEffect, QTabWidget, QWidget

from caesgui.ladder.ladder_rows import Counted
from caesgui.pages.answer import answer, draft_text, gap_text, method_text
from caesgui.pages.breakeven_page import breakeven_page
from caesgui.pages.parts import Text
from caesgui.pages.revenue_page import revenue_page
from caesgui.pages.site_page import site_page
from caesgui.pages.trading_page import trading_page
from caesgui.scenarios.scenario import Scenario
from caesgui.scenarios.scenario_appraisal import appraised
from caesgui.ui.controllers.ladder_runs import LadderStanding
from caesgui.ui.controllers.outlook_runs import OutlookStanding
from caesgui.ui.controllers.scenario_runs import Standing
from caesgui.ui.theme import is_dark
from caesgui.ui.views.breakeven_view import BreakevenView
from caesgui.ui.views.dispatch_view import DispatchView
from caesgui.ui.views.findings_view import FindingsView
from caesgui.ui.views.headline import Headline
from caesgui.ui.views.ladder_view import LadderView
from caesgui.ui.views.message import Message
from caesgui.ui.views.page_view import PageView
from caesgui.ui.widgets import Banner, column, holding, label, tooltip
from solver.analysis.appraisal import Appraisal
from solver.analysis.valuation import Valuation
from solver.errors import GapError


def _gist(appraisal: Appraisal) -> tuple[object, ...]:
    return appraisal.valuation, appraisal.given, appraisal.lender, appraisal.withheld, appraisal.prospects.dispatched


class ScenarioView(QWidget):
    def __init__(self, run: Callable[[], object], fill_gaps: Callable[[], object]) -> None:
        super().__init__()
        self._run, self._fill_gaps = ("Run", run), ("Fill gaps…", fill_gaps)
        self._shown: tuple[Scenario, Standing, LadderStanding] | None = None
        self._appraisal: Appraisal | None = None
        self._drawn: dict[int, tuple[object, ...]] = {}
        self.banner, self.headline, self.message = Banner(), Headline(), Message()
        self.dispatch, self.revenue, self.breakeven = DispatchView(), PageView(), BreakevenView()
        self.site, self.ladder, self.tabs = PageView(), LadderView(), QTabWidget()
        for view, title in (
            (self.dispatch, "Dispatch"),
            (self.revenue, "Revenue"),
            (self.breakeven, "Break-even"),
            (self.site, "Site"),
            (self.ladder, "Ladder"),
        ):
            self.tabs.addTab(view, title)
        self.provenance = label(role="muted")
        self.provenance.setMaximumWidth(460)
        self.tabs.setCornerWidget(self.provenance)
        self.tabs.currentChanged.connect(self._draw_tab)
        self._faded = QGraphicsOpacityEffect(self.tabs, opacity=0.45)
        self.tabs.setGraphicsEffect(self._faded)
        self.findings = FindingsView()
        results = column(self.headline, self.findings, self.tabs, spacing=4)
        results.setStretch(2, 1)
        self._results = holding(results)
        layout = column(self.banner, self._results, self.message, margin=6, spacing=4)
        layout.setStretch(1, 1)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def draw(self, scenario: Scenario, standing: Standing, ladder: LadderStanding, outlook: OutlookStanding) -> None:
        self._shown = (scenario, standing, ladder)
        valuation = standing.valuation
        self._appraise(scenario, valuation, outlook)
        self.breakeven.explain(outlook)
        for part in (self.headline, self.findings, self.provenance):
            part.setVisible(valuation is not None)
        self._explain(scenario, standing, ladder)
        if (appraisal := self._appraisal) is None:
            self._draw_tab()
            return
        result = appraisal.result
        self.headline.draw(
            answer(appraisal), {"confirmed": "", "updating": "preview"}.get(standing.state, standing.state)
        )
        self.findings.draw(appraisal.findings, result.remarks)
        self.findings.setEnabled(standing.state != "stale")
        self.provenance.setText(f"{result.method}, {gap_text(result, 3)} ")
        self.provenance.setToolTip(tooltip(result.case.market.label, method_text(result)))
        self._draw_tab()

    def _appraise(self, scenario: Scenario, valuation: Valuation | None, outlook: OutlookStanding) -> None:
        """The appraisal in hand stays for as long as it would come out the same, so that nothing is drawn again."""
        new = appraised(valuation, scenario, outlook.projection).or_withheld() if valuation else None
        if not (new and self._appraisal and _gist(new) == _gist(self._appraisal)):
            self._appraisal = new

    def _explain(self, scenario: Scenario, standing: Standing, ladder: LadderStanding) -> None:
        state, run = standing.state, None if standing.running else self._run
        warnings = standing.valuation.result.warnings if standing.valuation and state == "confirmed" else ()
        if isinstance(standing.problem, GapError):
            self.banner.tell(standing.problem.cause, "alarm", self._fill_gaps)
        elif standing.problem:
            self.banner.tell(": ".join(filter(None, (standing.problem.place, standing.problem.advice))), "alarm")
        elif warnings:
            self.banner.tell(warnings[0], "alarm")
        elif state in ("preview", "updating"):
            then = "SCIP is confirming it." if standing.running else "Run confirms it with SCIP."
            if not scenario.trading.has_hindsight:
                then = f"{'SCIP is solving' if standing.running else 'Run has SCIP solve'} its twin with hindsight."
            self.banner.tell(f"{standing.outdated} Preview by the fast engine. {then}".strip(), "calm", run)
        elif state == "draft" and standing.valuation:
            then = " A better one is on its way." if standing.previewing or standing.running else ""
            self.banner.tell(
                f"{standing.outdated} {draft_text(standing.valuation.result)}{then}".strip(), "caution", run
            )
        elif standing.outdated:
            self.banner.tell(standing.outdated, "caution", run)
        elif state == "stale":
            then = " A preview is on its way." if standing.previewing else ""
            self.banner.tell(f"The inputs have changed since these results were solved.{then}", "caution", run)
        else:
            self.banner.tell("")
        if standing.problem:
            self.message.tell(f"'{scenario.name}' cannot be run yet. The message above says what it needs.")
        elif standing.running or standing.previewing:
            self.message.tell(
                f"Solving '{scenario.name}'…", ("Show the ladder", self.show_ladder) if ladder.exists else None
            )
        else:
            self.message.tell(f"Check the plant and its services on the right, then run '{scenario.name}'.", run)

    def show_ladder(self) -> None:
        self.tabs.setCurrentWidget(self.ladder)

    def _draw_tab(self) -> None:
        """Only the tab in view is drawn, and only if what it shows has changed.

        A ladder waits for no result of its scenario's, and is stale on its own terms.
        """
        if self._shown is None:
            return
        scenario, standing, ladder = self._shown
        valuation, on_ladder = standing.valuation, self.tabs.currentWidget() is self.ladder
        is_empty = valuation is None and not (on_ladder and ladder.exists)
        self._results.setVisible(not is_empty)
        self.message.setVisible(is_empty)
        self._faded.setEnabled(standing.state == "stale" and not on_ladder)
        if on_ladder:
            confirmed = valuation.result if valuation and standing.state == "confirmed" else None
            current = self._appraisal if standing.state in ("preview", "confirmed") else None
            self.ladder.draw(ladder, scenario.finance, confirmed, Counted.of(scenario.lender, current))
        if on_ladder or valuation is None:
            return
        tab, result = self.tabs.currentIndex(), valuation.result
        wanted = (result, self._appraisal if tab == 2 else None, is_dark())
        if self._drawn.get(tab) == wanted:
            return
        self._drawn[tab] = wanted
        if tab == 0:
            self.dispatch.draw(result)
        elif tab == 1:
            self.revenue.draw([*trading_page(valuation), *revenue_page(result), Text(f"{method_text(result)}.")])
        elif tab == 3:
            self.site.draw(site_page(valuation))
        elif self._appraisal:
            self.breakeven.page.draw(breakeven_page(self._appraisal))
