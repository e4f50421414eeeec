"""The bundle's one script. Its name and its flag make it the window, the command line or a worker."""

import os
import sys
from pathlib import Path

from caesgui.system import WORKER_FLAG, user_folder

os.environ.setdefault("NUMBA_CACHE_DIR", str(user_folder("cache") / "numba"))

if sys.argv[1:] == [WORKER_FLAG]:
    from caesgui.jobs.worker import main
elif Path(sys.executable).stem.lower() == "caes":
    from caesgui.cli.main import main
else:
    from caesgui.launch import main

main()
