"""The whole record of a shift: its visits, misses and events, from CSV files or from a bag."""
