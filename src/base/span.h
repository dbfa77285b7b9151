/* Decoded input text, and places in it. */
#ifndef PARTC_BASE_SPAN_H
#define PARTC_BASE_SPAN_H

#include <stddef.h>
#include <stdint.h>

/* UTF-8 with "\n" line ends. A streamed file shows only its current piece here. */
struct source {
    const char *name;
    const char *text;
    size_t length;
    uint32_t lines_before; /* lines of the file that precede `text` */
};

/* All zeros is no place; line 0 is the file as a whole. */
struct span {
    const struct source *source;
    uint32_t line;
    uint16_t offset, length; /* bytes within the line */
};

#define NOWHERE ((struct span){0})

#endif
