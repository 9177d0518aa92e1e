"""The set-ups of other programs, as they were tuned to the cases."""
