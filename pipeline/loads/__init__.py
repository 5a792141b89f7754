"""From conditioned signals to the histories of force and moment, and their quasi-static part."""
