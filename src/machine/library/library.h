/* The tool libraries that users already have. A format is one file here. */
#ifndef PARTC_MACHINE_LIBRARY_LIBRARY_H
#define PARTC_MACHINE_LIBRARY_LIBRARY_H

#include "machine/tool.h"

/* Of numbers for which the file states no unit. */
struct library_units {
    bool inch;
    bool is_stated; /* by the user for this file, and not just taken from the part or program */
};

/* Tells the format from the text. False after a diagnostic. */
bool library_load(struct context *context, const char *path, struct span wanted_at,
                  struct library_units units, struct tool_table *table);

#endif
