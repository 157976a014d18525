"""``bwalk``: rounds along random spanning trees."""
