"""Sets up .venv in the checkout, if it is absent or out of date, and then runs something in it.

python3 installer/dev.py run [PROJECT]    the window
python3 installer/dev.py caes ...         the command line
python3 installer/dev.py test ...         the tests; further arguments go to pytest
python3 installer/dev.py lint             ruff, mypy and the import directions
python3 installer/dev.py build            the installers, in dist/
python3 installer/dev.py python ...       anything else
"""

# Any Python must get as far as the refusal, so this file keeps to the syntax and the library of 2.7.
import os
import sys

OLDEST, NEWEST = (3, 11), (3, 14)

if __name__ == "__main__":
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(
            "CAES Studio needs Python %d.%d to %d.%d, and this is %d.%d. Install one of those, and start this with it."
            % (OLDEST + NEWEST + sys.version_info[:2])
        )
    sys.path[0] = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    from installer.tasks import main

    sys.exit(main(usage=__doc__))
