"""A stand-in for the AFDC's API on a loopback port."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit


def record(number, lat=41.5, lon=-85.0):
    return {
        "id": number,
        "station_name": f"Site {number}",
        "latitude": lat,
        "longitude": lon,
        "status_code": "E",
        "access_code": "public",
        "ev_dc_fast_num": 2,
        "ev_network": "Tesla",
        "ev_connector_types": ["TESLA"],
    }


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        server.requests.append((url.path, query, self.headers["X-Api-Key"]))
        page = server.records[int(query.get("offset", 0)) :][: server.page_size]
        status, answer = server.answer or (200, {"total_results": len(server.records), "fuel_stations": page})
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write((answer if isinstance(answer, str) else json.dumps(answer)).encode())

    def log_message(self, *_):
        pass


@contextmanager
def afdc_server(monkeypatch, cache):
    """Serve `records` by `page_size`, or a fixed (status, body) `answer`. Calls go in `requests`."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.records, server.page_size = [record(1), record(2), record(3, lat=44)], None
        server.answer, server.requests = None, []
        monkeypatch.setenv("PERP_AFDC_URL", f"http://127.0.0.1:{server.server_port}/v1")
        monkeypatch.setenv("PERP_CACHE_DIR", str(cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("PERP_AFDC_KEY", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
