"""The propagators that there are."""

from schrodinger_tbc.methods.propagators.additive.propagator import Additive
from schrodinger_tbc.methods.propagators.free import Free
from schrodinger_tbc.methods.propagators.krylov import Krylov
from schrodinger_tbc.methods.propagators.protocol import LevelPropagator, Propagator
from schrodinger_tbc.methods.propagators.separable import Separable
from schrodinger_tbc.methods.propagators.splitting import Splitting

LEVEL_PROPAGATORS: list[type[LevelPropagator]] = [Separable, Splitting]
"""Those on dense axes. A run without a tolerance takes the first that accepts its problem."""
PROPAGATORS: list[type[Propagator]] = [*LEVEL_PROPAGATORS, Free, Krylov, Additive]
"""A solve to a tolerance takes the one that should reach it soonest."""
