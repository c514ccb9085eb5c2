import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def trial() -> pd.DataFrame:
    """A balanced design, on which the coefficients are those of least squares."""
    random = np.random.default_rng(1)
    data = pd.DataFrame({"g": np.repeat(np.arange(12), 18), "x": np.tile(random.normal(size=18), 12)})
    data["f"] = pd.Categorical.from_codes(np.arange(216) % 3, ["low", "NA", " 01"])
    shared = random.normal(size=12)[data.g]
    data["y"] = 1 + data.x + data.f.cat.codes / 3 + shared + random.normal(size=216)
    data["count"] = random.poisson(np.exp(1 + 0.3 * data.x + 0.4 * shared + 0.4 * random.normal(size=12)[data.g]))
    data.index = pd.Index([f"row {row}" for row in range(216)])
    return data
