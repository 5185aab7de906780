"""The tuned numbers of a solve to a tolerance, each with its reason.

None is part of the mathematics: another value costs time, or changes how cautious the estimate is.
`make bench PARTS="peers estimates"` measures both. A mapping is by the number of axes.
"""

# Analysis of the input.

ANALYSIS_SHARE = 1 / 30
"""Of the tolerance. Less of the input than this may go unnoticed."""
FIELD_SAMPLES = {1: 2**13, 2: 100, 3: 40}
"""On an axis, in the first look at the initial field. They grow until it is resolved."""
MAX_FIELD_SAMPLES = {1: 2**18, 2: 7e6, 3: 5e6}
"""In all. A jump is never resolved, and more would take over a second."""
PROBE_SAMPLES = {1: 4096, 2: 512, 3: 96}
"""On an axis of the lattice that is searched for detail: a few milliseconds of samples."""
PROBE_LINES = {1: [(2**19, 1)], 2: [(2**13, 16), (2**17, 1)], 3: [(2**12, 6), (2**16, 1)]}
"""The samples along a line and the lines across each other axis, for as many milliseconds."""
TIME_SAMPLES = 2049
"""At which a time-dependent potential is searched for jumps and pulses."""
SLOW_DECAY = 0.03
"""A spectrum that keeps this share of its tail at twice the wavenumber decays algebraically.
A jump keeps 0.7 and a kink 0.35, while a Gaussian that matters keeps far less."""
MAIN_WAVES = 0.1
"""A field's main waves are those that leave out no more than this share of its norm."""

# The first guess.

SPACE_SHARE, BOUNDARY_SHARE = 0.5, 0.25
"""Of the tolerance. The integration in time gets what they leave, as its order is the highest."""
MEASURING_SHARE = 1 / 10
"""Of the tolerance, for the integrals of observables and overlaps."""
TAIL_SHARE = 1 / 20
"""Of the tolerance, the initial spectrum that may lie beyond the grid's shortest wave."""
POINTS_MARGIN = 1.06
"""Over the sampling limit. A mapped axis carries a wave accurately only with a few more points."""
SHORT_AXIS = 64
"""In half wavelengths. The map's error piles up along a longer axis, which gets a deeper map."""
FOCUSING = 8
"""A nonlinearity g can raise k² by about so many times |g||u|², as a soliton's tails show."""
DECAY_LENGTHS = 20
"""Of a wave's decay into a high wall, which get an element of their own: e^{−20} is 2e-9."""
GRADING = 0.2
"""The ratio of one layer of elements to the next at a corner. Theory's best is 0.17."""
THINNEST_ELEMENT = 1e-11
"""Of an axis. The nodes of a thinner element would be lost in rounding."""
MIN_POINTS, MIN_ELEMENT_POINTS = 12, 4
"""On an axis and in an element. With fewer, a comparison of two grids says little."""

# The estimate.

SMOOTH_RATIO, ROUGH_RATIO = 1.2, 1.5
"""How many more points the checking grid has, if convergence is exponential or algebraic."""
SMOOTH_SAFETY, ROUGH_SAFETY = 2.0, 3.0
"""An error over its gap to the checking run. The first allows that run half the error. The second
holds at first order, where 1.5 times the points leave two thirds of it."""
CHECK_REDUCTION = 10
"""The checking runs divide the reflection of every wave, and the map's error, by this."""
STATIC_CHECKS, DRIVEN_CHECKS = 12, 64
"""Evenly spaced times at which runs are compared. A driven or nonlinear one can err at any time."""
BOX_MARGIN = 0.2
"""Of an axis's length, added at each open end to see what a wider box would change."""

# Refinement.

REFINEMENT_MARGIN = 2
"""A refinement aims so far below what is needed, as another attempt costs more than that does."""
MAX_GROWTH = 2
"""Of the points at once. A coarse grid's error says little of one that is much finer."""
ROUGH_ORDER = 2
"""In the spacing, at a sharp edge. It lies between a wall's 1 and a curved step's 2.4."""
ROUGH_COST = 3
"""The work grows as this power of the accuracy, where a grid does not resolve the input."""
QUICK_SECONDS = 0.5
"""With less work than this ahead, it does not pay to look for a cheaper propagator."""
ROUNDING_FLOOR = 1e-8
"""An error below this that will not fall is rounding."""

# Steps in time.

MAX_TURN = 3.0
"""Of the shortest wave in a step. At π, a nonlinearity or a sharp edge resonates with it."""
FLUX_TURN = 2.6
"""Of the fastest beat in the flux, from one of its samples to the next. Beyond π it aliases."""
LIKENESS = 0.1
"""The error in time up to which a checking run can stand for the true one."""
MIN_STEPS = 16
"""In a run, so that the series can be interpolated between them."""
EXTRAPOLATION_RATIO = 0.02
"""What each run of Richardson's extrapolation leaves of the error, at the step that resonates.
It is the first guess, from smooth hills, and the runs then measure it."""
STALL = 0.25
"""A run that leaves more of the error than this no longer raises the order, as at a kink."""

# Limits on one attempt.

MAX_SECONDS, MAX_ROUGH_SECONDS = 600, 60
"""At a sharp edge each halving of the error costs ten times the work, so the limit is lower."""
LONG_SECONDS = 10
"""A longer solve is announced. One that cannot give a single digit gets no more than this."""
MAX_BYTES = 4e9
"""So that several solves fit on a laptop."""
MAX_ATTEMPTS = 20
"""A search that converges needs fewer than ten."""
