"""``sg_optimal``: the best fixed schedule for a few sites."""
