/* Writes a cam table: one stroke, as rows of Z and C. */
#ifndef PARTC_BACK_TABLE_TABLE_H
#define PARTC_BACK_TABLE_TABLE_H

#include "back/write.h"

/* As write_open, for a dialect of the table family. */
struct sink *table_write_open(struct context *context, const struct program *program,
                              const struct write_options *options, struct line_sink *lines);

#endif
