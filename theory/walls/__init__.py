"""Loads of waves on vertical walls and caisson breakwaters."""
