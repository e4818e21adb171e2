/* Growable arrays. A zeroed array is empty; free(array.items) releases it. */
#ifndef PARE_BASE_ARRAY_H
#define PARE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define PARE_ARRAY(type)                                                                                               \
    struct {                                                                                                           \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                                          \
        size_t count, capacity;                                                                                        \
    }

#define PARE_COUNT(fixed_array) (sizeof(fixed_array) / sizeof((fixed_array)[0]))

/* States what a caller guarantees, where the static analyser cannot see it. It compiles to nothing. */
#ifdef __clang_analyzer__
#define PARE_ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())
#else
#define PARE_ASSUME(condition) ((void)0)
#endif

/* Returns the grown block, or `items` with `*capacity` unchanged when memory runs out. */
void *pare_array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* Both give false when memory runs out, and leave the array as it was. They evaluate `array` and `needed` more than
 * once. */
#define pare_array_reserve(array, needed)                                                                              \
    ((needed) <= (array)->capacity ||                                                                                  \
     ((array)->items = pare_array_grow((array)->items, &(array)->capacity, (needed),                                   \
                                       sizeof *(array)->items), /* NOLINT(bugprone-sizeof-expression) */               \
      (needed) <= (array)->capacity))

#define pare_array_push(array, ...)                                                                                    \
    (pare_array_reserve((array), (array)->count + 1) &&                                                                \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))

#endif
