# The planner has taken up a changed sites file, and every other node is to read it again.

uint64 revision  # rises with each reload
