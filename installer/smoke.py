"""Tries a bundle away from the checkout, with no Python on the PATH. It needs a screen, or xvfb-run.

python installer/smoke.py dist/caes-studio
"""

import base64
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

# A black JPEG of 24 by 8 pixels, which Qt reads only through a plug-in.
LOGO = base64.b64decode(
    "/9j/4AAQSkZJRgABAQEAZABkAAD/2wBDAP////////////////////////////////////////////////////////////////////////////"
    "//////////wAALCAAIABgBAREA/8QAFQABAQAAAAAAAAAAAAAAAAAAAAP/xAAUEAEAAAAAAAAAAAAAAAAAAAAA/9oACAEBAAA/AJg//9k="
)

bundle = Path(sys.argv[1]).resolve()
notices = next(bundle.glob("*/caesgui/resources/THIRD-PARTY-NOTICES.txt")).read_text("utf-8")
for wanted in ("The full text of LGPL-3.0", "The full text of EPL-2.0", "MUMPS: CECILL-C", "pyinstaller "):
    assert wanted in notices, f"The notices lack '{wanted}'."
assert not [*bundle.rglob("*readline*")], "The bundle holds GNU readline."

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "VIRTUAL_ENV", "QT_"))}
    where: dict[str, Any] = {"cwd": scratch, "env": kept | {"PATH": scratch, "CAES_STUDIO_HOME": scratch}}

    def caes(*words: str) -> dict:
        return json.loads(subprocess.check_output([bundle / "caes", *words, "--json"], timeout=600, **where))

    caes("example", "example.caes")
    fortnight = ("example.caes", "--set", "prices.last_day=2025-01-14", "--scenario")
    backed = ("Conventional CAES", "--set", "operation.reserve_hours=1")
    for scenario, *changes in (("Conventional CAES",), backed, ("Battery",)):  # both dynamic programmes, and HiGHS
        exact, fast = (caes("run", *fortnight, scenario, *changes, "--engine", engine) for engine in ("scip", "fast"))
        assert math.isclose(exact["net_revenue"], fast["net_revenue"], rel_tol=2e-4), (exact, fast)
        print(f"{scenario}: {exact['method']} and {fast['method']} agree")
    blind = (
        "--set",
        "prices.first_day=2025-01-20",
        "--set",
        "prices.last_day=2025-01-22",
        "--set",
        "trading.foresight=none",
    )
    policy = caes("run", "example.caes", "--scenario", "Conventional CAES", *blind, "--set", "trading.stages=real-time")
    print(f"{policy['method']} keeps {policy['trading']['kept_share']:.0%}")
    (Path(scratch) / "logo.jpg").write_bytes(LOGO)
    for name, start in (
        ("report.pdf", b"%PDF"),
        ("report.docx", b"PK"),
        ("report.html", b"<!"),
        ("report.xlsx", b"PK"),
    ):
        caes("report", *fortnight, "Battery", "--study", "Bounds", "--logo", "logo.jpg", "--out", name)
        assert (Path(scratch) / name).read_bytes().startswith(start)
    assert caes("run", *fortnight, "Battery", "--dispatch", "dispatch.csv") and caes("prices", "dispatch.csv")["series"]

    log, began = Path(scratch) / "state/log.txt", time.perf_counter()
    with subprocess.Popen([bundle / "caesgui", "example.caes"], **where) as window:
        try:
            while (
                window.poll() is None and time.perf_counter() < began + 60 and not (log.exists() and log.stat().st_size)
            ):
                time.sleep(0.02)
            print(f"The window opened in {time.perf_counter() - began:.1f} s")
            time.sleep(5)
            assert window.poll() is None and "Traceback" not in log.read_text("utf-8"), log.read_text("utf-8")
        finally:
            window.kill()
