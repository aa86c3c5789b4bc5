"""Set PERP up in .venv, then do one task: `python make.py run`, `test`, `lint`, `bench` or `setup`.

Further arguments go to the task. The Makefile only calls this file, so Windows needs no `make`. It must start
on a Python that is too old for PERP, in order to say so.
"""

import hashlib
import os
import platform
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
READY = VENV / ".ready"
UV = "uv==0.13.15"
PIP_INSTALL = ("python", "-m", "pip", "install", "--quiet")

TASKS = {
    "run": ["python -m perp_core app"],
    "test": ["python -m pytest -n 2 --dist loadgroup"],
    "lint": ["ruff check .", "ruff format --check .", "mypy", "lint-imports"],
    "bench": ["python -m benchmarks"],
    "setup": [],
}
SUPPORTED = (
    "PERP needs 64-bit Python 3.11 to 3.15 (3.13 at most on an Intel Mac), "
    "on Linux with glibc 2.28 or later, Windows for x64, or macOS 14 or later."
)


def obstacle(version: "tuple[int, ...]", system: str, machine: str) -> str:
    """Why this Python cannot run PERP, or nothing. `system` is as `sysconfig.get_platform` names it."""
    if version < (3, 11):
        return (
            f"This is Python {version[0]}.{version[1]}, which is too old. "
            "Choose a later one, as in `make run PYTHON=python3.13` or `py -3.13 make.py run`."
        )
    if system.startswith("macosx") and machine == "x86_64" and version >= (3, 14):
        return "Numba is not built for this Python on Intel Macs. Try `make run PYTHON=python3.13`."
    if system in ("win32", "win-arm64"):
        return "Not all of PERP's packages are built for this Python. Install the one for 64-bit x64 Windows."
    return ""


def set_up() -> None:
    """Install the pinned packages and PERP itself, unless that was done for these very pins."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(pins).hexdigest().encode()
    if READY.is_file() and READY.read_bytes() == digest:
        return
    reason = obstacle(sys.version_info[:2], sysconfig.get_platform(), platform.machine())
    if reason:
        sys.exit(f"{reason}\n{SUPPORTED}")
    print("Installing PERP's packages into .venv.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    if not (install_with_uv() or install(*PIP_INSTALL)):
        sys.exit(
            "The packages could not be installed. Either the package index is out of reach, or one of them "
            f"is not built for Python {platform.python_version()} on {platform.platform()}.\n"
            f"{SUPPORTED} Delete .venv before you try another Python."
        )
    READY.write_bytes(digest)


def install_with_uv() -> bool:
    """Whether uv did it. It is several times as quick as pip, but knows nothing of an index set for pip."""
    settings = subprocess.run([TOOLS / "python", "-m", "pip", "config", "list"], capture_output=True).stdout
    if b".index-url=" in settings or b".no-index=" in settings:
        return False
    # Python keeps the bytecode of what it imports, so compiling every module pays only where that is off.
    bytecode = ["--compile-bytecode"] * sys.dont_write_bytecode
    has_uv = call(*PIP_INSTALL, "--only-binary=:all:", UV) == 0
    return has_uv and install("uv", "pip", "install", "--quiet", "--python", str(VENV), *bytecode)


def install(*installer: str) -> bool:
    """Whether this command installed the pinned packages, and then PERP."""
    return call(*installer, "-r", "requirements.txt") == 0 and call(*installer, "--no-deps", "-e", ".") == 0


def call(tool: str, *arguments: str) -> int:
    """Run a program of .venv, and give its exit status."""
    with subprocess.Popen([TOOLS / tool, *arguments], cwd=ROOT) as child:
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        try:
            return child.wait()
        except KeyboardInterrupt:  # Ctrl-C reaches the program too, which is left to end by itself.
            sys.exit(child.wait())


def main(task: str = "", *arguments: str) -> None:
    """Do a task, and stop at the first of its commands that fails."""
    if task not in TASKS:
        sys.exit(f"Name a task, as in `python make.py run`. The tasks are {', '.join(TASKS)}.")
    set_up()
    if task == "test":
        os.environ["PYTHONUTF8"] = "1"  # Tests read and write UTF-8, which is not the default on Windows.
    for command in TASKS[task]:
        status = call(*command.split(), *arguments)
        if status:
            sys.exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
