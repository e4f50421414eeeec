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
        QTest.qWait(1500)
        shown.grab().save(str(IMAGES / f"{name}.png"))

    IMAGES.mkdir(exist_ok=True)
    window.files.open_example()
    for at, name in enumerate(("dispatch", "revenue", "lending", "ladder")):
        window.centre.scenario_view.tabs.setCurrentIndex(at)
        if name == "lending":
            window.inspector.reveal("debt.max_share")
        take(name)
    window.session.select(None)
    take("overview")
    project = window.session.project
    setup = project.setup(project.named("scenarios", "Battery", "")).changed({"operation.market": "ercot"})
    setup = setup.changed({"products.spin.cap_mw": 40})
    dialog = ProductsDialog(window, setup.scenario, setup.plant, setup.data)
    dialog.show()
    dialog.table.setCurrentCell(0, 2)
    take("products", dialog)
    dialog.close()
    window.session.select(project.named("studies", "Sizing", ""))
    window.run()
    take("sizing")
    window.session.replace(Document(), None)
    window.close()


if __name__ == "__main__":
    main()
