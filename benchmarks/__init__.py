"""`make bench`: every time is taken on one thread, beside its baseline in the same run."""
