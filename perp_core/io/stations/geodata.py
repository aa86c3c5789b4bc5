"""GeoPackages, shapefiles and projected coordinates, read with GeoPandas into plain records."""

import warnings
from collections.abc import Container
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import geopandas
import pyogrio
import pyproj

from perp_core.io import limits
from perp_core.io.stations.records import GEOMETRY_LAT, GEOMETRY_LON, Record
from perp_core.io.text import Source, key, shown
from perp_core.model import InputError

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def read_geopackage(source: Source, known: Container[str]) -> list[Record]:
    """The records of the layer that looks most like stations."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "stations.gpkg"
        file.write_bytes(source.data)
        return read_layers(source, [file], known)


def read_zipped_shapefile(source: Source, known: Container[str]) -> list[Record]:
    """As `read_geopackage`. Only a shapefile's own parts are unpacked, and never into subfolders."""
    with TemporaryDirectory() as folder, source.archive() as archive:
        for member in archive.namelist():
            name = PurePosixPath(member.lower())
            if name.suffix in _SHAPEFILE_PARTS and not name.name.startswith("."):
                (Path(folder) / f"{key(name.stem)[:50]}_{name.suffix}").write_bytes(archive.read(member))
        return read_layers(source, sorted(Path(folder).glob("*.shp")), known)


def read_layers(source: Source, files: list[Path], known: Container[str]) -> list[Record]:
    """The records of the best layer in some files: points first, then the most known columns."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on files that it reads all the same
            layers = [
                (file, pyogrio.read_info(file, layer=name))
                for file in files
                for name, _ in pyogrio.list_layers(file)
            ]
            file, info = max(layers, key=lambda layer: _likeness(layer[1], known))
            limits.check_limit(source.name, info["features"], limits.MAX_ROWS, "features")
            frame = geopandas.read_file(file, layer=info["layer_name"], encoding=source.encoding)
            if len(layers) > 1:
                source.notes.append(
                    f"Of {len(layers)} layers, {shown(info['layer_name'].rstrip('_'))} was read."
                )
            return _records(source, frame)
    except InputError:
        raise
    except (RuntimeError, ValueError, LookupError) as error:
        raise InputError(
            f"{source.name} cannot be read as a map layer. Export it again; a shapefile needs its .shp, "
            ".shx, .dbf and .prj files together in one zip."
        ) from error


def _likeness(info: dict[str, Any], known: Container[str]) -> tuple[bool, int]:
    return "Point" in (info["geometry_type"] or ""), sum(key(name) in known for name in info["fields"])


def _records(source: Source, frame: Any) -> list[Record]:
    if isinstance(frame, geopandas.GeoDataFrame):
        points = frame.geometry.centroid
        if frame.crs:
            points = points.to_crs(4326)
        else:
            source.notes.append("The layer names no coordinate system, so it was read as degrees (WGS 84).")
        position = {GEOMETRY_LAT: points.y.round(7), GEOMETRY_LON: points.x.round(7)}
        frame = frame.drop(columns=frame.geometry.name).assign(**position)
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def unproject(name: str, records: list[Record], crs: str) -> None:
    """Turn the records' points from a coordinate system into degrees."""
    try:
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        for record in records:
            if GEOMETRY_LAT in record:
                lon, lat = transformer.transform(float(record[GEOMETRY_LON]), float(record[GEOMETRY_LAT]))
                record[GEOMETRY_LAT], record[GEOMETRY_LON] = round(lat, 7), round(lon, 7)
    except (RuntimeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} cannot be converted from the coordinate system {shown(crs)}. Export it as WGS 84."
        ) from error
