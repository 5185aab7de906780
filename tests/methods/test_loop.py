"""The loop of refinement, with made-up trials. Each is just its own excess."""

from schrodinger_tbc.methods.control.loop import Cause, refine


def refined(first, *later, **limits):
    coming = iter(later)
    return refine(first, float, lambda _: next(coming), **{"patience": 2} | limits)


def test_it_stops_at_the_first_trial_that_meets_its_goal():
    assert refined(0.5) == (0.5, 0.5, [0.5], None)
    assert refined(90, 8, 1, 0.1) == (1, 1, [90, 8, 1], None)


def test_an_obstacle_is_the_cause_and_the_best_trial_is_kept():
    assert refined(90, 8, 30, Cause.MEMORY) == (8, 30, [90, 8, 30], Cause.MEMORY)


def test_it_ends_without_a_cause_if_nothing_is_left_to_improve():
    assert refined(90, 8, None) == (8, 8, [90, 8], None)


def test_it_gives_up_without_real_progress():
    assert refined(90, 8, 7, 50, 0.1) == (7, 50, [90, 8, 7, 50], Cause.ATTEMPTS)
    assert refined(90, 8, 7, 50, 0.1, patience=3).cause is None


def test_it_gives_up_after_its_attempts():
    assert refined(1e9, 1e6, 1e3, 1, attempts=3) == (1e3, 1e3, [1e9, 1e6, 1e3], Cause.ATTEMPTS)
