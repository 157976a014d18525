cimport cython
from libc.math cimport hypot
from psg_patrol.c_types cimport Int, Int8, Int32

cdef Int _BUCKETS

@cython.locals(
    settled=Int, fullest=Int, now=Int, bucket=Int, place=Int, cell=Int, k=Int, ahead=Int,
    brushed=Int, total=Int, open_way=bint)
cdef Int _search(
    const Int8[::1] costs, const Int[:, ::1] steps, const Int[::1] goals, Int32[::1] lengths,
    Int8[::1] came, Int32[:, ::1] buckets, Int[::1] counts, Int length)

@cython.locals(count=Int)
cdef Int _walk_back(const Int8[::1] came, const Int[::1] offsets, Int cell, Int[::1] cells)

@cython.locals(last=Int, least=double, k=Int, room=double)
cdef Int _keep_corners(
    const double[:, ::1] path, const float[:, ::1] clearance, double wanted, Int[::1] kept)

@cython.locals(rows=double, columns=double, length=double, done=double, share=double, room=double)
cdef inline bint _clear(
    const double[:, ::1] path, Int start, Int end, const float[:, ::1] clearance,
    double needed) nogil

@cython.locals(i=Int, j=Int)
cdef inline double _room(const float[:, ::1] clearance, double row, double column) nogil
