/* A family of parts from a spreadsheet: a header of parameters, and a row for each program. */
#ifndef PARTC_JOB_FAMILY_H
#define PARTC_JOB_FAMILY_H

#include "job/build.h"
#include "syntax/cells.h"

enum column_kind { COLUMN_UNUSED, COLUMN_PARAMETER, COLUMN_NAME, COLUMN_NUMBER };

struct column {
    enum column_kind kind;
    const char *name;
    struct heading heading; /* for the unit in its brackets */
};

struct part_family {
    struct row_reader rows; /* behind the header */
    struct column columns[MOST_CELLS];
    size_t column_count;
};

/* Reads the header, and sees that `pattern` names only its columns. False after a diagnostic. */
bool family_open(struct context *context, const struct source *table,
                 const struct part_outline *part, const char *pattern, struct part_family *family);
/* False after the last. */
bool family_next(struct part_family *family, struct row *row);
/* Adds the row's values to the options. False after a diagnostic. */
bool family_apply(struct context *context, const struct part_family *family, const struct row *row,
                  struct build_options *options);
/* The pattern with the row's cells in place of each {column}. They cannot name a folder. */
const char *family_path(struct arena *arena, const struct part_family *family,
                        const struct row *row, const char *pattern);

#endif
