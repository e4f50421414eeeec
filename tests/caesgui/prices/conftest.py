import pytest

from caesgui.prices.import_options import ImportOptions
from caesgui.prices.importer import read_prices


@pytest.fixture
def read(tmp_path):
    """Imports these texts or bytes, each as a file of its own."""

    def read(*contents, asking=None, name="{}.csv", **options):
        paths = [tmp_path / name.format(number) for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_prices(paths, ImportOptions(**options), asking)

    return read
