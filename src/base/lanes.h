/* Eight floats at a time.
 *
 * A file named *_kernel.c is compiled twice: as it is, and with AVX2 and PARE_AVX2 defined. Both builds do the same
 * IEEE operations in the same order, so they give the same bits. */
#ifndef PARE_BASE_LANES_H
#define PARE_BASE_LANES_H

#include <math.h>
#include <stdbool.h>

#ifdef PARE_AVX2
#include <immintrin.h>
#define PARE_KERNEL(name) name##_avx2
#else
#define PARE_KERNEL(name) name##_portable
#endif

#ifdef __wasm_simd128__
#include <wasm_simd128.h>
#endif

/* The build of a kernel that suits this CPU. */
#ifdef PARE_HAVE_AVX2
#define PARE_PICK_KERNEL(name) (__builtin_cpu_supports("avx2") ? &name##_avx2 : &name##_portable)
#else
#define PARE_PICK_KERNEL(name) (&name##_portable)
#endif

enum { PARE_LANES = 8 };

typedef float pare_lanes __attribute__((vector_size(32), aligned(32)));

typedef int pare_lane_flags __attribute__((vector_size(32), aligned(32)));

#define PARE_INLINE static inline __attribute__((always_inline, unused))

PARE_INLINE pare_lanes pare_lanes_of(float value)
{
    return (pare_lanes){ value, value, value, value, value, value, value, value };
}

PARE_INLINE pare_lanes pare_lanes_count(void)
{
    return (pare_lanes){ 0, 1, 2, 3, 4, 5, 6, 7 };
}

/* A comparison sets all the bits of a lane or none. */
PARE_INLINE pare_lanes pare_lanes_choose(pare_lane_flags flags, pare_lanes then, pare_lanes otherwise)
{
    return (pare_lanes)((flags & (pare_lane_flags)then) | (~flags & (pare_lane_flags)otherwise));
}

#ifdef __wasm_simd128__
typedef union {
    pare_lanes whole;
    v128_t halves[2];
} pare_lane_halves;

PARE_INLINE v128_t pare_lanes_half(pare_lanes a, int which)
{
    return (pare_lane_halves){ a }.halves[which];
}

#define PARE_BY_HALVES(operation, a, b)                                                                                \
    (pare_lane_halves){                                                                                                \
        .halves = { operation(pare_lanes_half(a, 0), pare_lanes_half(b, 0)),                                           \
                    operation(pare_lanes_half(a, 1), pare_lanes_half(b, 1)) }                                          \
    }.whole
#endif

/* Gives `b` if either is NaN, as does the next. */
PARE_INLINE pare_lanes pare_lanes_min(pare_lanes a, pare_lanes b)
{
#ifdef PARE_AVX2
    return _mm256_min_ps(a, b);
#elif defined(__wasm_simd128__)
    return PARE_BY_HALVES(wasm_f32x4_pmin, b, a);
#else
    return pare_lanes_choose(a < b, a, b);
#endif
}

PARE_INLINE pare_lanes pare_lanes_max(pare_lanes a, pare_lanes b)
{
#ifdef PARE_AVX2
    return _mm256_max_ps(a, b);
#elif defined(__wasm_simd128__)
    return PARE_BY_HALVES(wasm_f32x4_pmax, b, a);
#else
    return pare_lanes_choose(a > b, a, b);
#endif
}

PARE_INLINE pare_lanes pare_lanes_sqrt(pare_lanes a)
{
#ifdef PARE_AVX2
    return _mm256_sqrt_ps(a);
#elif defined(__wasm_simd128__)
    return (pare_lane_halves){
        .halves = { wasm_f32x4_sqrt(pare_lanes_half(a, 0)), wasm_f32x4_sqrt(pare_lanes_half(a, 1)) }
    }.whole;
#else
    for (int i = 0; i < PARE_LANES; i++)
        a[i] = sqrtf(a[i]);
    return a;
#endif
}

PARE_INLINE pare_lanes pare_lanes_abs(pare_lanes a)
{
    return (pare_lanes)((pare_lane_flags)a & ~(pare_lane_flags)pare_lanes_of(-0.0f));
}

/* NaN gives `low`. */
PARE_INLINE pare_lanes pare_lanes_clamp(pare_lanes a, float low, float high)
{
    return pare_lanes_min(pare_lanes_max(a, pare_lanes_of(low)), pare_lanes_of(high));
}

/* `size` with the sign of `sign`. */
PARE_INLINE pare_lanes pare_lanes_signed(pare_lanes size, pare_lanes sign)
{
    pare_lane_flags bit = (pare_lane_flags)pare_lanes_of(-0.0f);
    return (pare_lanes)(((pare_lane_flags)size & ~bit) | ((pare_lane_flags)sign & bit));
}

/* Lanes where `a` is above `b` get `then`, and the others `otherwise`. */
PARE_INLINE pare_lanes pare_lanes_if_above(pare_lanes a, pare_lanes b, pare_lanes then, pare_lanes otherwise)
{
#ifdef PARE_AVX2
    return _mm256_blendv_ps(otherwise, then, _mm256_cmp_ps(a, b, _CMP_GT_OQ));
#else
    return pare_lanes_choose(a > b, then, otherwise);
#endif
}

/* Bit i is set if lane i of `a` is at most that of `b`, which NaN is not. */
PARE_INLINE unsigned pare_lanes_at_most(pare_lanes a, pare_lanes b)
{
#ifdef PARE_AVX2
    return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ));
#elif defined(__wasm_simd128__)
    pare_lanes flags = (pare_lanes)(a <= b);
    return wasm_i32x4_bitmask(pare_lanes_half(flags, 0)) | wasm_i32x4_bitmask(pare_lanes_half(flags, 1)) << 4;
#else
    unsigned bits = 0;
    for (int i = 0; i < PARE_LANES; i++)
        bits |= (unsigned)(a[i] <= b[i]) << i;
    return bits;
#endif
}

/* Lane i receives the sum of the lanes up to it. */
PARE_INLINE pare_lanes pare_lanes_running_sum(pare_lanes a)
{
    const pare_lanes zero = { 0 };
    a += __builtin_shufflevector(a, zero, 8, 0, 1, 2, 8, 4, 5, 6);
    a += __builtin_shufflevector(a, zero, 8, 8, 0, 1, 8, 8, 4, 5);
    return a + __builtin_shufflevector(a, zero, 8, 8, 8, 8, 3, 3, 3, 3);
}

PARE_INLINE float pare_lanes_sum(pare_lanes a)
{
    a += __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3);
    a += __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5);
    return a[0] + a[1];
}

PARE_INLINE float pare_lanes_largest(pare_lanes a)
{
    a = pare_lanes_max(a, __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3));
    a = pare_lanes_max(a, __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5));
    return a[0] > a[1] ? a[0] : a[1];
}

PARE_INLINE pare_lanes pare_lanes_add_pairs(pare_lanes a, pare_lanes b)
{
    return __builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14) +
           __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15);
}

/* Lane i receives the sum of `rows[i]`. */
PARE_INLINE pare_lanes pare_lanes_sums(const pare_lanes rows[PARE_LANES])
{
    pare_lanes low =
        pare_lanes_add_pairs(pare_lanes_add_pairs(rows[0], rows[1]), pare_lanes_add_pairs(rows[2], rows[3]));
    pare_lanes high =
        pare_lanes_add_pairs(pare_lanes_add_pairs(rows[4], rows[5]), pare_lanes_add_pairs(rows[6], rows[7]));
    return __builtin_shufflevector(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
           __builtin_shufflevector(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

PARE_INLINE pare_lanes pare_lanes_larger_of_pairs(pare_lanes a, pare_lanes b)
{
    return pare_lanes_max(__builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14),
                          __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15));
}

/* Lane i receives the largest of `rows[i]`. */
PARE_INLINE pare_lanes pare_lanes_maxima(const pare_lanes rows[PARE_LANES])
{
    pare_lanes low = pare_lanes_larger_of_pairs(pare_lanes_larger_of_pairs(rows[0], rows[1]),
                                                pare_lanes_larger_of_pairs(rows[2], rows[3]));
    pare_lanes high = pare_lanes_larger_of_pairs(pare_lanes_larger_of_pairs(rows[4], rows[5]),
                                                 pare_lanes_larger_of_pairs(rows[6], rows[7]));
    return pare_lanes_max(__builtin_shufflevector(low, high, 0, 1, 2, 3, 8, 9, 10, 11),
                          __builtin_shufflevector(low, high, 4, 5, 6, 7, 12, 13, 14, 15));
}

#endif
