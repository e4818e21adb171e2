/* The command's own lists, bytes and messages: it uses nothing of the library but pare.h. */
#ifndef PARE_CLI_SUPPORT_H
#define PARE_CLI_SUPPORT_H

#include <stdlib.h>

#include "pare.h"

#define CLI_COUNT(array) (sizeof(array) / sizeof *(array))

/* A zeroed list is empty, and free(list.items) releases it. */
#define CLI_LIST(type)                                                                                                 \
    struct {                                                                                                           \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                                          \
        size_t count, room;                                                                                            \
    }

/* Makes room for one more item, or leaves `*room` as it is. */
void *cli_widen(void *items, size_t count, size_t *room, size_t item_size);

/* Gives false when memory runs out. */
#define cli_push(list, ...)                                                                                            \
    ((list)->items = cli_widen((list)->items, (list)->count, &(list)->room, sizeof *(list)->items),                    \
     (list)->count < (list)->room && ((list)->items[(list)->count++] = (__VA_ARGS__), true))

/* Zeroed, it is empty. */
typedef struct {
    unsigned char *bytes;
    size_t size, room;
    bool failed;
} cli_bytes;

/* Returns the place for `extra` more bytes, or NULL. */
unsigned char *cli_bytes_reserve(cli_bytes *bytes, size_t extra);
pare_byte_sink cli_bytes_append;
void cli_bytes_free(cli_bytes *bytes);

void cli_describe(pare_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define cli_fail(error, status, ...) (cli_describe((error), __VA_ARGS__), (status))
#define cli_fail_memory(error) cli_fail(error, PARE_NO_MEMORY, "out of memory")

#endif
