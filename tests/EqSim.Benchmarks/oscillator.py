"""Sweeps Oscillator.mo in a loop over SciPy's solve_ivp. Prints the seconds of a run, and the final x of each."""
import sys
import time

import numpy
from scipy.integrate import solve_ivp

METHOD, RUNS = sys.argv[1], int(sys.argv[2])


def rates(_, state, k):
    x, v = state
    return [v, -k * x - x**3 - 0.3 * v]


started = time.perf_counter()
finals = [solve_ivp(rates, (0, 10), [1, 0], method=METHOD, rtol=1e-6, atol=1e-6, args=(k,)).y[0, -1] for k in numpy.linspace(1, 5, RUNS)]
print((time.perf_counter() - started) / RUNS, *finals)
