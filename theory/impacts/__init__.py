"""Impacts of breaking waves on walls, after Klammer, Kortenhaus and Oumeraci."""
