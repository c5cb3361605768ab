"""Score cars on three criteria with a Sugeno integral, from a file and from an array."""

import sys
from pathlib import Path

import numpy as np

from lattices import read_measure, score_table, sugeno_integral

here = Path(__file__).parent
measure = read_measure(here / "cars_measure.csv")
score_table(measure, here / "cars.csv").write_csv(sys.stdout)

cars = np.random.default_rng(0).random((100_000, len(measure.criteria)))
print(f"{(sugeno_integral(measure, cars) >= 0.7).mean():.0%} of random cars score 0.7 or more")
