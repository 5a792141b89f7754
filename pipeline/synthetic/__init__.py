"""Seeded synthetic tests with known answers, for samples, tests and benchmarks. They validate nothing physical."""

from flumeloads.pipeline.synthetic.wall import WallTest

__all__ = ["WallTest"]
