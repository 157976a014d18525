cimport cython
from psg_patrol.c_types cimport Int, widely_vectorised

cdef Int _SITE_BITS

@cython.locals(improved=bint, k=Int, start=Int, best=Int, via=Int)
cdef widely_vectorised _improve(
    const Int[:, ::1] coded, const Int[::1] starts, Int[::1] left, Int[::1] ways)
