"""Whether a table's times are the starts or the ends of its intervals."""

import re

from caesgui.prices.guessing.header import Surroundings
from caesgui.prices.guessing.headings import has
from caesgui.prices.import_options import ask
from caesgui.prices.parsing.words import phrase_of

START, END = "start", "end"
Shown = tuple[str, str]  # one of those, and why

_WORDS = {
    END: r"(interval|hour|hr|period|time|date)?(end|ends|ending|ended)(time|date|zeit|punkt)?|he|until|\w*ende|final|"
    r"slutt?(tid|dato)?|eind(e|tijd|datum)?|fin|fine|fim|koniec|konec|loppu\w*|päättymis\w*",
    START: r"(interval|hour|period|time)?(start\w*|begin\w*)|hb|\w*(anfang|beginn)\w*|inicial|début|inicio|"
    r"início|inizio|początek|alku\w*",
}
# These mark a time only at the front of a heading, or right after the word for it: "converted to UTC" does not.
_PREPOSITIONS = {END: "to|bis|hasta|tot|till?|até|do", START: "from|von|desde|van|från|fra|od"}
_TIME = r"time|date|datetime|period|valid|delivery|interval|hour|datum|zeit|zeitraum|tid|fecha|hora|datum van"
_OF_ALL = (
    r"(hours?|intervals?|periods?|stamps?|times?)( \w+){0,3} (ending|ends?|beginning|starting|starts?)|"
    r"(end|start|beginning) of( \w+){0,2} (hour|interval|period)|(hour|interval)(ending|beginning)"
)


def marks_in(heading: str) -> str:
    """Whether a heading says that its times are the start or the end."""
    phrase = phrase_of(heading)
    found = [
        marks
        for marks in (START, END)
        if has(_WORDS[marks], phrase) or re.match(rf"(({_TIME}) )*({_PREPOSITIONS[marks]})\b", phrase)
    ]
    return found[0] if len(found) == 1 else ""


def _marks_of_all(text: str) -> str:
    found = re.search(rf"\b(?:{_OF_ALL})\b(?! \d)", phrase_of(text))
    return "" if not found else END if "end" in found[0] else START


def are_ends(around: Surroundings, column: int, is_tidy: bool, shown: Shown | None, hint: str = "") -> bool:
    """What the values themselves have `shown` goes before a heading, that before the title, and that before the user.

    A `hint` says why they look like ends. That is reason to ask, and no more.
    """
    sheet, name = around.sheet, "".join(around.names[column : column + 1])
    given, heading = sheet.options.stamps, marks_in(around.heading(column))
    remark, source = around.said(_marks_of_all)
    marks, why = shown or ((heading, "as its heading says") if heading else (remark, f"as {source} says"))
    if marks and given not in (None, marks):
        sheet.overrule("stamps", f"The times in '{name}' are the {marks}s of the intervals, {why}")
    if not marks and not given and hint and not is_tidy:
        raise ask("stamps", f"The times in '{name}' {hint}.", "Say whether they are the start or the end")
    if not marks:
        marks, why = (given, "as given") if given else (START, "since nothing says otherwise")
    if not is_tidy or given or hint or marks == END:
        sheet.notes.append(f"The times in '{name}' were taken as the {marks}s of the intervals, {why}.")
    return marks == END
