"""The text of the bundle's third-party notices."""

import textwrap

from caesgui import APP_NAME, __version__
from installer.inventory import Part
from installer.policy import ALLOWED, FOLDER, chosen

_PREFACE = f"""{APP_NAME} {__version__} includes the work of others, each under its own licence. Below are a list, then
each work's notices, then the full licences.

The libraries under the GNU Lesser General Public License, Qt and PySide among them, are unmodified shared libraries.
You may replace them with your own builds, and reverse-engineer the application to debug such changes. Where a licence
gives you a right to a work's source, its entry says where that is. The authors of these works give no warranty for
them and accept no liability."""


def _heading(title: str) -> str:
    return f"{'=' * 79}\n{title}\n{'=' * 79}"


def notices_of(parts: list[Part]) -> str:
    licences = [list(dict.fromkeys(chosen(part.licence))) for part in parts]
    titles = [f"{part.name}: {' AND '.join(each)}" for part, each in zip(parts, licences, strict=True)]
    sections = [textwrap.fill(paragraph, 79) for paragraph in _PREFACE.split("\n\n")] + ["\n".join(titles)]
    first_under: dict[str, str] = {}
    for part, title in zip(parts, titles, strict=True):
        sections.append("\n".join([_heading(title), *dict.fromkeys(part.remarks)]))
        for notice in dict.fromkeys(part.notices):
            owner = first_under.setdefault(notice, part.name)
            sections.append(notice.strip("\n") if owner == part.name else f"A notice that is given under {owner}.")
    for text in sorted({text for each in licences for licence in each for text in ALLOWED[licence]}):
        sections += [_heading(f"The full text of {text}"), (FOLDER / "full" / f"{text}.txt").read_text("utf-8")]
    return "\n\n".join(sections).replace("\r\n", "\n")
