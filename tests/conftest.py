import pytest

from tests.support import SHARED


@pytest.fixture(scope="session")
def shared():
    """The shared reference folder beside the project. Its files are read in place, never copied."""
    if not SHARED.is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return SHARED
