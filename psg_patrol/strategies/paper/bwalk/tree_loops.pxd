cimport cython
from libc.math cimport exp, log
from psg_patrol.c_types cimport Int, vectorised

@cython.locals(v=Int, i=Int, j=Int, total=double, share=double)
cdef vectorised _remove_vertices(double[:, ::1] stars)

@cython.locals(
    n=Int, due_to=Int[::1], parents=Int[::1], ends=Int[::1], best=double[::1], v=Int, i=Int,
    kept=Int, k=Int, a=Int, b=Int, piece=Int, key=double)
cdef _put_back(
    const double[:, ::1] stars, const double[::1] totals, const double[:, ::1] draws,
    Int[:, ::1] edges)

cdef inline Int _root(Int[::1] parents, Int vertex) nogil

@cython.locals(later=Int)
cdef inline Int _mesh_behind(
    const double[:, ::1] stars, const double[::1] totals, Int v, Int i, double draw) nogil
