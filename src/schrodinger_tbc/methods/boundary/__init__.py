"""The rational approximant of the transparent boundary, and the waves that it must let out."""
