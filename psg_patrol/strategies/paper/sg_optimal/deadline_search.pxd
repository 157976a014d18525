cimport cython
from psg_patrol.c_types cimport Int

cdef Int POSITION, SEEN, PARENT, NEXT_IN_BUCKET, BEATEN, IDLE, EXHAUSTED, OUT_OF_ROOM

@cython.locals(at=Int, a=Int, b=Int, to_a=Int, idle_a=Int, idle_b=Int, via_b=Int, late_at_b=bint)
cdef inline bint _can_keep(
    Int[:, ::1] states, Int new, const Int[:, ::1] slots, const Int[::1] watched,
    const Int[::1] deadlines) nogil

@cython.locals(
    at=Int, seen=Int, previous=Int, other=Int, column=Int, following=Int, better=bint, worse=bint)
cdef inline bint _admit(Int[:, ::1] states, Int[:, ::1] heads, Int new) nogil

@cython.locals(k=Int, state=Int, since_first=Int, parent=Int)
cdef inline bint _repeats(
    Int[:, ::1] states, Int last, const Int[:, ::1] steps, const Int[::1] watched,
    const Int[::1] deadlines) nogil

@cython.locals(
    state=Int, found=Int, here=Int, seen=Int, site=Int, k=Int, idle=Int, on_time=bint,
    ends_round=bint)
cdef _explore(
    Int[:, ::1] states, Int count, Int[:, ::1] heads, const Int[:, ::1] steps,
    const Int[:, ::1] slots, Int needed, const Int[::1] watched, const Int[::1] deadlines)
