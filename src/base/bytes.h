/* The bytes of a file, of a pipe or of memory, read at any position. What a pipe has given is kept,
 * the start in memory and the rest in a temporary file, so that it can be read again. */
#ifndef PARTC_BASE_BYTES_H
#define PARTC_BASE_BYTES_H

#include <stdio.h>

#include "base/buffer.h"
#include "base/context.h"

struct bytes {
    struct context *context;
    const char *name;
    struct span wanted_at;
    bool failed; /* a diagnostic has been given */

    uint64_t size; /* of a pipe: so far */
    struct buffer head;
    FILE *rest; /* what follows the head, from `rest_start` on */
    uint64_t rest_start;
    FILE *pipe; /* until it ends */
};

/* Set `context`, `name` and `head.arena` first. "-" is standard input. */
bool bytes_open(struct bytes *bytes, const char *path);
/* Fewer than `count` only at the end, or on failure. `position` must not lie beyond `size`. */
size_t bytes_read(struct bytes *bytes, uint64_t position, char *into, size_t count);
void bytes_close(struct bytes *bytes);
/* Whether both paths lead to one file that exists, and is no device or pipe. */
bool bytes_same_ordinary_file(const char *path, const char *other_path);
/* A file without a name, which goes when it is closed. NULL on failure. */
FILE *bytes_scratch_file(void);

#endif
