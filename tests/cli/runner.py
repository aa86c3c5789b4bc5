import json

from typer.testing import CliRunner

from perp_core.cli import build_app


def perp(command, *arguments):
    """Run a command in this process. An exception other than an exit fails the test."""
    return CliRunner().invoke(build_app((command,)), [command, *map(str, arguments)], catch_exceptions=False)


def perp_json(command, *arguments):
    result = perp(command, *arguments, "--json")
    assert result.exit_code in (0, 1), result.stderr
    return json.loads(result.stdout)
