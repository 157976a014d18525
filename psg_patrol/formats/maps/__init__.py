"""Nav2's maps, and their images."""
