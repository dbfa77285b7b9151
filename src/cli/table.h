/* partc build --table */
#ifndef PARTC_CLI_TABLE_H
#define PARTC_CLI_TABLE_H

#include "cli/options.h"

/* A row that fails leaves the others' programs as they should be. */
void build_table(struct context *context, const struct options *options,
                 const struct source *source, const struct build_options *building);

#endif
