# The C types that the hot loops share.

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t

ctypedef int64_t Int
ctypedef int32_t Int32
ctypedef int8_t Int8
ctypedef uint8_t Flag

# An index that is never negative. Only a loop that need not test for that can run on vectors.
ctypedef size_t Index

# A function of these types returns nothing. On x86_64, GCC compiles it for several instruction
# sets, with the helpers that it calls, and the loader picks what the processor has. ARM64 always
# has its vectors. Only AVX-512 has a minimum of 64-bit integers.
cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define PSG_CLONES(...) __attribute__((flatten, target_clones(__VA_ARGS__, "default")))
    #else
    #define PSG_CLONES(...) __attribute__((flatten))
    #endif
    #define PSG_VECTORISED PSG_CLONES("avx2") void
    #define PSG_WIDELY_VECTORISED PSG_CLONES("avx512f", "avx2") void
    """
    ctypedef void vectorised "PSG_VECTORISED"
    ctypedef void widely_vectorised "PSG_WIDELY_VECTORISED"
