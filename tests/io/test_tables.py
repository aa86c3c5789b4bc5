import zipfile
from datetime import datetime, time

import openpyxl
import pytest

from perp_core.io import limits
from perp_core.io.numbers import POWER_KW, Quantity
from perp_core.io.table_file import read_table
from perp_core.io.text import Source
from tests.io.saving import refusal, saved

KNOWN = {"name", "kw", "ports"}
CLEAN = "name,kw,ports\nMünster Süd,62.5,2\nBonn,150,4\n"


def values(path, **options):
    table = read_table(path, KNOWN, **options)
    name, kw = table.find("name"), table.find("kw")
    return [(row.text(name), table.number(row, kw, POWER_KW)) for row in table.rows]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.encode().replace("Süd".encode(), "Süd".encode("cp1252")),
        CLEAN.replace("ü", "u\u0308"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Chargers, by town, 2026, draft\n\n" + CLEAN,
        "Name,Bonn\n" + CLEAN + ",,\n\n# checked\nTotal,212.5,6\n",
        CLEAN.replace("name,kw,ports", " NAME , (kW) ,Ports,\n,kW,count"),
        CLEAN.replace("Bonn", "name,kw,ports\nBonn"),
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_however_a_table_is_saved_it_reads_the_same(tmp_path, content):
    assert values(saved(tmp_path, content)) == [("Münster Süd", 62.5), ("Bonn", 150)]


def test_a_last_station_called_total_is_kept(tmp_path):
    assert values(saved(tmp_path, CLEAN + "Total,175,6\n"))[-1] == ("Total", 175)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Москва", "cp1251"), ("北京南站", "gbk"), ("Łódź", "cp1250")]
)
def test_an_unclear_code_page_must_be_named(tmp_path, name, encoding):
    path = saved(tmp_path, f"name,kw\n{name},50\n", encoding=encoding)
    assert "--encoding" in refusal(values, path)
    assert values(path, encoding=encoding) == [(name, 50)]


def test_a_workbook_gives_its_data_sheet_with_cells_as_they_are_shown(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the data", "by", "whom", "and", "when"])
    sheet = book.create_sheet("Data")
    sheet.append(["A title"])
    sheet.append([None, "name", "kw", "share", "clock", "day"])
    sheet.append([None, 17, 1.125, 0.8, time(8, 30), datetime(2026, 7, 3, 8, 30)])
    sheet["D3"].number_format = "0%"
    book.save(tmp_path / "book.dat")
    assert values(tmp_path / "book.dat") == [("17", 1.125)]
    (row,) = read_table(tmp_path / "book.dat", KNOWN).rows
    assert row.number == 3
    assert [row.text(name) for name in ("share", "clock", "day")] == ["80%", "08:30", "2026-07-03 08:30:00"]


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234.5", "", 1234.5),
        ("1.234,5", "", 1234.5),
        ("1\u00a0234,5", "", 1234.5),
        ("1.200", ",", 1200),
        ("1.200", ".", 1.2),
        ("0,125", "", 0.125),
        ("62,5", ".", 62.5),
        ("1.5E+2", "", 150),
        ("５０ kW", "", 50),
        ("50000 W", "", 50),
    ],
)
def test_numbers_as_people_type_them(text, decimal, value):
    assert POWER_KW.parse(text, decimal) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [("1,200", "could be 1.2 or 1200"), ("150000", "looks like watts")]
    + [(text, "must be a number") for text in ("nan", "inf", "-5", "1,2,3", "50 hp", "1e999", "5 0", "1_0")],
)
def test_an_unclear_number_is_refused(text, message):
    assert message in refusal(POWER_KW.parse, text)


def test_only_one_reading_of_a_count_is_whole():
    assert Quantity(0, 10_000, whole=True).parse("1.234") == 1234


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "is empty"),
        ("name,kw\nBonn,62,5\n", "row 2: it has 3 cells under 2 columns"),
        ('name,kw\n"Bonn,50\nKiel,50\n', "row 2: a quote"),
        ("name,kw,kw\nBonn,1,2\n", "two columns called 'kw'"),
        (b"\xd0\xcf\x11\xe0 and more", "Save it as .xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\x01", "not a text file"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, content, message):
    assert message in refusal(values, saved(tmp_path, content))


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    assert "Cannot read" in refusal(values, tmp_path / "absent.csv")
    assert "Cannot read" in refusal(values, tmp_path)


@pytest.mark.parametrize(
    ("limit", "what"), [("MAX_FILE_MB", "MB"), ("MAX_ROWS", "rows"), ("MAX_COLUMNS", "columns")]
)
def test_a_table_over_a_limit_is_refused(tmp_path, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 0 if what == "MB" else 2)
    assert f"{what}. Cut it down" in refusal(values, saved(tmp_path, CLEAN))


def test_an_archive_is_measured_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_MB", 1)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 2_000_000)
    assert "1 MB unpacked" in refusal(values, tmp_path / "big.xlsx")


@pytest.mark.parametrize("depth", [limits.MAX_NESTING + 1, 100_000])
def test_deep_json_is_refused(depth):
    assert "levels of nesting" in refusal(Source("deep.json", b"[" * depth + b"]" * depth).json)


def test_json_lines_are_a_list_and_bad_json_names_its_line():
    assert Source("lines", b'{"a": 1}\n{"a": 2}\n').json() == [{"a": 1}, {"a": 2}]
    assert "line 2" in refusal(Source("cut", b'{"a":\n').json)
