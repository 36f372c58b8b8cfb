import math
import random
from collections import defaultdict

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    """Of a test that is marked `sampled`, all cases are slow but a seeded fifth."""
    cases_by_test = defaultdict(list)
    for item in items:
        if item.get_closest_marker("sampled"):
            cases_by_test[item.function].append(item)
    for cases in cases_by_test.values():
        quick = random.Random(0).sample(cases, math.ceil(len(cases) / 5))
        for case in cases:
            if case not in quick:
                case.add_marker("slow")
