"""Long series that stay on disk, and the ways in which every stage walks, thins and smooths them."""
