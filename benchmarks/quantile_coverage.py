"""How often the fit's 95 % intervals hold the true quantile, on seeded synthetic samples of known parameters.

Usage: python benchmarks/quantile_coverage.py [TRIALS]
"""

import sys

import numpy as np

from flumeloads.pipeline.statistics.weibull import POOR_FIT, fit_weibull

PROBABILITIES = np.array([0.5, 0.9, 0.99, 0.996])
BETA, GAMMA = 0.5, 2.0


def row(alpha: float, count: int, trials: int) -> str:
    random = np.random.default_rng([count, round(10 * alpha)])
    truth = np.exp(BETA + (-np.log1p(-PROBABILITIES)) ** (1 / alpha) / GAMMA)
    held, called_poor = np.zeros(truth.size), 0
    for _ in range(trials):
        values = np.exp(BETA + random.weibull(alpha, count) / GAMMA)
        fit = fit_weibull(values, probabilities=PROBABILITIES.tolist(), storm_waves=())
        held += [q.low <= true <= (q.high or np.inf) for q, true in zip(fit.quantiles, truth, strict=True)]
        called_poor += fit.goodness_of_fit.anderson_darling > POOR_FIT
    return f"| {alpha:g} | {count} | " + " | ".join(f"{100 * n / trials:.1f}" for n in (*held, called_poor)) + " |"


def main(trials: int) -> None:
    print(f"Per cent of {trials} trials in which the interval holds the true quantile, or the fit is called poor.\n")
    print("| α | values | " + " | ".join(f"{p:g}" for p in PROBABILITIES) + " | called poor |")
    print("|---" * (PROBABILITIES.size + 3) + "|")
    for alpha in (0.7, 1.2, 2.5, 5.0):
        for count in (30, 100, 1000):
            print(row(alpha, count, trials), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
