# The C types that the hot loops share.

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t

ctypedef int64_t Int
ctypedef int32_t Int32
ctypedef int8_t Int8
ctypedef uint8_t Flag

# A function that returns `vectorised` returns nothing. On x86_64 it is compiled both with AVX2
# and without, and the loader picks what the processor has. ARM64 always has its vectors.
# `flatten` puts the helpers that it calls inside it, so that they get the same treatment.
cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define PSG_VECTORISED __attribute__((flatten, target_clones("avx2", "default"))) void
    #else
    #define PSG_VECTORISED __attribute__((flatten)) void
    #endif
    """
    ctypedef void vectorised "PSG_VECTORISED"
