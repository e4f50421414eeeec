"""All that a program is told of a ladder."""

from collections.abc import Sequence
from typing import Any

from caesgui.ladder.ladder_page import ladder_findings, ladder_summary
from caesgui.ladder.ladder_record import Ladder
from caesgui.ladder.ladder_rows import Row
from caesgui.pages.json_summary import told
from caesgui.scenarios.scenario import Setup


def ladder_json(setup: Setup, ladder: Ladder, rows: Sequence[Row]) -> dict[str, Any]:
    summary = ladder_summary(ladder, rows, setup.scenario.finance.captured_share)
    return summary | told(setup.data.info.notes, ladder_findings(ladder, rows))
