"""Profiles: sums of Gaussian packets that move at a common speed. The paper's four are built in."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schrodinger_tbc.values import Model, Number, as_list, as_pair, not_empty

Coordinate = Annotated[float, Number(-1e6, 1e6)]
Width = Annotated[float, Number(1e-18, 1e6)]
Chirp = Annotated[float, Number(-1e36, 1e36)]
Order = Annotated[int, Number(0, 40, whole=True)]
PAIR = BeforeValidator(as_pair)


class Packet(Model):
    """A chirped Gaussian, or with `orders` a Hermite-Gaussian of unit norm."""

    amplitude: Coordinate = 1.0
    centre: Annotated[tuple[Coordinate, Coordinate], PAIR] = (0.0, 0.0)
    widths: Annotated[tuple[Width, Width], PAIR] = Field(description="w in exp(−x²/w²).")
    chirp: Annotated[tuple[Chirp, Chirp], PAIR] = Field((0.0, 0.0), description="b in exp(−ibx²).")
    orders: Annotated[tuple[Order, Order], PAIR] | None = None
    direction: Annotated[float, Number(-360, 360)] = Field(
        0.0, description="Degrees from the x1 axis towards x2."
    )

    @model_validator(mode="after")
    def one_kind(self) -> Self:
        if self.orders and any(self.chirp):
            raise ValueError("a packet has `chirp` or `orders`, not both")
        if self.amplitude == 0:
            raise ValueError("`amplitude` must not be zero")
        return self


Packets = Annotated[
    list[Packet], Field(max_length=256), BeforeValidator(as_list), AfterValidator(not_empty)
]


def paper_profile(hermite: bool, first_direction: float) -> list[Packet]:
    squared_widths = [(2.5, 2.4), (2.3, 2.2), (2.7, 2.6), (2.2, 2.5)]
    orders = [(1, 2), (2, 1), (2, 1), (1, 2)]
    return [
        Packet(
            amplitude=2,
            widths=(w1**0.5, w2**0.5),
            chirp=(0, 0) if hermite else (0.5, 0.5),
            orders=orders[j] if hermite else None,
            direction=first_direction + 90 * j,
        )
        for j, (w1, w2) in enumerate(squared_widths)
    ]


PROFILES = {
    "CG-IIA": paper_profile(hermite=False, first_direction=0),
    "CG-IIB": paper_profile(hermite=False, first_direction=45),
    "HG-IIA": paper_profile(hermite=True, first_direction=0),
    "HG-IIB": paper_profile(hermite=True, first_direction=45),
}
