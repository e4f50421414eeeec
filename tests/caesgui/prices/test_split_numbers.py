import pytest

from caesgui.api import InputError
from caesgui.ui.forms.editors import read_number

TABLE = "timestamp;energy\n2021-01-01T00:00Z;7,5\n2021-01-01T01:00Z;{}\n2021-01-01T02:00Z;9,25\n"


@pytest.mark.parametrize(
    ("cell", "value"),
    [("4 520", 4520), ("-1\xa0234,5 €", -1234.5), ("12'345,6", 12345.6), ("(1\u202f234)", -1234), ("- 45,2 ", -45.2)],
)
def test_space_or_apostrophe_may_group_thousands(read, cell, value):
    (series,) = read(TABLE.format(cell)).series
    assert series.load()[1].tolist() == [7.5, value, 9.25]


@pytest.mark.parametrize(
    "cell", ["45 20", "45'20", "45\t200", "1234 567", "0 123", "1 2345", "45, 20", "1,5 200", ",123 456", "45€20"]
)
def test_digits_that_are_split_otherwise_are_refused(read, cell):
    with pytest.raises(InputError, match="is not a number"):
        read(TABLE.format(cell))


def test_form_refuses_split_digits_too():
    assert read_number("4 520", False) == 4520
    with pytest.raises(InputError, match="'45 20' is not a number"):
        read_number("45 20", False)
