"""The paper's random instances as sites files."""

from psg_patrol.studies.instances import paper_sites

FRESH_SEEDS = range(1000, 1010)
"""None of these was used while a search was developed."""


def paper_csv(size: int, seed: int = 0) -> str:
    """An instance with constant utilities."""
    rows = (f"{s.name},{s.x},{s.y},{s.utility[0]}\n" for s in paper_sites(size, 0, seed))
    return "name,x,y,utility\n" + "".join(rows)
