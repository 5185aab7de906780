"""The controller, which chooses a resolution that meets a tolerance."""
