/* Points files: a table as a spreadsheet or a measuring machine saves it. */
#ifndef PARTC_SYNTAX_POINTS_H
#define PARTC_SYNTAX_POINTS_H

#include "base/context.h"

enum { MOST_POINT_COLUMNS = 6 };

/* The columns that a caller can use, each named by one lower-case letter. A header may name any of
 * `letters`; without one, the columns are the first of them, in order. A lathe's contour is
 * {"zrd", 2, 2}, a rail {"xyz", 3, 3}, a path {"xyzabc", 2, 6}. */
struct point_layout {
    const char *letters;
    size_t fewest, most; /* columns in use */
    double unit;         /* of lengths for which the file states none; 0 for millimetres */
};

struct table_point {
    double value[MOST_POINT_COLUMNS]; /* in millimetres, by the place of its letter */
    struct span span;
};

struct point_table {
    unsigned given; /* 1 << place, for each letter that has a column */
    LIST(struct table_point) points;
};

/* `name` is taken relative to the file that holds `wanted_at`. False after a diagnostic. There is
 * at least one point. */
bool points_load(struct context *context, const char *name, struct span wanted_at,
                 struct point_layout layout, struct point_table *table);
bool points_read(struct context *context, const struct source *source, struct point_layout layout,
                 struct point_table *table);

#endif
