"""The one way to find poses in a tree or a table, and to read them."""
