"""The propagators that there are."""

from schrodinger_tbc.methods.propagators.protocol import Propagator
from schrodinger_tbc.methods.propagators.separable import Separable
from schrodinger_tbc.methods.propagators.splitting import Splitting

PROPAGATORS: list[type[Propagator]] = [Separable, Splitting]
"""A solve to a tolerance takes the cheapest that accepts its problem, and any other the first."""
