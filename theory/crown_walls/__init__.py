"""Crown walls on rubble mounds.

Loads are per metre of wall. Every freeboard is a height above still water.
"""
