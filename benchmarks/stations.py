"""Cut the station files behind the manual's figures from a download of the Alternative Fuels Data Center.

python -m benchmarks.stations DOWNLOAD.csv FOLDER
"""

import argparse
from pathlib import Path

import pandas as pd

from perp_core.files import write_atomic
from perp_core.network.region import MIDWEST

MIDWEST_FILE, US_FILE = "afdc_midwest_792.csv", "afdc_us_2026.csv"
PAPER_STATIONS = 792
"""The paper's count. Its own list is not public, so the oldest stations of its area stand in."""

_NEEDED = (
    "ID",
    "Latitude",
    "Longitude",
    "Access Code",
    "Status Code",
    "Open Date",
    "EV DC Fast Count",
    "Country",
)


def fast_stations(download: pd.DataFrame) -> pd.DataFrame:
    """The open, public US stations with a fast charger, in the order of their ids."""
    has_ports = pd.to_numeric(download["EV DC Fast Count"], errors="coerce") > 0
    is_open = download["Access Code"].eq("public") & download["Status Code"].eq("E")
    return download[has_ports & is_open & download["Country"].eq("US")].sort_values("ID", key=pd.to_numeric)


def oldest_in_the_midwest(stations: pd.DataFrame) -> pd.DataFrame:
    """The first 792 to open in the paper's area. A station with no date counts as the newest."""
    inside = stations[MIDWEST.holds(stations[["Longitude", "Latitude"]].to_numpy(float))]
    oldest = inside.sort_values("Open Date", kind="stable", key=pd.to_datetime).head(PAPER_STATIONS)
    return inside[inside.index.isin(oldest.index)]


def main() -> None:
    """Write both files."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("download", type=Path, help="the CSV of stations from afdc.energy.gov/data_download")
    parser.add_argument("folder", type=Path, help=f"where {MIDWEST_FILE} and {US_FILE} go")
    options = parser.parse_args()
    try:
        download = pd.read_csv(options.download, dtype=str, encoding="utf-8-sig")
        if missing := [name for name in _NEEDED if name not in download]:
            parser.error(f"the file has no column '{missing[0]}': download the list of stations as CSV")
        everywhere = fast_stations(download)
        files = {US_FILE: everywhere, MIDWEST_FILE: oldest_in_the_midwest(everywhere)}
        options.folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        parser.error(f"{str(error).strip()}. Give an unchanged CSV download, and a folder to write to")
    for name, stations in files.items():
        write_atomic(options.folder / name, stations.to_csv(index=False).encode())
        print(f"{options.folder / name}: {len(stations):,} stations")


if __name__ == "__main__":
    main()
