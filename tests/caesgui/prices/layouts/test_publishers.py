import json
import os
import zipfile

import numpy as np
import pandas as pd
import pytest

from caesgui.api import InputError, load
from caesgui.prices.import_options import ImportOptions
from caesgui.prices.importer import read_prices
from caesgui.prices.reading import large_text
from solver.dispatch.solve import solve
from tests.caesgui.prices.writing import EAST, WRITERS
from tests.making import SHARED, needs_shared

# The leap day, and the clock changes of America and of Europe.
DAYS = ["2024-02-28", "2024-03-09", "2024-03-30", "2024-10-26", "2024-11-02"]


def write(folder, name, first_day, seed, days=3):
    writer = WRITERS[name]
    end = pd.Timestamp(first_day) + pd.Timedelta(days=days)
    starts = pd.date_range(first_day, end, freq=f"{writer.step}min", tz=writer.zone, inclusive="left")
    values = np.random.default_rng(seed).normal(30, 40, len(starts)).round(2).tolist()
    written = writer.write(starts, values)
    folder.mkdir(exist_ok=True)
    for file, text in (written if isinstance(written, dict) else {"prices.csv": written}).items():
        (folder / file).write_bytes(text if isinstance(text, bytes) else text.encode())
    return starts, values


@pytest.mark.parametrize("name", WRITERS)
def test_series_comes_back_across_clock_changes_and_a_leap_day(tmp_path, name):
    writer = WRITERS[name]
    for seed, day in enumerate(DAYS):
        starts, values = write(tmp_path / day, name, day, seed)
        series = read_prices([tmp_path / day], ImportOptions(**writer.options)).of_kind(writer.kind)[writer.location]
        times, read = series.load()
        assert times.tolist() == starts.as_unit("s").asi8.tolist(), day
        assert read == pytest.approx(values), day
        assert series.info.clock.offsets(times).tolist() == [start.utcoffset().total_seconds() for start in starts]
        assert (series.info.step_minutes, series.info.missing) == (writer.step, 0)


def mangled(data, random):
    data = bytearray(data)
    for _ in range(random.integers(1, 5)):
        at, how = int(random.integers(len(data) + 1)), random.integers(6)
        if how == 0:
            del data[at:]
        elif how == 1:
            del data[at : at + int(random.integers(1, 80))]
        elif how == 2:
            data[at : at + 1] = random.bytes(1)
        elif how == 3:
            del data[: at // 8]
        else:
            junk = [b",", b"\n", b'"', b";", b"-", b"9999999999", b":", b"/", b" ", b"e999", b"<"]
            data[at // how**2 : at // how**2] = junk[random.integers(len(junk))]
    return bytes(data)


def read_or_refuse(path, options, original, seeds):
    """Returns how many mutants were refused; any other exception fails the test."""
    refused = 0
    for seed in seeds:
        path.write_bytes(mangled(original, np.random.default_rng(seed)))
        try:
            assert read_prices([path], ImportOptions(**options)).series
        except InputError as error:
            assert error.cause
            refused += 1
    return refused


@pytest.mark.parametrize("name", WRITERS)
def test_mangled_text_never_gives_a_traceback(tmp_path, name):
    write(tmp_path, name, "2024-11-03", 0, days=1)
    path = next(tmp_path.glob("*.csv"))
    assert read_or_refuse(
        path, WRITERS[name].options, path.read_bytes(), range(int(os.environ.get("CAES_SEEDS", "40")))
    )


@pytest.fixture
def frame():
    hours = pd.date_range("2024-03-09", periods=72, freq="h", tz=EAST)
    return pd.DataFrame({"Price": np.arange(72) + 10.25, "System load": 900.0}, index=hours)


def save(frame, path):
    if path.suffix == ".parquet":
        frame.to_parquet(path)
    elif path.suffix == ".xlsx":
        with pd.ExcelWriter(path, engine="xlsxwriter") as book:
            pd.DataFrame({"About": ["Made up"]}).to_excel(book, sheet_name="Notes")
            frame.tz_localize(None).to_excel(book, sheet_name="Data", startrow=2, index_label="Time")
    elif path.suffix == ".gz":
        frame.to_csv(path)
    else:
        with zipfile.ZipFile(inner := path.with_name("inner.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("b.csv", frame[30:].to_csv())
            archive.writestr("a.csv", frame[:40].to_csv())
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(inner, "inner.zip")
            archive.writestr("readme.txt", "Downloaded on a Monday.")
            archive.writestr("__MACOSX/._a.csv", b"\0\0\1")


@pytest.mark.parametrize("suffix", [".parquet", ".xlsx", ".gz", ".zip"])
def test_containers_give_the_same_series_and_survive_mangling(tmp_path, frame, suffix):
    save(frame, path := tmp_path / f"prices{suffix}")
    data = read_prices([path], ImportOptions(timezone=EAST))
    times, values = data.of_kind("energy")[""].load()
    assert (times.tolist(), values.tolist()) == (frame.index.as_unit("s").asi8.tolist(), frame.Price.tolist())
    assert data.of_kind("load")[""].info.mean == 900
    assert read_or_refuse(path, {"timezone": EAST}, path.read_bytes(), range(60))


def test_german_block_is_held_for_its_hours_and_a_price_for_the_block_is_divided_by_them(read):
    header = "DATE_FROM,DATE_TO,TYPE_OF_RESERVES,PRODUCT,GERMANY_{}\n"
    rows = "2024-03-31,2024-03-31,{0},{1}_00_04,{2}12\n2024-03-31,2024-03-31,{0},{1}_04_08,{2}20\n"
    prices = "MARGINAL_CAPACITY_PRICE_[(EUR/MW)/h],GERMANY_AVERAGE_CAPACITY_PRICE_[(EUR/MW)/h]"
    data = read(
        header.format(prices) + rows.format("mFRR", "NEG", "99,"),
        header.format("SETTLEMENTCAPACITY_PRICE_[EUR/MW]") + rows.format("FCR", "NEGPOS", ""),
    )
    found = {each.info.title: each.load()[1].tolist() for each in data.series}
    assert found == {"mfrr_down at GERMANY": [12] * 3 + [20] * 4, "regulation at GERMANY": [4] * 3 + [5] * 4}


def test_dates_that_a_spreadsheet_has_rewritten_are_asked_about(read):
    header = "DATE_FROM,PRODUCT_TYPE,PRODUCTNAME,GERMANY_SETTLEMENTCAPACITY_PRICE_[EUR/MW]"
    with pytest.raises(InputError, match="'2/1/2026' is ambiguous"):
        read(f"{header}\n2/1/2026,FCR,NEGPOS_00_04,12")


def test_large_file_tells_its_percentage_and_reads_the_same_in_slices(tmp_path, monkeypatch):
    monkeypatch.setattr(large_text, "_SLICE_BYTES", 300_000)
    _, values = write(tmp_path, "ercot_sced_reserves", "2024-01-01", 0, days=110)
    told = []
    data = read_prices([tmp_path / "prices.csv"], progress=lambda done, of: told.append(done / of))
    assert data.series[0].load()[1].tolist() == values
    assert len(told) >= 4 and told == sorted(set(told)) and told[-1] < 1


@needs_shared
@pytest.mark.parametrize("folder", ["formats", "formats/typed", "formats/world"])
def test_real_downloads_and_typed_tables_import_as_expected(caes, folder):
    read = {}
    for wanted in json.loads((SHARED / folder / "expected.json").read_text()):
        words = ("prices", SHARED / folder / wanted["file"], *wanted.get("options", ()), "--json")
        if "refused" in wanted:
            assert wanted["refused"] in caes(*words, status=2).lower()
            continue
        found = read[words] = read.get(words) or caes(*words)["series"]
        found = [each for each in found if each["series"] == wanted["series"]]
        found = [each for each in found if wanted["location"] in (None, each["location"])]
        series = min(found, key=lambda each: abs(each["mean"] - wanted["mean"]))
        keys = wanted.keys() & {"count", "first_start_utc", "step_minutes", "currency"}
        assert {key: series[key] for key in keys} == {key: wanted[key] for key in keys}, wanted
        assert series["mean"] == pytest.approx(wanted["mean"], rel=1e-5, abs=1e-5), wanted


@needs_shared
def test_ercot_archives_earn_what_the_tidy_file_does():
    files = [str(path) for path in (SHARED / "formats/ercot").glob("NP4-*2016.zip")]
    setup = load(SHARED / "cases/caes_reserves.toml", changes={"prices.files": files, "prices.location": "HB_WEST"})
    assert solve(setup.case, "fast").net_revenue == pytest.approx(8865119.19, abs=0.01)
