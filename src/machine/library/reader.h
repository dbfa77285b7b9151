/* What the readers of the libraries' formats share. */
#ifndef PARTC_MACHINE_LIBRARY_READER_H
#define PARTC_MACHINE_LIBRARY_READER_H

#include "machine/library/library.h"
#include "syntax/json.h"

struct library {
    struct context *context;
    const struct source *source;
    struct library_units units;
    struct tool_table table;
    LIST(long) disputed; /* numbers that the file gives to different tools */
    bool assumes_units;  /* some length had no unit of its own */
};

/* Each is false after a diagnostic. */
bool library_read_tbl(struct library *library);
bool library_read_csv(struct library *library);
bool library_read_freecad(struct library *library, const struct json *tools);
bool library_read_fusion(struct library *library, const struct json *data);

/* As source_load, but a line of JSON may be as long as the file. */
const struct source *library_source(struct context *context, const char *path,
                                    struct span wanted_at);
/* Libraries hold 0 for what they do not know, so that sets nothing but a tip. */
bool library_set(struct library *library, struct span span, struct tool_data *tool,
                 enum tool_value which, double value);
/* A value in the units that the file does not state. */
double library_assume(struct library *library, enum tool_value which, double value);
/* Gives the tool its number, and keeps it. Number 0 is no tool. */
bool library_add(struct library *library, struct tool_data *tool, double number);

#endif
