"""Several robots: how they divide the sites, and what the team then guarantees."""
