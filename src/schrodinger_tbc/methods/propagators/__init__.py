"""Ways to integrate a system in time. `protocol.py` says what each of them must do."""
