"""How often the intervals of calibrated pile coefficients hold the truth, on seeded synthetic tests.

Campaigns are drawn from a pool of tests, so they are not independent of each other.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from threshold_trials import body_test

from flumeloads.pipeline.campaign.coefficients import median, pile_coefficient
from flumeloads.pipeline.synthetic.pile import PileTest

BASE = PileTest(waves=20, breakers=6)
NAMES = ("drag_coefficient", "inertia_coefficient", "curling_factor", "slamming_coefficient")
POOL, CAMPAIGNS = 30, 100


def events_of(seed: int, scatter: float) -> pd.DataFrame:
    """Slams begin anywhere between two samples. Each test's coefficients scatter about the truth."""
    random = np.random.default_rng(seed)
    own = {name: getattr(BASE, name) * random.lognormal(0, scatter) for name in NAMES}
    test = replace(BASE, seed=seed, contact_offset=random.random(), **own)
    return body_test(test).outcome().tables["events"].assign(test=seed)


def main() -> None:
    random, rows = np.random.default_rng(0), []
    for scatter in (0.0, 0.05):
        with ProcessPoolExecutor() as workers:
            pool = list(workers.map(events_of, range(POOL), [scatter] * POOL))
        for size in (3, 5, 8):
            for _ in range(CAMPAIGNS):
                events = pd.concat([pool[place] for place in np.sort(random.choice(POOL, size, replace=False))])
                for name in NAMES:
                    known, truth = events.dropna(subset=name), getattr(BASE, name)
                    plain, fit = median(known, name), pile_coefficient(known, name)
                    held = [100 * (each["low"] <= truth <= each["high"]) for each in (plain, fit)]
                    errors = 100 * (fit["value"] / truth - 1), 50 * (fit["high"] - fit["low"]) / truth
                    rows.append((scatter, size, name, *held, *errors))
    names = ["scatter", "tests", "coefficient", "resampled alone, %", "held, %", "error, %", "half-width, %"]
    print(pd.DataFrame(rows, columns=names).groupby(names[:3], sort=False).mean().round(1).to_string())


if __name__ == "__main__":
    main()
