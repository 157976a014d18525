cimport cython
from libc.math cimport INFINITY, exp, log
from psg_patrol.c_types cimport Int

@cython.locals(
    n=Int, top=double, k=Int, move=Int, target=Int, site=Int, passed=Int, worst=double,
    gathered=double, power=Int, trip=Int)
cdef bint _weigh(
    const double[:, ::1] coefficients, const Int[:, ::1] slots, const Int[:, ::1] next_hop,
    const Int[::1] dwells, const Int[::1] since, const Int[::1] ends, Int here, double alpha,
    double[::1] after, double[::1] weights)
