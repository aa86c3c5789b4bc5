import pytest

from perp_core.io.stations import read_stations


@pytest.mark.parametrize(
    ("name", "format_name", "stations", "ports", "skipped"),
    [
        ("afdc_midwest_792.csv", "AFDC stations", 792, 3134, 0),
        ("afdc_midwest_2026.csv", "AFDC stations", 1209, 4920, 0),
        ("afdc_us_2026.csv", "AFDC stations", 14488, 69356, 0),
        ("afdc_export_2023.csv", "AFDC stations", 1168, 5425, 0),
        ("afdc_ports_georgia_2026.csv", "AFDC ports", 31, 159, 321),
        ("afdc_api_features_florida.json", "AFDC stations", 34, 204, 243),
        ("ocm_austin.json", "Open Charge Map", 7, 21, 136),
        ("ocm_compact.json", "Open Charge Map", 0, 0, 4),
        ("ocpi_spec_location.json", "OCPI Locations", 0, 0, 1),
        ("ocpi_feed_ludwigsburg.json", "OCPI Locations", 4, 10, 25),
        ("osm_germany.geojson", "OpenStreetMap", 3, 3, 79),
        ("bnetza_berlin.csv", "Bundesnetzagentur register", 106, 176, 896),
        ("bnetza_title_rows.xlsx", "Bundesnetzagentur register", 23, 39, 85),
    ],
)
def test_every_entry_is_kept_or_counted(shared, name, format_name, stations, ports, skipped):
    file = read_stations(shared / "data/stations" / name)
    assert (file.format, len(file.stations), file.ports) == (format_name, stations, ports)
    assert sum(file.skipped.values()) == skipped


def test_power_is_estimated_only_where_the_file_has_none(shared):
    midwest = read_stations(shared / "data/stations/afdc_midwest_792.csv").stations
    powers = [station.power_kw for station in midwest if station.power_estimated]
    assert (len(powers), powers.count(120), powers.count(250), powers.count(350)) == (792, 473, 156, 96)
    georgia = read_stations(shared / "data/stations/afdc_ports_georgia_2026.csv").stations
    assert not any(station.power_estimated for station in georgia)
