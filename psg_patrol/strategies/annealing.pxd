cimport cython
from libc.math cimport INFINITY, log
from psg_patrol.c_types cimport Flag, Int

cdef double _HOT, _COLD

@cython.locals(
    stops=Int[::1], changed=Int[::1], draws=double[::1], first=Int[::1], last=Int[::1],
    found=double[::1], has_cost=Flag[::1], energy=double, best_count=Int, least=double, state=Int,
    trial=Int, k=Int, length=Int, new_energy=double, heat=double)
cdef _anneal(
    Int[::1] best, Int count, const Int[::1] needed, Int trials, const Int[:, ::1] slots,
    const Int[:, ::1] next_hop, const Int[::1] dwells, const double[:, ::1] costs, bint by_mean)

@cython.locals(site=Int, now=Int, here=Int, k=Int, ahead=Int, gap=Int)
cdef inline void _walk(
    Int[::1] stops, Int count, const Int[:, ::1] slots, const Int[:, ::1] next_hop,
    const Int[::1] dwells, const double[:, ::1] costs, bint by_mean, Int[::1] first, Int[::1] last,
    double[::1] found) nogil

@cython.locals(cost=double, power=Int)
cdef inline double _with_gap(
    double so_far, const double[:, ::1] costs, Int site, Int gap, bint by_mean) nogil

@cython.locals(worst=double, total=double, site=Int, share=double, _=Int)
cdef inline double _energy(Int[::1] first, double[::1] found, Flag[::1] has_cost) nogil

@cython.locals(
    shift=Int, k=Int, extra=Int, choice=Int, site=Int, best=Int, least=double, place=Int,
    before=Int, after=Int, detour=Int)
cdef inline Int _change(
    Int[::1] stops, Int count, Int[::1] out, const Int[::1] needed, const Int[:, ::1] slots,
    double[::1] draws) nogil
