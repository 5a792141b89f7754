"""The analyses that the papers describe, for the records that allow them."""
