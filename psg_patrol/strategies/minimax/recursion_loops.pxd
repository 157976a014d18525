cimport cython
from psg_patrol.c_types cimport Int, vectorised

# Cython 0.29 cannot declare a local of this type, so such values are the arguments of helpers.
ctypedef fused Real:
    float
    double

cdef double _TINY

@cython.locals(t=Int, state=Int, move=Int, j=Int, under_way=double, chance=double)
cpdef vectorised forward(
    Real[:, :, ::1] survival, const Int[::1] firsts, const Int[::1] ends, const Int[::1] steps,
    Real[::1] chances, const Int[::1] lanes, double[:, ::1] own, Real[::1] row)

@cython.locals(j=Int)
cdef inline void _pull(Real[::1] row, Real chance, Real[:, :, ::1] survival, Int t, Int state) nogil

@cython.locals(t=Int, state=Int, j=Int)
cpdef vectorised gather(
    Real[:, :, ::1] survival, Real[:, ::1] rates, Real[:, ::1] escapes, Real[:, ::1] gains,
    Real[:, ::1] best)

@cython.locals(
    ring=Int, tiny=double, t=Int, now=Int, state=Int, j=Int, move=Int, before=Int, end=Int)
cpdef vectorised backward(
    Real[:, :, ::1] survival, Real[:, ::1] rates, Real[:, ::1] escapes, const Int[::1] firsts,
    const Int[::1] ends, const Int[::1] steps, Real[::1] chances, const Int[::1] lanes,
    const double[:, ::1] by_own, Real[:, ::1] leads, Real[:, :, ::1] pending, Real[:, ::1] later,
    Real[::1] row, Real[:, ::1] total, Real[:, ::1] by_chance)

cdef inline Real _slope(Real lead) nogil

cdef inline void _weigh(
    Real lead, Real slope, Int t, Int state, Int j, Real[:, ::1] rates, Real[:, ::1] escapes,
    Real[:, ::1] total, Real[:, ::1] later, Real[::1] row) nogil

@cython.locals(j=Int)
cdef inline void _push(Real[::1] row, Real chance, Real[:, :, ::1] pending, Int t, Int state) nogil
