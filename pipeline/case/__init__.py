"""The case file: what a test was, and how to analyse it."""
