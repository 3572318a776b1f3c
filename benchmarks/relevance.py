"""How the time of `relevance_fdr` grows with the cases. Run: python -m benchmarks.relevance"""

import sys
import time

import numpy as np

import setfdr

SIZES = (100_000, 1_000_000)
GREATEST_RATIO = 15
REPEATS = 3


def seconds(n_cases: int, focal: int | None) -> float:
    """The least processor time of a few runs, on a covariate with no ties."""
    generator = np.random.default_rng(0)
    x = generator.uniform(0, 100, n_cases)
    z = generator.normal(3.0 * (generator.random(n_cases) < x / 1000))
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        setfdr.relevance_fdr(z, x, 10.0, focal=focal)
        times.append(time.process_time() - start)
    return min(times)


def main() -> int:
    ratios = []
    for name, focal in (("all cases", None), ("one case", 0)):
        small, large = (seconds(size, focal) for size in SIZES)
        ratios.append(large / small)
        print(
            f"{name}: {small:.2f} s for {SIZES[0]:,}, {large:.2f} s for {SIZES[1]:,}: "
            f"{ratios[-1]:.1f} times (at most {GREATEST_RATIO})"
        )
    return int(max(ratios) > GREATEST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
