"""The paper's random instances as sites files."""

from psg_patrol.studies.instances import paper_sites


def paper_csv(size: int) -> str:
    """An instance with constant utilities."""
    rows = (f"{s.name},{s.x},{s.y},{s.utility[0]}\n" for s in paper_sites(size))
    return "name,x,y,utility\n" + "".join(rows)
