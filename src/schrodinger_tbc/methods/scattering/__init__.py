"""Stationary scattering: what becomes of a wave that comes in with a given energy."""
