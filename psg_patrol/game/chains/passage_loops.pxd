cimport cython
from libc.math cimport INFINITY
from psg_patrol.c_types cimport Index, Int, vectorised

@cython.locals(
    total=double[8], begin=Index, row=Int, move=Index, chance=double, cell=Index, source=Index,
    t=Index)
cdef vectorised _recur(
    double[::1] cells, Index first, Index width, const Int[::1] rows, const Int[::1] sources,
    const double[::1] chances, const Int[::1] quick_rows, const Int[::1] quick_sources,
    const double[::1] quick_chances)

@cython.locals(least=double, most=double, state=Int, t=Int, hazard=double)
cpdef hazard_range(const double[:, :] survival)

@cython.locals(
    best=double, best_start=Int, best_column=Int, start=Int, gain=double, chance=double, t=Int)
cdef _best_limit(
    const double[:, ::1] survival, const double[::1] rates, double penalty,
    const double[::1] before, const double[::1] gains)
