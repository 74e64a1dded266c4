"""Usage: lyapunov.py paper|joint time. Three exponents of the quadratic renewal equation at gamma = 4, on 20 nodes.

paper: the trajectory first, then discrete QR on the linearised equation, at the published tolerances.
joint: trajectory and columns together, with no Jacobian formed, at a tolerance as loose as brq's.
"""

import sys

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import BarycentricInterpolator
from timing import report

GAMMA, NODES, COUNT = 4, 20, 3
variant, time = sys.argv[1], int(sys.argv[2])

theta = 1.5 * (np.cos(np.pi * np.arange(NODES + 1) / NODES) - 1)
basis = BarycentricInterpolator(theta, np.eye(NODES + 1))
full = basis.derivative(theta)
shift = np.ascontiguousarray(full[1:, 1:])
points, weights = np.polynomial.legendre.leggauss(NODES)
sampling = basis(points - 2) @ full[:, 1:]
weights = weights * GAMMA / 2
start = np.linalg.solve(shift, np.full(NODES, 0.2))


def rhs(t, u):
    x = sampling @ u
    return shift @ u - weights @ (x * (1 - x))


def first_frame():
    return np.linalg.qr(np.random.default_rng(0).standard_normal((NODES, COUNT)))[0]


def paper():
    orbit = solve_ivp(rhs, (0, time), start, rtol=1e-6, atol=1e-7, dense_output=True).sol

    def tangent(t, z):
        jacobian = shift - (weights * (1 - 2 * (sampling @ orbit(t)))) @ sampling
        return (jacobian @ z.reshape(NODES, COUNT)).ravel()

    frame, sums = first_frame(), np.zeros(COUNT)
    for t in range(time):
        end = solve_ivp(tangent, (t, t + 1), frame.ravel(), rtol=1e-6, atol=1e-6).y[:, -1]
        frame, r = np.linalg.qr(end.reshape(NODES, COUNT))
        sums += np.log(np.abs(np.diag(r)))
    return sums / time


def joint():
    def both(t, flat):
        u = flat.reshape(NODES, COUNT + 1)
        samples = sampling @ u
        x = samples[:, 0]
        forcing = (weights * (1 - 2 * x)) @ samples
        forcing[0] = weights @ (x * (1 - x))
        return (shift @ u - forcing).ravel()

    u, sums = np.column_stack([start, first_frame()]), np.zeros(COUNT)
    for t in range(0, time, 2):
        u = solve_ivp(both, (t, t + 2), u.ravel(), rtol=1e-4, atol=1e-4).y[:, -1].reshape(NODES, -1)
        u[:, 1:], r = np.linalg.qr(u[:, 1:])
        sums += np.log(np.abs(np.diag(r)))
    return sums / time


report({"paper": paper, "joint": joint}[variant], lambda found: np.max(np.abs(found[:2] - [0, -0.4997617935])))
