"""Usage: pde.py PROBLEM. Times the cheapest setting whose relative error is at most 1e-8."""

import sys

import numpy as np
from scipy.integrate import solve_bvp, solve_ivp
from scipy.optimize import brentq
from scipy.sparse import diags
from scipy.special import erf
from timing import report

TARGET = 1e-8
THETA = brentq(lambda theta: theta - np.sqrt(2) * np.cosh(theta / 4), 1, 2, xtol=1e-15)


def front_forcing(x):
    s = x + 1.2
    return np.exp(1 / s) / s**2 * (1 / s**2 + 2 / s - 1e4 * (x + 0.5))


def runge(x):
    return 1 / (1 + 25 * x * x)


def runge_reaction(x, t, u):
    a, b = runge(x), runge(t)
    return u**3 - 50 * t * a * b * b - (3750 * x * x - 50) * a**3 * b - (a * b) ** 3


# The right-hand side, the domain and the solution.
BOUNDARY = {
    "waves": (lambda x, u, v: -400 * u, (0, 1), lambda x: np.sin(20 * x)),
    "bratu": (
        lambda x, u, v: -np.exp(u),
        (0, 1),
        lambda x: -2 * np.log(np.cosh((x - 0.5) * THETA / 2) / np.cosh(THETA / 4)),
    ),
    "front": (
        lambda x, u, v: front_forcing(x) - 1e4 * (x + 0.5) * v,
        (-1, 1),
        lambda x: np.exp(1 / (x + 1.2)) + erf(np.sqrt(5e3) * (x + 0.5)),
    ),
}

# The reaction, its derivative by u, and the solution on the unit square.
PARABOLIC = {
    "nagumo": (
        lambda x, t, u: u * (u - 1 / 3) * (1 - u),
        lambda u: -3 * u * u + 8 / 3 * u - 1 / 3,
        lambda x, t: 0.5 + np.tanh((np.sqrt(2) * x + t / 3) / 4) / 2,
    ),
    "runge": (runge_reaction, lambda u: 3 * u * u, lambda x, t: runge(x) * runge(t)),
    "heat": (lambda x, t, u: 0, lambda u: 0 * u, lambda x, t: np.exp(x + t)),
}


def boundary_value(rhs, domain, exact):
    x = np.linspace(*domain, 11)
    ends = exact(np.array(domain, dtype=float))
    points = np.linspace(*domain, 2001)

    def solve(tol):
        return solve_bvp(
            lambda x, y: np.vstack([y[1], rhs(x, y[0], y[1])]),
            lambda a, b: np.array([a[0], b[0]]) - ends,
            x,
            np.zeros((2, x.size)),
            tol=tol,
            max_nodes=100_000,
        )

    def error_of(solution):
        return np.max(np.abs(solution.sol(points)[0] - exact(points))) / np.max(np.abs(exact(points)))

    tol = next(tol for tol in 10 ** np.arange(-2, -11, -0.5) if error_of(solve(tol)) <= TARGET)
    report(lambda: solve(tol), error_of)


def parabolic(reaction, slope, exact):
    def solve(cells, tol):
        x = np.linspace(0, 1, cells + 1)[1:-1]
        laplacian = diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(x.size, x.size), format="csc") * cells**2

        def rhs(t, u):
            return np.diff(np.concatenate([[exact(0, t)], u, [exact(1, t)]]), 2) * cells**2 + reaction(x, t, u)

        def jacobian(t, u):
            return laplacian + diags(slope(u), format="csc")

        return x, solve_ivp(rhs, (0, 1), exact(x, 0), method="BDF", jac=jacobian, rtol=tol, atol=tol)

    def error_of(result):
        x, solution = result
        truth = exact(x[:, None], solution.t[None, :])
        return np.max(np.abs(solution.y - truth)) / np.max(np.abs(truth))

    # Second order gives the cells that leave the error in space just under the target.
    cells = int(100 * np.sqrt(error_of(solve(100, 1e-11)) / (0.7 * TARGET))) + 1
    tol = next(tol for tol in 10 ** np.arange(-7.5, -13, -0.5) if error_of(solve(cells, tol)) <= TARGET)
    report(lambda: solve(cells, tol), error_of)


name = sys.argv[1]
if name in BOUNDARY:
    boundary_value(*BOUNDARY[name])
else:
    parabolic(*PARABOLIC[name])
