"""Makes the manual's screenshots again, from the example project. Run it on a screen, or under xvfb-run."""

import os
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from caesgui.project.document import Document
from caesgui.ui.application import prepare
from caesgui.ui.forms.products_dialog import ProductsDialog
from caesgui.ui.window import MainWindow

IMAGES = Path(__file__).parent / "images"
LOAN = {  # the tutorial's
    "outlook.basis": "forward",
    "outlook.curve": [
        {"year": 2030, "energy": 45, "spread": 1.3, "reserves": 0.7, "gas": 3.8},
        {"year": 2045, "energy": 65, "spread": 2, "reserves": 0.4, "gas": 5.5},
    ],
    "finance.captured_share": 0.8,
    "finance.construction_years": 3,
    "finance.inflation": 0.025,
    "finance.target_return": 0.12,
    "contract.kind": "toll",
    "contract.per_kw_year": 160,
    "contract.share": 0.7,
    "contract.years": 15,
    "debt.rate": 0.065,
    "debt.years": 15,
}


def main() -> None:
    os.environ["CAES_STUDIO_HOME"] = tempfile.mkdtemp()
    prepare(QApplication([]))
    window = MainWindow()
    window.use_theme("light")
    window.resize(1366, 740)
    window.show()

    def take(name: str, shown: QWidget = window) -> None:
        while window.jobs.running or window.projecting.busy:
            QTest.qWait(50)
        QTest.qWait(400)
        shown.grab().save(str(IMAGES / f"{name}.png"))

    IMAGES.mkdir(exist_ok=True)
    window.open_example()
    for at, name in enumerate(("dispatch", "revenue", "break-even")):
        window.scenario_view.tabs.setCurrentIndex(at)
        take(name)
    project = window.session.project
    setup = project.setup(project.named("scenarios", "Battery", "")).changed({"operation.market": "ercot"})
    setup = setup.changed({"products.spin.cap_mw": 40})
    dialog = ProductsDialog(window, setup.scenario, setup.plant, setup.data)
    dialog.show()
    dialog.table.setCurrentCell(0, 2)
    take("products", dialog)
    dialog.close()
    window.session.select(next(iter(project.data)))
    take("data")
    window.session.select(project.named("studies", "Sizing", ""))
    window.run()
    take("sizing")
    own = next(iter(project.scenarios))
    window.session.edit("Lend", project.put("scenarios", own, project.setup(own).changed(LOAN).scenario), own)
    QTest.qWait(200)
    window.inspector.reveal("debt.max_share")
    take("lending")
    window.session.replace(Document(), None)
    window.close()


if __name__ == "__main__":
    main()
