/* Reads a cam table as one stroke: a rapid to its first row, and a line to each of the others. */
#ifndef PARTC_READ_TABLE_READ_H
#define PARTC_READ_TABLE_READ_H

#include "read/gcode/read.h"

/* Whether the text starts like a table: with a row of bare numbers, after any comments. */
bool table_is_likely(const struct source *source);
/* NULL after an error. */
struct program *table_read(struct context *context, const struct source *source,
                           const struct read_options *options);

#endif
