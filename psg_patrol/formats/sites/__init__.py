"""One reader for each kind of sites file."""
