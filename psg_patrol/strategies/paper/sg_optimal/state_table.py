"""The names that the deadline search and its caller share."""

POSITION, SEEN, PARENT, NEXT_IN_BUCKET, BEATEN, IDLE = range(6)
"""The columns of the table of states. The idle times take up the rest."""

EXHAUSTED, OUT_OF_ROOM = -1, -2
"""What a search returns in place of a row, if it finds none."""
