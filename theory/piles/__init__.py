"""Loads on piles and on free-standing caissons."""
