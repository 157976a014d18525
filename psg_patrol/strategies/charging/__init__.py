"""Docks and the battery: when to charge, and for how long."""
