"""The review of a shift: what happened, how long each site waited, and that in plain words."""
