"""Measured loads beside every method that suits the structure."""
