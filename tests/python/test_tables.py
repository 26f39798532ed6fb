"""Tables as instruments write them. Readings of 10.62 and 12.77 kPa mean 0.018137 kg/s."""

import datetime as dt
from pathlib import Path

import dptrain
import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

METER = "example:dpde"
TABLES = Path(__file__).parents[1] / "data" / "tables"
TEN = dt.datetime(2026, 3, 4, 10)
pytestmark = pytest.mark.filterwarnings("ignore::dptrain.ModelWarning")


@pytest.fixture
def table(tmp_path):
    def write(text, name="log.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def workbook(tmp_path):
    def write(rows, formats=(), epoch=None):
        book = openpyxl.Workbook()
        book.epoch = epoch or book.epoch
        for row in rows:
            book.active.append(row)
        for column, code in dict(formats).items():
            for cell in book.active[column][1:]:
                cell.number_format = code
        book.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    return write


def log_of(times, heading="time"):
    return f"{heading},dp1 [kPa],dp2 [kPa]\n" + "".join(f"{t},10.62,12.77\n" for t in times)


def minutes(form, start=TEN, count=4):
    return [(start + dt.timedelta(minutes=k)).strftime(form) for k in range(count)]


@pytest.mark.parametrize(
    ("name", "count", "options"),
    [
        ("labview_units_above.lvm", 1, {}),
        ("merged_unit_header.xlsx", 24, {}),
        ("labview_two_segments.lvm", 24, {}),
        ("toa5.dat", 24, {}),
        ("graphtec_settings_block.csv", 1, {"columns": {"dp1": "CH1", "dp2": "CH2"}}),
        ("space_aligned.txt", 1, {}),
        ("long_format.csv", 1, {}),
        ("hidden_first_sheet.xlsx", 24, {}),
        ("data_on_second_sheet.xlsx", 24, {}),
        ("chart_sheet_first.xlsx", 1, {}),
        ("mixed_decimal_marks.xlsx", 2, {"decimal": ","}),
        ("line_break_in_header.xlsx", 1, {}),
    ],
)
def test_an_instruments_table_gives_its_rows(name, count, options):
    rows = dptrain.read_table(METER, TABLES / name, **options)
    assert len(rows) == count
    assert list(rows[["dp1", "dp2"]][:12].mean()) == pytest.approx([10620, 12770])


@pytest.mark.parametrize(
    ("name", "times", "samples"),
    [
        ("window_timestamps.csv", ["2026-03-04 10:00:00", "2026-03-04 10:02:00"], [2, 2]),
        ("window_dates.xlsx", ["2026-03-04 10:00:00", "2026-03-04 10:02:00"], [2, 2]),
        ("toa5.dat", ["2026-03-04 10:00:00", "2026-03-04 10:02:00"], [12, 12]),
        ("window_newest_first.csv", [0, 120], [2, 2]),
        ("sentinel_minus9999.csv", [0, 120], [11, 12]),
    ],
)
def test_windows_carry_their_start(name, times, samples):
    result = dptrain.invert_log(METER, TABLES / name, window="2 min")
    assert [row["time"] for row in result["rows"]] == times
    assert [row["samples"] for row in result["rows"]] == samples
    assert result["rows"][0]["mass_flow"] == pytest.approx(0.018137, rel=5e-4)
    assert result["read"]["left_out"]["dp1"] == ("sentinel" in name)


@pytest.mark.parametrize("name", ["phonetic_text.xlsx", "strings_part_renamed.xlsx"])
def test_a_workbooks_texts_are_those_that_it_shows(name):
    rows = dptrain.invert_log(METER, TABLES / name)["rows"]
    assert [row["tag"] for row in rows] == ["A", "東京", "x\ry"]


def test_number_formats_and_formulas(workbook):
    assert dptrain.synthesize(METER, TABLES / "percent_format.xlsx")["true_gas_fraction"][0] == 0.3
    rows = dptrain.invert_log(METER, TABLES / "uncached_formulas.xlsx")["rows"]
    assert [row["status"] for row in rows] == ["bad_row", "ok"]
    path = workbook(
        [["dp1", "dp2", "gas_fraction"], [10.62, 127.7, 0.3]],
        {"A": '0.00 "kPa"', "B": '#,##0.0" mbar"', "C": "0.0%"},
    )
    assert list(dptrain.read_table(METER, path).iloc[0]) == pytest.approx([10620, 12770, 0.3])


def test_a_sheet_can_be_named():
    path = TABLES / "hidden_first_sheet.xlsx"
    assert list(dptrain.read_table(METER, path, worksheet="old")["dp1"]) == [9000]
    with pytest.raises(dptrain.InputError, match="Data"):
        dptrain.read_table(METER, path, worksheet="Dta")


@pytest.mark.parametrize(
    "text",
    [
        "run,dp1 [kPa],dp2 [kPa]\n---,---,---\na,10.62,12.77\nb,10.62,12.77\nTotal,21.24,25.54\n",
        "n;dp1;dp2\n;kPa;kPa\n1;10,62;12,77\nn;dp1;dp2\n;kPa;kPa\n2;10,62;12,77\nMax:;11;13\n",
        "Channel,dp1,dp2\nRange,25,50\nUnit,kPa,kPa\n\nn,dp1,dp2\n1,10.62,12.77\n2,10.62,12.77\n",
        "dp1,0,25,kPa\ndp2,0,500,mbar\n\ntime,dp1,dp2\n0,10.62,127.7\n1,10.62,127.7\n",
        "setting,1\n" * 500 + "dp1 [kPa],dp2 [kPa]\n10.62,12.77\n10.62,12.77\n",
        "# time dp1 (kPa) dp2 (kPa)\n0 1.062e+01 1.277e+01\n1 1.062e+01 1.277e+01\n",
        "Time stamp           note  dp1 [kPa]  dp2 [kPa]\n"
        "2026-03-04 10:00:00  a         10.62      12.77\n"
        "2026-03-04 10:00:01            10.62      12.77\n",
        "point,dp1,dp2,note\nmean,+ 10620,+ 12770,\nmax,10620,12770,total\n",
        "dp1|dp2\n10.62 kPa|127.7 mbar\n10620|12770\n",
        "Tag,Timestamp,Value,Units,Quality\n"
        "dp1,10:00:00.1,10.62,kPa,Good\ndp1,10:00:01.1,10.62,kPa,Good\nFT,10:00:00,3,t/h,Good\n"
        "dp2,10:00:00.3,127.7,mbar,Good\ndp2,10:00:01.3,12.77,kPa,Good\n",
    ],
    ids=range(10),
)
def test_other_layouts(table, text):
    rows = dptrain.read_table(METER, table(text))
    assert rows[["dp1", "dp2"]].to_numpy() == pytest.approx(np.array([[10620, 12770]] * 2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n,dp1,dp2\n1,2,3\nn,dp2,dp1\n2,3,2\n", ":3: the columns change"),
        ("n,dp1 [kPa],dp2\n1,2,3\nn,dp1 [bar],dp2\n2,3,2\n", ":3: the unit of"),
        ("Unit,kPa,kPa\nn,dp1,dp2\n1,2,3\nUnit,psi,psi\nn,dp1,dp2\n2,3,2\n", ":4: the unit of"),
        ("dp1,dp2\n", "no rows"),
    ],
)
def test_what_cannot_be_read_as_one_table_is_refused(table, text, message):
    with pytest.raises(dptrain.InputError, match=message):
        dptrain.read_table(METER, table(text))


def test_sentinels_are_counted_and_readings_like_them_are_kept(table):
    cells = ["10.62", "-9999", "Bad", "9999", "9.9E+37", "-1", "10.62"]
    path = table("dp1 [kPa],dp2\n" + "".join(f"{cell},9999\n" for cell in cells))
    read = dptrain.invert_log(METER, path, missing=[-1])["read"]
    assert read["left_out"] == {"dp1": 5, "dp2": 0}


def test_bare_numbers_that_fit_nothing_draw_a_question(table):
    for text in ("dp1,dp2\n10.62,12.77\n", "time,dp1,dp2\n0,10.62,12.77\n"):
        question = dptrain.invert_log(METER, table(text))["warnings"][-1]
        assert "is the unit missing?" in question and "in kPa" in question


MIDNIGHT = dt.datetime(2026, 3, 4, 23, 58)


@pytest.mark.parametrize(
    ("text", "starts"),
    [
        (
            log_of(minutes("%Y-%m-%dT%H:%M:%S+01:00")),
            ["2026-03-04 10:00:00+01:00", "2026-03-04 10:02:00+01:00"],
        ),
        (
            log_of(["2026-03-29T01:59+01:00", *(f"2026-03-29T03:0{k}+02:00" for k in range(3))]),
            ["2026-03-29 01:59:00+01:00", "2026-03-29 02:01:00+01:00"],
        ),
        (log_of(minutes("%d/%m/%Y %H:%M", MIDNIGHT)), [str(MIDNIGHT), "2026-03-05 00:00:00"]),
        (log_of(minutes("%m/%d/%y %I:%M:%S %p", MIDNIGHT)), [str(MIDNIGHT), "2026-03-05 00:00:00"]),
        (log_of(minutes("%H:%M:%S", MIDNIGHT)), ["23:58:00", "00:00:00"]),
        (log_of(minutes("%H:%M:%S", MIDNIGHT)[::-1]), ["23:58:00", "00:00:00"]),
        (
            log_of(minutes("%d.%m.%Y,%H:%M", MIDNIGHT), "Datum,Uhrzeit"),
            [str(MIDNIGHT), "2026-03-05 00:00:00"],
        ),
        (log_of(minutes("%F %T"), ""), [str(TEN), "2026-03-04 10:02:00"]),
        (log_of(1772618400 + 60 * k for k in range(4)), [1772618400, 1772618520]),
        (
            log_of(1772618400000 + 60000 * k for k in range(4)),
            [f"{TEN}+00:00", "2026-03-04 10:02:00+00:00"],
        ),
        (
            log_of(f"{46085 + (600 + k) / 1440:.5f}" for k in range(4)),
            [str(TEN), "2026-03-04 10:02:00"],
        ),
        (log_of(range(4), "Elapsed (min)"), [0, 120]),
        (log_of([0, 60, 60, 120, 60, 120, 180]), [0, 120]),
        (log_of([60, 180, 0, 120]), [0, 120]),
        (log_of(minutes("%y/%m/%d %H:%M", MIDNIGHT)), [str(MIDNIGHT), "2026-03-05 00:00:00"]),
        (log_of([f"0{k}:00" for k in range(4)], "Elapsed (mm:ss)"), [0, 120]),
        ("min,kPa,kPa\n" + log_of(range(4)), [0, 120]),
        (
            log_of([f"{t},{60000 * k}" for k, t in enumerate(minutes("%F %T"))], "Stamp,Time"),
            [str(TEN), "2026-03-04 10:02:00"],
        ),
        (
            "tag,Elapsed [min],value\n"
            + "".join(f"dp1,{k},10620\ndp2,{k},12770\n" for k in range(4)),
            [0, 120],
        ),
    ],
    ids=range(19),
)
def test_times_of_every_kind(table, text, starts):
    result = dptrain.invert_log(METER, table(text), window="2 min")
    assert [(row["time"], row["samples"]) for row in result["rows"]] == [(t, 2) for t in starts]
    assert result["totals"]["seconds"] == 240


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbooks_dates_come_out_as_dates(workbook, epoch):
    times = [MIDNIGHT + dt.timedelta(minutes=k) for k in range(4)]
    whole = [["when", "dp1", "dp2"], *([t, 10620, 12770] for t in times)]
    assert list(dptrain.read_table(METER, workbook(whole, epoch=epoch))["time"]) == times
    rows = dptrain.invert_log(METER, workbook(whole, epoch=epoch))["rows"]
    assert [row["when"] for row in rows] == [str(t) for t in times]
    apart = [["Date", "Time", "dp1", "dp2"], *([t.date(), t.time(), 10620, 12770] for t in times)]
    assert list(dptrain.read_table(METER, workbook(apart, epoch=epoch))["time"]) == times


def test_the_order_of_day_and_month_is_asked_for_only_in_doubt(table, program):
    doubtful = minutes("%d/%m/%Y %H:%M", count=300)
    with pytest.raises(dptrain.InputError, match="--time-format day-first"):
        dptrain.read_table(METER, table(log_of(doubtful)), window="1 h")
    told = dptrain.read_table(METER, table(log_of(doubtful)), time_format="month-first")
    assert told["time"][0] == dt.datetime(2026, 4, 3, 10)
    idle = dptrain.invert_log(METER, table(log_of(range(4))), time_format="day-first")
    assert "--time-format has no effect" in idle["warnings"][0]
    # Rows that need no time are still inverted.
    assert "totals" not in dptrain.invert_log(METER, table(log_of(doubtful)))
    settled = log_of([*doubtful, "13/03/2026 10:00"])
    outcome = program("invert", METER, "-", "--window", "1 h", input=settled)
    assert outcome.stdout.splitlines()[1].startswith("2026-03-04 10:00:00,")


def test_a_long_log_gives_the_same_windows_in_either_order(table):
    random = np.random.default_rng(1)
    rows = [f"{k},{10620 + random.integers(9)},12770\n" for k in range(9001)]
    forwards, backwards = (
        dptrain.read_table(METER, table("time,dp1,dp2\n" + "".join(order)), window="7 min")
        for order in (rows, rows[::-1])
    )
    assert len(forwards) == 21
    pd.testing.assert_frame_equal(forwards, backwards, check_exact=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (log_of(range(4), "Zeit [Std]"), "no unit of time"),
        (log_of(["2026-03-04"] * 2, "Date"), "no clock was found"),
        (log_of(["26/03/04 10:00", "26/03/04 10:01"]), "year-first"),
        (log_of(["20260304,100000", "20260304,100010"], "Date,Time"), "taken for seconds"),
        (log_of(["1970-01-01 00:00:00", *minutes("%F %T")]), "a time may be wrong"),
        ("time;dp1 [Pa];dp2 [Pa]\n0;10.620;12.770\n", "no row has any flow"),
    ],
    ids=range(6),
)
def test_what_may_be_misread_is_warned_of(table, text, message):
    assert any(message in line for line in dptrain.invert_log(METER, table(text))["warnings"])


@pytest.mark.parametrize(("good", "bad"), [("Good", "Comm Fail"), (192, 0)])
def test_a_value_of_bad_quality_is_no_reading(table, good, bad):
    lines = [f"dp1,0,10620,{good}", f"dp2,0,12770,{good}", f"dp1,1,0,{bad}", f"dp2,1,0,{bad}"]
    rows = dptrain.invert_log(METER, table("\n".join(["tag,time,value,quality", *lines])))["rows"]
    assert [row["status"] for row in rows] == ["ok", "bad_row"]


def test_a_log_of_changes_holds_each_row_until_the_next(table):
    rows = ["0,10620,12770,1\n", "60,10620,12770,\n", "120,0,0,\n", "7200,0,0,\n"]
    for order in (rows, rows[::-1]):
        path = table("time,dp1,dp2,true_liquid_mass_flow\n" + "".join(order))
        for window in ("", "2 min"):
            totals = dptrain.invert_log(METER, path, max_gap="3 h", window=window)["totals"]
            assert totals["liquid_mass"] + totals["gas_mass"] == pytest.approx(120 * 0.018137, 1e-4)
            assert totals["reference"]["liquid_mass"] == totals["seconds"]
