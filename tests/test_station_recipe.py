"""The manual's recipe makes the very files that its figures were measured on."""

import pandas as pd

from benchmarks.stations import MIDWEST_FILE, US_FILE, fast_stations, oldest_in_the_midwest


def read(shared, name):
    return pd.read_csv(shared / "data" / "stations" / name, dtype=str, encoding="utf-8-sig")


def test_the_midwest_file_is_cut_from_the_national_one(shared):
    cut = oldest_in_the_midwest(fast_stations(read(shared, US_FILE)))
    assert cut.reset_index(drop=True).equals(read(shared, MIDWEST_FILE))


def test_only_open_public_fast_stations_in_the_us_are_kept():
    rows = [
        ("10", "public", "E", "2", "US"),
        ("9", "public", "E", "1", "US"),
        ("1", "private", "E", "2", "US"),
        ("2", "public", "P", "2", "US"),
        ("3", "public", "E", None, "US"),
        ("4", "public", "E", "2", "CA"),
    ]
    download = pd.DataFrame(rows, columns=["ID", "Access Code", "Status Code", "EV DC Fast Count", "Country"])
    assert list(fast_stations(download)["ID"]) == ["9", "10"]
