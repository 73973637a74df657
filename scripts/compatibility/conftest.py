import os
from pathlib import Path

import pytest

from builds import Build, build_release, released_commits

# A checkout of a release that is already built, to compare with in place of the listed commits.
GIVEN = os.environ.get("MMQ_RELEASED")


@pytest.fixture(
    scope="session", params=[GIVEN] if GIVEN else released_commits(), ids="{:.7}".format
)
def release(request):
    return Build(Path(GIVEN).resolve()) if GIVEN else build_release(request.param)
