import csv
import re

import pytest

from tests.dashboard.browser import go_to, sentence, upload
from tests.dashboard.map_helpers import map_frame


def california(stations, folder):
    with (stations / "afdc_us_2026.csv").open(encoding="utf-8-sig", newline="") as whole:
        header, *rows = csv.reader(whole)
    with (folder / "california.csv").open("w", encoding="utf-8", newline="") as cut:
        csv.writer(cut).writerows([header, *(row for row in rows if row[header.index("State")] == "CA")])
    return folder / "california.csv"


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("afdc_midwest_792.csv", r"792 stations with 3,134 ports"),
        ("bnetza_berlin.csv", r"Bundesnetzagentur"),
        ("california", r"\d,\d{3} stations with"),
    ],
)
def test_an_upload_reaches_a_planned_trip(open_page, shared, tmp_path, name, read):
    stations = shared / "data" / "stations"
    page = open_page("data", vehicles=30)
    upload(page, "stations", california(stations, tmp_path) if name == "california" else stations / name)
    assert "generated" not in sentence(page)
    assert re.search(read, page.get_by_test_id("stMain").inner_text())

    go_to(page, "Trip")
    map_frame(page, "trip_map")
    assert " takes " in sentence(page)
    assert "generated" not in page.get_by_test_id("stMain").inner_text()
