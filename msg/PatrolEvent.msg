# Something other than a visit that belongs in the record of a shift.

builtin_interfaces/Time stamp
uint64 id      # tells it from all other events, so that it is recorded once
string kind    # such as paused, docked or task_failed
string site    # the site or dock, if it concerns one
string detail  # in words
