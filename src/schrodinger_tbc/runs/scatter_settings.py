"""The settings of a stationary scattering problem."""

from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.runs import limits
from schrodinger_tbc.runs.box import PLANE, USUAL_TOLERANCE, StationarySettings
from schrodinger_tbc.runs.declaration import Form, Need, Setting
from schrodinger_tbc.runs.questions import ALL_SIDES_OPEN, AN_OPEN_SIDE, Values
from schrodinger_tbc.values import Number

SCATTERING_RESULTS = (
    *("transmission", "open_channels", "loss", "phase_shift"),
    *("amplitude_real", "amplitude_imag", "cross_section", "absorption_cross_section"),
)
"""Those that a scan gathers. It leaves out S, as its points may differ in their channels."""
NOT_ROUND = Need(lambda given: not given.is_round, "cannot go with a round `geometry`")


class ScatterSettings(StationarySettings):
    command: ClassVar[str] = "scatter"
    energies: Annotated[
        Values,
        Setting("E", "of the incoming waves, or FIRST:LAST:COUNT[:log]", Form.RANGE, may_vary=True),
    ]
    angles: Annotated[
        Values | None,
        Setting(
            "DEGREES",
            "send a plane wave along x1 through open space, and give its amplitude at these",
            Form.RANGE,
            (PLANE, NOT_ROUND, ALL_SIDES_OPEN),
        ),
    ] = None
    states: Annotated[
        Values | None, Setting("E", "energies to keep the fields at", Form.RANGE, may_vary=True)
    ] = None
    tolerance: Annotated[
        float,
        Number(1e-12, 1e-1),
        Setting(
            "E", "for each entry of S, or for the amplitude over its largest size", may_vary=True
        ),
    ] = USUAL_TOLERANCE

    @model_validator(mode="after")
    def can_scatter(self) -> Self:
        level = "cannot go with `scatter`, which needs V to be level outside the box"
        has_radial_end = self.is_round and self.dimensions == 2 and self.edges[0][1] == OPEN
        refusals = {
            "dimensions": self.dimensions == 3 and "must be 1 or 2 for `scatter`",
            "force": self.force and level,
            "bend_radius": self.bend_radius and level,
            "outside": self.is_continued and f'as "continue", it {level}',
            "units": self.is_beam and "are a beam's, which cannot go with `scatter`",
            "edges": (
                not AN_OPEN_SIDE.holds(self) and "must leave a side open, for waves to come in"
            )
            or (
                has_radial_end
                and "must close the radius for `scatter` in a cylindrical `geometry` in 2D"
            ),
        }
        for name, reason in refusals.items():
            if reason:
                raise SettingError(name, str(reason))
        return self

    @model_validator(mode="after")
    def within_limits(self) -> Self:
        counts = {
            "energies": (len(self.energies), limits.MAX_ENERGIES),
            "angles": (len(self.energies) * len(self.angles or ()), limits.MAX_WAVE_VECTORS),
            "states": (len(self.states or ()), limits.MAX_STATES),
        }
        limits.check_counts(counts)
        if reason := limits.too_many_snapshots(2 * len(self.states or ()), self.samples or ()):
            raise SettingError("samples", reason.replace("snapshots", "fields"))
        return self
