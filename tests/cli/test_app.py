import socket

from tests.cli.runner import perp


def test_a_taken_port_gets_a_clear_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = perp("app", "--port", port, "--no-browser")
    assert result.exit_code == 2
    assert f"Port {port} is taken" in result.stderr
