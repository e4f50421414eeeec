import json
from importlib import metadata

import pytest

from caesgui import notices
from installer.attribution import notices_of
from installer.inventory import LicenceError, parts_of, scip_links
from installer.policy import ALLOWED, COMPONENTS, FOLDER, chosen
from installer.trimming import without_orphans, without_unused


@pytest.fixture
def wheel(tmp_path):
    """Installs a distribution, and gives its files as PyInstaller lists them, and itself."""

    def wheel(licence, *names, crate=None):
        files = dict.fromkeys(names, "") | {
            "gadget-1.dist-info/METADATA": f"Name: gadget\nVersion: 1\n{licence}\n",
            "gadget-1.dist-info/licenses/AUTHORS": "Copyright the gadget's authors",
        }
        if crate:
            cog = {"name": "cog", "version": "2", "purl": "pkg:cargo/cog@2", "licenses": [{"expression": crate}]}
            files["gadget-1.dist-info/sboms/rust.json"] = json.dumps({"components": [cog]})
        for name, text in (files | {"gadget-1.dist-info/RECORD": "".join(f"{each},,\n" for each in files)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        entries = [(name, str(tmp_path / name), "PYMODULE" if name.endswith(".py") else "BINARY") for name in names]
        return {"entries": entries, "installed": [metadata.Distribution.at(tmp_path / "gadget-1.dist-info")]}

    return wheel


@pytest.mark.parametrize(
    ("expression", "licences"),
    [
        ("GPL-2.0-only OR LGPL-3.0-only OR MIT", ["LGPL-3.0-only"]),
        ("(GPL-2.0-only OR MIT) AND (Zlib OR MIT)", ["MIT", "Zlib"]),
        ("GPL-2.0-only AND Zlib OR MIT", ["MIT"]),
        ("GPL-2.0-only AND (Zlib OR MIT)", []),
        ("GPL-3.0-or-later WITH GCC-exception-3.1", ["GPL-3.0-or-later WITH GCC-exception-3.1"]),
        ("GPL-3.0-or-later", []),
        ("", []),
    ],
)
def test_expression_is_satisfied_only_by_allowed_licences(expression, licences):
    assert chosen(expression) == licences


@pytest.mark.parametrize("stated", ["License-Expression: GPL-3.0-only", "License: Ask us", ""])
def test_distribution_with_a_forbidden_or_unknown_licence_stops_the_build(wheel, stated):
    with pytest.raises(LicenceError, match=r"gadget 1: its licence, .* is not allowed.*components\.toml"):
        parts_of(**wheel(stated, "gadget.py"), linked_by_scip=[])


@pytest.mark.parametrize("library", ["libreadline.so.8", "libgmp-1a2b.so.10", "Qt6Charts.dll", "libssl.so.1.1"])
def test_unknown_library_stops_the_build_even_inside_an_allowed_wheel(wheel, library):
    with pytest.raises(LicenceError, match=f"gadget.libs/{library}.*licence is unknown"):
        parts_of(**wheel("License: MIT", f"gadget.libs/{library}"), linked_by_scip=[])


def test_forbidden_code_that_is_linked_in_stops_the_build(wheel):
    with pytest.raises(LicenceError, match=r"cog 2: its licence, GPL-3.0-only.*\nSCIP: it links ZIMPL"):
        parts_of(**wheel("License: MIT", "gadget.py", crate="GPL-3.0-only"), linked_by_scip=["Ipopt", "ZIMPL"])


@pytest.mark.parametrize(
    ("name", "kind", "cause"),
    [("font.ttf", "DATA", "belongs to neither"), ("libxcb-util.so.1", "BINARY", "notice was not found")],
)
def test_file_from_nowhere_stops_the_build(tmp_path, name, kind, cause):
    with pytest.raises(LicenceError, match=f"{name}.*{cause}"):
        parts_of([(name, str(tmp_path / name), kind)], [], installed=[])


def test_notices_hold_what_is_inside_and_nothing_else(wheel):
    qt = notices_of(parts_of(**wheel("License: MIT", "libQt6Core.so.6"), linked_by_scip=[]))
    assert "Copyright the gadget's authors" in qt and "PYTHON SOFTWARE FOUNDATION LICENSE" in qt and "Ipopt" not in qt
    assert all((FOLDER / f"full/{name}.txt").read_text("utf-8") in qt for name in ("LGPL-3.0", "GPL-3.0"))
    scip = notices_of(parts_of(**wheel("License: MIT", "libscip-1a2b.so.10.0"), linked_by_scip=[]))
    for wanted in ("Ipopt: EPL-2.0", "Eclipse Public License - v 2.0", "CERFACS", "CeCILL-C FREE SOFTWARE LICENSE"):
        assert wanted in scip
    assert "The full text of LGPL-3.0" not in scip


def test_every_text_is_used_and_says_where_it_came_from():
    wanted = {FOLDER / f"full/{name}.txt" for names in ALLOWED.values() for name in names}
    wanted |= {FOLDER / f"notices/{name}.txt" for component in COMPONENTS for name in component.notices}
    assert wanted == set(FOLDER.glob("*/*.txt"))
    sources = (FOLDER / "README.md").read_text("utf-8").splitlines()
    assert {path.stem for path in wanted} <= {
        name.strip() for line in sources if line.startswith("|") for name in line.split("|")[1].split(",")
    }
    assert all(chosen(component.licence) for component in COMPONENTS)


def test_all_that_the_installed_scip_links_is_described():
    assert {"SoPlex", "Ipopt"} <= set(scip_links()) <= {component.reported for component in COMPONENTS}


def test_system_library_stays_only_if_a_kept_file_needs_it_and_a_desktop_may_lack_it():
    needs = {
        "PySide6/Qt/plugins/platforms/libqxcb.so": ["libxcb-image.so.0", "libdbus-1.so.3"],
        "PySide6/Qt/plugins/platformthemes/libqgtk3.so": ["libcairo.so.2"],
        "libxcb-image.so.0": ["libxcb-util.so.1"],
        "libdbus-1.so.3": ["libsystemd.so.0"],
    } | {name: [] for name in ("libxcb-util.so.1", "libcairo.so.2", "libsystemd.so.0", "libpython3.11.so.1.0")}
    kept = without_orphans(without_unused((name, name, "BINARY") for name in needs), needs.__getitem__)
    assert [name.split("/")[-1].split(".")[0] for name, _, _ in kept] == [
        "libqxcb",
        "libxcb-image",
        "libxcb-util",
        "libpython3",
    ]


def test_bundle_shows_the_notices_that_its_build_wrote(tmp_path, monkeypatch):
    (tmp_path / notices.NOTICES_FILE).write_text("Östergård", "utf-8")
    monkeypatch.setattr(notices, "resource", tmp_path.joinpath)
    assert notices.notices() == "Östergård"
