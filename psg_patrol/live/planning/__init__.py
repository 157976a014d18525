"""Choosing the next waypoint, and preparing strategies meanwhile."""
