cimport cython
from libc.math cimport INFINITY
from psg_patrol.c_types cimport Index, Int, vectorised

cdef Int _BLOCK

@cython.locals(
    first=Index, begin=Int, end=Int, k=Int, move=Index, start=Index, state=Index, chance=double,
    then=Index, t=Index)
cdef vectorised _recur(
    double[:, ::1] pending, double[:, ::1] survival, const Int[::1] starts, const Int[::1] ends,
    const double[::1] chances, const Int[::1] steps, const Int[::1] slow, const Int[::1] quick,
    const Int[::1] needed, const Int[::1] others)

@cython.locals(least=double, most=double, state=Int, t=Int, hazard=double)
cpdef hazard_range(const double[:, ::1] survival)

@cython.locals(
    best=double, best_start=Int, best_column=Int, start=Int, gain=double, chance=double, t=Int)
cdef _best_limit(
    const double[:, ::1] survival, const double[::1] rates, double penalty,
    const double[::1] before, double[::1] gains)
