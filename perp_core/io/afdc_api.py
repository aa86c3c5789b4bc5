"""Downloading today's public DC stations from the Alternative Fuels Data Center's API."""

import hashlib
import json
import math
import os
import re
import time
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import requests

from perp_core.files import cache_dir, write_atomic
from perp_core.io import limits
from perp_core.io.stations.afdc import COLUMNS
from perp_core.io.table import alias_keys
from perp_core.io.text import Source, key, tidy
from perp_core.model import InputError, PerpError
from perp_core.model.checks import Checks
from perp_core.network.geometry import Box, distance_km

URL_VARIABLE = "PERP_AFDC_URL"
KEY_VARIABLE = "PERP_AFDC_KEY"

_URL = "https://developer.nlr.gov/api/alt-fuel-stations/v1"
_SIGN_UP = "https://developer.nlr.gov/signup/"
_DEMO_KEY = "DEMO_KEY"
_QUERY = {
    "fuel_type": "ELEC",
    "ev_charging_level": "dc_fast",
    "status": "E",
    "access": "public",
    "country": "all",
    "include_ev_charging_units": "true",
    "limit": "all",
}
_COVERED = Box(17, -180, 72, -52)
_MAX_RADIUS_MILES = 500
_KM_PER_MILE = 1.609344
_MAX_PAGES = 200
_TIMEOUTS_S = (10, 120)
_FRESH_S = 24 * 3600
_FIELDS = alias_keys(COLUMNS)

_Record = dict[str, Any]


class FetchError(PerpError):
    """The download failed: no connection, a refused key, the rate limit, or a bad answer."""


def fetch_stations(box: Sequence[float], *, api_key: str | None = None, refresh: bool = False) -> Path:
    """The file of the stations in (south, west, north, east), for `read_stations`. A download lasts a day.

    The key is `api_key`, else the variable PERP_AFDC_KEY, else DEMO_KEY. It goes only into a header.
    """
    area = _checked(box)
    url = (os.environ.get(URL_VARIABLE) or _URL).rstrip("/").removesuffix(".json")
    name = hashlib.sha256(repr((url, tuple(area), _QUERY)).encode()).hexdigest()[:16]
    path = cache_dir("afdc") / f"afdc-{name}.json"
    if not refresh and path.is_file() and 0 <= time.time() - path.stat().st_mtime < _FRESH_S:
        return path
    secret = (api_key or os.environ.get(KEY_VARIABLE) or "").strip() or _DEMO_KEY
    if not re.fullmatch(r"[!-~]+", secret):
        raise InputError("The API key has spaces or special characters in it. Copy it again.")
    try:
        records = [record for record in _download(url, area, secret) if _inside(record, area)]
    except FetchError as error:
        earlier = f" An earlier download of this region is at {path}." if path.is_file() else ""
        raise FetchError(f"{error}{earlier}") from None
    if not records:
        raise FetchError("The AFDC lists no public DC station in this region. Choose a larger one.")
    kept = [{field: value for field, value in record.items() if key(field) in _FIELDS} for record in records]
    write_atomic(path, json.dumps({"downloaded": date.today().isoformat(), "fuel_stations": kept}))
    return path


def _checked(box: Sequence[float]) -> Box:
    area = Box(*map(float, box))
    with Checks("Region") as check:
        check.coordinates(area.south, area.west)
        check.coordinates(area.north, area.east)
        check.require(area.south < area.north and area.west < area.east, "give it as south,west,north,east.")
    if area.north < _COVERED.south or area.south > _COVERED.north or area.west > _COVERED.east:
        raise InputError(
            "The AFDC covers only the US and Canada. For this region, load a file from Open Charge Map, "
            "OpenStreetMap or a national register."
        )
    return area


def _inside(record: _Record, area: Box) -> bool:
    lat, lon = record.get("latitude"), record.get("longitude")
    if not isinstance(lat, int | float) or not isinstance(lon, int | float):
        return False
    return bool(area.holds((lon, lat)))


def _search(url: str, area: Box) -> tuple[str, dict[str, str]]:
    """The API takes no box: ask for the circle around it, or for everything where that is too wide."""
    lat, lon = (area.south + area.north) / 2, (area.west + area.east) / 2
    corners = [(area.west, area.south), (area.west, area.north)]
    miles = math.ceil(distance_km(corners, (lon, lat)).max() / _KM_PER_MILE * 1.01)
    if miles > _MAX_RADIUS_MILES:
        return f"{url}.json", _QUERY
    return f"{url}/nearest.json", _QUERY | {
        "latitude": f"{lat:.5f}",
        "longitude": f"{lon:.5f}",
        "radius": str(miles),
    }


def _download(url: str, area: Box, secret: str) -> list[_Record]:
    """One request is enough, unless the server holds some stations back; then page on from there."""
    address, query = _search(url, area)
    found: dict[str, _Record] = {}
    offset = 0
    for _ in range(_MAX_PAGES):
        page, total = _page(address, query | ({"offset": str(offset)} if offset else {}), secret)
        before = len(found)
        found |= {str(record.get("id")): record for record in page}
        offset += len(page)
        if len(found) >= total or (offset >= total and len(found) > before):
            return list(found.values())
        if len(found) == before:
            break
    raise FetchError(
        f"The AFDC sent only {len(found):,} of {total:,} stations. Try again, or a smaller region."
    )


def _page(address: str, query: dict[str, str], secret: str) -> tuple[list[_Record], int]:
    status, body = _get(address, query, secret)
    try:
        answer = Source("The answer", body).json()
    except InputError:
        answer = None
    answer = answer if isinstance(answer, dict) else {}
    if status != requests.codes.ok:
        raise FetchError(_refusal(status, answer, secret))
    page, total = answer.get("fuel_stations"), answer.get("total_results")
    if not isinstance(page, list) or not isinstance(total, int) or not all(isinstance(r, dict) for r in page):
        raise FetchError(
            "The AFDC's answer is not a list of stations. A proxy or a login page may be in the way."
        )
    return page, total


def _get(address: str, query: dict[str, str], secret: str) -> tuple[int, bytes]:
    body = bytearray()
    try:
        # A redirect would carry the key to another host, so none is followed.
        with requests.get(
            address,
            query,
            headers={"X-Api-Key": secret},
            timeout=_TIMEOUTS_S,
            allow_redirects=False,
            stream=True,
        ) as response:
            for chunk in response.iter_content(limits.MB):
                body += chunk
                limits.check_limit("The download", len(body) / limits.MB, limits.MAX_FILE_MB, "MB")
            return response.status_code, bytes(body)
    except requests.RequestException as error:
        if isinstance(error, ValueError):
            raise FetchError(f"{URL_VARIABLE} is not a web address. Correct or unset it.") from None
        raise FetchError(
            "Cannot reach the AFDC: you seem to be offline, or the service is down. "
            "Try again later, or load a station file."
        ) from None


def _refusal(status: int, answer: _Record, secret: str) -> str:
    own_key = f"Get a free key at {_SIGN_UP} and pass it with --api-key or {KEY_VARIABLE}."
    if status == requests.codes.too_many_requests:
        remedy = f" {_DEMO_KEY} allows only a few requests. {own_key}" if secret == _DEMO_KEY else ""
        return f"The AFDC's rate limit is used up. Try again in an hour.{remedy}"
    error = answer.get("error")
    said = error.get("code") if isinstance(error, dict) else answer.get("errors")
    detail = tidy(said).replace(secret, "the key")[:200]
    cause = f"HTTP {status}, {detail}" if detail else f"HTTP {status}"
    if status in (requests.codes.unauthorized, requests.codes.forbidden):
        return f"The AFDC refused the API key ({cause}). {own_key}"
    if status // 100 == 3 or status in (requests.codes.not_found, requests.codes.gone):
        return f"The AFDC's API has moved ({cause}). Upgrade PERP, or set {URL_VARIABLE} to its new address."
    return f"The AFDC could not answer ({cause}). Try again later, or load a station file."
