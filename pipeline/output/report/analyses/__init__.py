"""The experiments' part of a run's report."""
