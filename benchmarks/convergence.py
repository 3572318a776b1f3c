"""How fdr_A under separate nulls nears the truth. Run: python -m benchmarks.convergence"""

import numpy as np
from scipy import stats

import setfdr
from tests.known_mixture import GRID, separate_nulls, true_separate

RUNS_BY_SIZE = {5000: 40, 50_000: 20, 500_000: 10, 5_000_000: 4}


def main() -> None:
    truth = true_separate(stats.norm.pdf)
    for n_cases, n_runs in RUNS_BY_SIZE.items():
        for basis in ("cubic", "spline"):
            errors = [
                setfdr.class_fdr(
                    *separate_nulls(n_cases, seed), class_null="separate", basis=basis
                )(GRID)
                - truth
                for seed in range(n_runs)
            ]
            rms = np.sqrt(np.mean(np.square(errors)))
            print(f"{n_cases:>9,} cases, {n_runs} runs, {basis}: rms error {rms:.3f}")


if __name__ == "__main__":
    main()
