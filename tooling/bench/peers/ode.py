"""Usage: ode.py brusselator|van-der-pol end0 end1. Times the loosest tolerance whose error is at most 1e-9."""

import sys

import numpy as np
from scipy.integrate import solve_ivp
from timing import report


def brusselator(t, y):
    u, v = y
    return [1 + u * u * v - 4 * u, 3 * u - u * u * v]


def van_der_pol(t, y):
    x, v = y
    return [v, 1000 * (1 - x * x) * v - x]


rhs, interval, initial, method = {
    "brusselator": (brusselator, (0, 12), [0, 1], "DOP853"),
    "van-der-pol": (van_der_pol, (0, 3000), [2, 0], "Radau"),
}[sys.argv[1]]
exact = np.array(sys.argv[2:4], dtype=float)


def solve(tol):
    return solve_ivp(rhs, interval, initial, method=method, rtol=tol, atol=tol).y[:, -1]


def error_of(end):
    return np.max(np.abs(end - exact))


tol = next(tol for tol in 10 ** np.arange(-7.5, -13, -0.5) if error_of(solve(tol)) <= 1e-9)
report(lambda: solve(tol), error_of)
