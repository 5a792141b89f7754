"""Many tests: listed, run in parallel, pooled, and handed to the calibration."""
