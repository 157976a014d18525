cimport cython
from psg_patrol.c_types cimport Flag, Int

cdef Int _KICK_REACH, _PATIENCE

@cython.locals(at=Int)
cdef inline Int _beside(Int[::1] tour, Int[::1] place, Int site, Int way) nogil

@cython.locals(a=Int, b=Int, c=Int)
cdef inline bint _between(Int[::1] place, Int first, Int site, Int last, Int way) nogil

@cython.locals(at=Int, count=Int, k=Int)
cdef inline Int _copy(
    Int[::1] tour, Int[::1] place, Int[::1] out, Int filled, Int first, Int last, Int way) nogil

@cython.locals(k=Int)
cdef inline void _write(
    Int[::1] tour, Int[::1] place, Int[::1] sites, Int count, Int at, Int way) nogil

@cython.locals(keep=Int, longest=Int, k=Int, length=Int, filled=Int, row=Int, way=Int)
cdef inline void _rejoin(Int[::1] tour, Int[::1] place, Int[::1] spare, Int[:, ::1] pieces) nogil

cdef inline void _set(Int[:, ::1] pieces, Int row, Int first, Int last, Int way) nogil

@cython.locals(
    b=Int, c=Int, d=Int, e=Int, f=Int, c_rank=Int, e_rank=Int, d_turned=Int, f_turned=Int,
    d_side=Int, f_side=Int, first_gain=Int, second_gain=Int, gain=Int, inside=bint)
cdef inline Int _find_move(
    const Int[:, ::1] cost, const Int[:, ::1] near, Int[::1] tour, Int[::1] place, Int a, Int way,
    Int ways, Int[:, ::1] pieces) nogil

cdef inline Int _enlist(Int[::1] todo, Int count, Flag[::1] due, Int site) nogil

@cython.locals(total=Int, site=Int, turned=Int, gain=Int, k=Int)
cdef Int _descend(
    const Int[:, ::1] cost, const Int[:, ::1] near, Int[::1] tour, Int[::1] place, Int ways,
    Int[::1] todo, Int count, Flag[::1] due, Int[::1] spare, Int[:, ::1] pieces) nogil

@cython.locals(
    n=Int, todo=Int[::1], due=Flag[::1], saved=Int[::1], saved_place=Int[::1], spare=Int[::1],
    pieces=Int[:, ::1], cuts=Int[::1], k=Int, excess=Int, fruitless=Int, reach=Int, kick=Int,
    change=Int, count=Int, filled=Int, last=Int, first=Int)
cdef _iterate(
    const Int[:, ::1] cost, const Int[:, ::1] near, Int[::1] tour, Int[::1] place, Int ways,
    const Int[:, ::1] kicks, Int[::1] best)
