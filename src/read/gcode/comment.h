/* Where a comment in round brackets ends. The first scan, the reader and the editor must agree. */
#ifndef PARTC_READ_GCODE_COMMENT_H
#define PARTC_READ_GCODE_COMMENT_H

#include <stddef.h>

/* The ')' that closes the comment whose text starts here; NULL if there is none. Brackets inside
 * it count as nested if they pair up, as a post-processor that wrote them meant. */
static inline const char *comment_end(const char *text, const char *end) {
    const char *last = NULL;
    for (size_t depth = 1; text < end; text++) {
        depth += *text == '(';
        if (*text == ')') {
            last = text;
            if (--depth == 0)
                break;
        }
    }
    return last;
}

#endif
