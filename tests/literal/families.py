"""The four boundary families, with both ends of each axis and direct sums.

A family's map is F = half · T + (i/2) minus_half · T M⁻¹S + history. `histories` gives the next
level's history on each pair of edges, times that edge's mass matrix. `record` takes the new field.
"""

import numpy as np
from scipy.sparse.linalg import splu
from scipy.special import binom

OMEGA = np.exp(0.25j * np.pi)


def pade(order, scale):
    eta2 = np.tan(np.arange(1, order + 1) * np.pi / (2 * order + 1)) ** 2
    b = 2 * eta2 * (1 + eta2) / (2 * order + 1)
    return (2 * order + 1) * scale**0.5, b * scale**1.5, eta2 * scale


def weights(scheme, power, count):
    k = np.arange(count)
    series = binom(power, k) * (-1.0) ** k
    if scheme == "BDF2":
        return np.convolve(series, series * (1 / 3) ** k)[:count]
    if scheme == "TR":
        return np.convolve(series, binom(-power, k))[:count]
    return series


class Family:
    minus_half = corner = 0

    def __init__(self, axes, scheme, rho, nt, approximant, field):
        self.axes, self.along, self.scheme, self.rho = axes, axes[::-1], scheme, rho
        self.b0, self.b, self.eta2 = approximant
        self.traces = self.traces_of(field)
        self.prepare(nt, field)

    @staticmethod
    def traces_of(field):
        return [field[:2], field.T[:2]]

    def edge_term(self, d, half, minus_half=None):
        term = half @ self.along[d].mass
        return term if minus_half is None else term + 0.5j * minus_half @ self.along[d].stiffness

    def instant(self, d, trace):
        return self.edge_term(d, self.half * trace, self.minus_half * trace)

    def line_solvers(self):
        return [
            splu((self.rho * a.mass + 1j * a.stiffness + OMEGA * self.half * a.boundary).tocsc())
            for a in self.axes
        ]

    def line_stage(self, axis, lines, history):
        """The 1D scheme's stage for each row of `lines`."""
        a = self.axes[axis]
        return self.lines[axis].solve((self.rho * lines @ a.mass - OMEGA * history @ a.ends).T).T


class HighFrequencyCQ(Family):
    corner = 0.75

    def prepare(self, nt, field):
        self.w = [self.rho**power * weights(self.scheme, power, nt) for power in (0.5, -0.5)]
        self.half, self.minus_half = self.w[0][0], self.w[1][0]
        self.past = [np.zeros((nt, *trace.shape), complex) for trace in self.traces]
        self.level, self.first = 0, [0, 0]

    def histories(self):
        j = self.level
        return [
            self.edge_term(d, *(np.tensordot(w[j:0:-1], past[1 : j + 1], 1) for w in self.w))
            for d, past in enumerate(self.past)
        ]

    def record(self, field):
        self.level += 1
        for past, trace in zip(self.past, self.traces_of(field), strict=True):
            past[self.level] = trace


class HighFrequencyCP(Family):
    corner = 0.75

    def prepare(self, nt, field):
        self.d = np.r_[self.b0 - (self.b / self.eta2).sum(), self.b / self.eta2]
        self.b, self.g = np.r_[0, self.b], 1 / (1 + np.r_[0, self.eta2] / self.rho)
        self.half, self.minus_half = (
            self.b0 - self.b @ self.g / self.rho,
            self.d @ self.g / self.rho,
        )
        self.phi = self.older = [np.zeros((len(self.b), *t.shape), complex) for t in self.traces]
        self.first = [self.edge_term(d, self.b0 * t) for d, t in enumerate(self.traces)]

    def carried(self, d):
        g, phi = self.g[:, None, None], self.phi[d]
        if self.scheme == "TR":
            return (2 * g - 1) * phi + g * self.traces[d] / self.rho
        return g * (phi if self.scheme == "BDF1" else (4 * phi - self.older[d]) / 3)

    def histories(self):
        return [
            self.edge_term(d, *np.tensordot([-self.b, self.d], self.carried(d), 1)) for d in (0, 1)
        ]

    def record(self, field):
        new = self.traces_of(field)
        phi = [self.carried(d) + self.g[:, None, None] * new[d] / self.rho for d in (0, 1)]
        self.older, self.phi, self.traces = self.phi, phi, new


class ExactNP(Family):
    """Edge data are indexed [pole, end, along], and corner data [pole₁, end₁, pole₂, end₂]."""

    def prepare(self, nt, field):
        self.g = 1 / (1 + self.eta2 / self.rho)
        self.half = self.b0 - self.b @ self.g / self.rho
        self.lines = self.line_solvers()
        self.edges = [np.zeros((len(self.b), *trace.shape), complex) for trace in self.traces]
        self.corners = np.zeros((len(self.b), 2, len(self.b), 2), complex)
        self.first = [self.edge_term(d, self.b0 * t) for d, t in enumerate(self.traces)]

    def carry(self, axis, u, phi):
        history = -np.einsum("k,...ke->...e", self.b * self.g, phi)
        v = self.line_stage(axis, u.reshape(-1, u.shape[-1]), history.reshape(-1, 2))
        v = v.reshape(u.shape)
        phi_v = self.g[:, None] * (phi + v[..., None, :2] / self.rho)
        return (2 * v - u, 2 * phi_v - phi) if self.scheme == "TR" else (v, phi_v)

    def ends_of(self, d):
        return self.edges[d][..., :2].transpose(2, 0, 1)

    def histories(self):
        g, self.carried = self.g[:, None, None], []
        for d, corners in enumerate([self.corners, self.corners.transpose(2, 3, 0, 1)]):
            a, c = self.carry(1 - d, self.edges[d], corners)
            if self.scheme == "TR":
                t, z = self.carry(1 - d, self.traces[d], self.ends_of(1 - d))
                a = (2 * g - 1) * a + g * t / self.rho
                c = (2 * g[..., None] - 1) * c + g[..., None] * z / self.rho
            else:
                a, c = g * a, g[..., None] * c
            self.carried.append((a, c))
        return [self.edge_term(d, -np.tensordot(self.b, self.carried[d][0], 1)) for d in (0, 1)]

    def record(self, field):
        gain, self.traces = self.g[:, None, None] / self.rho, self.traces_of(field)
        self.edges = [self.carried[d][0] + gain * self.traces[d] for d in (0, 1)]
        self.corners = self.carried[0][1] + gain[..., None] * self.ends_of(1)


class ExactCQ(Family):
    """Corner data are indexed [level₁, level₂, end₁, end₂]."""

    def prepare(self, nt, field):
        self.w = np.sqrt(self.rho) * weights(self.scheme, 0.5, nt)
        self.half = self.w[0]
        self.lines = self.line_solvers()
        self.edges = [np.zeros((nt, *trace.shape), complex) for trace in self.traces]
        corners = np.zeros((nt, nt, 2, 2), complex)
        self.corners = [corners, corners.transpose(1, 0, 3, 2)]
        self.level, self.first = 0, [0, 0]

    def histories(self):
        j, terms = self.level, []
        for d, (edges, corners) in enumerate(zip(self.edges, self.corners, strict=True)):
            for q in range(1, j + 1):
                row = corners[q, 1 : j + 1]
                history = np.tensordot(self.w[j:0:-1], row, 1)
                if self.scheme == "TR":
                    history = (history + np.tensordot(self.w[j - 1 : 0 : -1], row[:-1], 1)) / 2
                v = self.line_stage(1 - d, edges[q], history)
                edges[q] = 2 * v - edges[q] if self.scheme == "TR" else v
                corners[q, j + 1] = edges[q][:, :2]
            terms.append(self.edge_term(d, np.tensordot(self.w[j:0:-1], edges[1 : j + 1], 1)))
        return terms

    def record(self, field):
        self.level = j = self.level + 1
        self.edges[0][j], self.edges[1][j] = self.traces_of(field)
        self.corners[0][j, j] = field[:2, :2]


FAMILIES = {
    "HF-CQ": HighFrequencyCQ,
    "HF-CP": HighFrequencyCP,
    "TBC-NP": ExactNP,
    "TBC-CQ": ExactCQ,
}
