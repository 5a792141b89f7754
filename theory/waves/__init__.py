"""The heights of waves.

These methods give the waves that a load's formula takes, and no load.
"""
