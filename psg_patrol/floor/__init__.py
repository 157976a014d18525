"""Where things are: sites, floor plans, routes, travel times and tours."""
