import csv
import re

from tests.dashboard.browser import go_to, sentence, upload
from tests.dashboard.map_helpers import map_frame


def california(stations, folder):
    with (stations / "afdc_us_2026.csv").open(encoding="utf-8-sig", newline="") as whole:
        header, *rows = csv.reader(whole)
    with (folder / "california.csv").open("w", encoding="utf-8", newline="") as cut:
        csv.writer(cut).writerows([header, *(row for row in rows if row[header.index("State")] == "CA")])
    return folder / "california.csv"


def test_each_upload_reaches_a_planned_trip(open_page, shared, tmp_path):
    stations, page, trips = shared / "data" / "stations", open_page("data", vehicles=20), set()
    for path, read in (
        (stations / "afdc_midwest_792.csv", r"792 stations with 3,134 ports"),
        (stations / "bnetza_berlin.csv", r"Bundesnetzagentur"),
        (california(stations, tmp_path), r"\d,\d{3} stations with"),
    ):
        go_to(page, "Data")
        upload(page, "stations", path)
        assert re.search(read, page.get_by_test_id("stMain").inner_text())

        go_to(page, "Trip")
        map_frame(page, "trip_map")
        assert " takes " in sentence(page)
        assert "generated" not in page.get_by_test_id("stMain").inner_text()
        assert not page.get_by_test_id("stAlert").count()
        trips.add(sentence(page).split(" to ")[0])
    assert len(trips) == 3
