cimport cython
from psg_patrol.c_types cimport Index, Int, widely_vectorised

@cython.locals(
    row=cython.float[16], states=Index, t=Index, now=Int, state=Index, move=Index, at=Index, j=Index,
    chance=cython.float)
cpdef widely_vectorised forward(
    float[:, ::1] survival, const Int[::1] nows, const Int[::1] firsts, const Int[::1] offsets,
    const float[::1] chances, const Int[::1] own, float tiny)

@cython.locals(
    row=cython.float[16], most=cython.float[16], rate=cython.float[16], escape=cython.float[16],
    t=Index, start=Index, at=Index, line=Index, j=Index, slope=cython.float, drop=cython.float)
cpdef widely_vectorised gather(
    const float[:, ::1] survival, const Int[::1] nows, const Int[::1] offsets,
    const float[:, ::1] rates, const float[:, ::1] escapes, const float[:, ::1] lines,
    float[:, ::1] gains, float[:, ::1] best)

@cython.locals(
    row=cython.float[16], most=cython.float[16], steepness=cython.float[16], out=cython.float[16],
    rate=cython.float[16], escape=cython.float[16], t=Int, start=Index, at=Index, line=Index,
    j=Index, slope=cython.float, drop=cython.float, zero=cython.float, value=cython.float,
    lead=cython.float)
cpdef widely_vectorised weigh(
    const float[:, ::1] survival, const Int[::1] nows, const Int[::1] offsets,
    const float[:, ::1] rates, const float[:, ::1] escapes, const float[:, ::1] lines,
    float[:, ::1] sums, float[:, ::1] by_survival, float per_width)

@cython.locals(
    row=cython.float[16], pulled=cython.float[16], states=Index, t=Int, now=Int, state=Index,
    move=Index, at=Index, j=Index, chance=cython.float)
cpdef widely_vectorised backward(
    const float[:, ::1] survival, const Int[::1] nows, const Int[::1] firsts,
    const Int[::1] offsets, const float[::1] chances, const Int[::1] own, float tiny,
    float[:, ::1] by_survival, float[:, ::1] by_chance)
