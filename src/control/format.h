/* The kinds of text that a dialect may describe, and what each can hold. read/format.c has the
 * functions that read them, and back/write.c those that write them. */
#ifndef PARTC_CONTROL_FORMAT_H
#define PARTC_CONTROL_FORMAT_H

#include <stdbool.h>

enum format_kind { FORMAT_GCODE, FORMAT_TABLE, FORMAT_APT, FORMAT_COUNT };

struct format {
    enum format_kind kind;
    bool has_blocks;    /* of words, and so variables and flow; the others hold only moves */
    bool has_locations; /* the tool's tip and direction on the part, in place of a machine's axes */
    bool is_cam;        /* one axis follows another, and nothing is said of a spindle or a feed */
};

#endif
