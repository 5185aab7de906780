"""Refinement is a function of a resolution and its errors, so nothing is solved here."""

from dataclasses import replace

import numpy as np
import pytest

from schrodinger_tbc.methods.adaptive.estimate import Estimate, Part
from schrodinger_tbc.methods.adaptive.first_guess import first_guess
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.adaptive.refinement import refined
from schrodinger_tbc.methods.discretisation.mesh import Mesh
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.runs.posing import pose

GOAL, MOST = 1e-6, (2048, 2048)
FALLING = np.array([[1e-5, 1e-11], [1e-8, 1e-14]])


@pytest.fixture(scope="module")
def start():
    problem = pose({}, "exp(-x^2 - y^2)", "exp(-x^2 - y^2)").problem
    return first_guess(Analysis.of(problem), Mesh, GOAL, Limits(MOST, 1, 1e9))


def test_what_meets_its_goal_is_left_alone(start):
    estimate = Estimate({Part.SPACE: 1e-7, Part.BOUNDARY: 1e-7}, FALLING)
    assert refined(start, estimate, GOAL) is start


def test_only_the_axis_that_lacks_points_gets_more(start):
    finer = refined(start, Estimate({Part.SPACE: 1e-5}, FALLING), GOAL)
    assert start.points[0] < finer.points[0] < 1.2 * start.points[0]
    assert (finer.points[1], finer.reflection_factor, finer.step_factor) == (start.points[1], 1, 1)


def test_a_reflection_is_mended_without_points(start):
    better = refined(start, Estimate({Part.BOUNDARY: 1e-4}, FALLING), GOAL)
    assert better.points == start.points
    assert better.reflection_factor < GOAL / 1e-4
    assert better.system.shape[0] > start.system.shape[0]


def test_high_modes_that_do_not_fall_shorten_the_steps(start):
    estimate = Estimate({Part.SPACE: 1e-5}, np.full((2, 2), 1e-6))
    assert refined(start, estimate, GOAL).step_factor < 1


def test_the_limit_on_points_holds(start):
    estimate = Estimate({Part.SPACE: 1}, FALLING)
    assert refined(replace(start, max_points=start.points), estimate, GOAL).points == start.points
