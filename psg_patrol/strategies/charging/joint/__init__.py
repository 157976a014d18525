"""Top-ups for ``minimax``: stops at the docks become states of its chain, tuned with the rest."""
