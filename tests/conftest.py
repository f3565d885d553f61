import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from wigglewell.physics.epm import compute_bands
from wigglewell.physics.strain import Strain

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def bands():
    return compute_bands(Strain())
