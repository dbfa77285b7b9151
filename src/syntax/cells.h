/* The rows and cells of a table in text. */
#ifndef PARTC_SYNTAX_CELLS_H
#define PARTC_SYNTAX_CELLS_H

#include "base/context.h"

enum { MOST_CELLS = 64 };

struct cell {
    const char *text; /* without quotes and surrounding spaces; not terminated */
    size_t length;
    struct span span;
};

struct row {
    struct span span;
    bool is_comment; /* it starts with '#' */
    size_t count;    /* without empty cells at its end */
    struct cell cells[MOST_CELLS];
    uint64_t numeric; /* a bit for each cell that holds a number */
};

/* Start with the source and the separator; a space stands for any run of spaces and tabs. */
struct row_reader {
    const struct source *source;
    char separator;
    size_t position;
    uint32_t line;
};

/* The next row that is not empty. */
bool row_next(struct row_reader *reader, struct row *row);

/* Whether it is a comment, and not a row that starts with a spreadsheet's error value. */
bool row_is_remark(const struct row *row);
/* The millimetres in the unit that a title such as "Units: inch" names; 0 if it names none. */
double row_title_unit(const struct row *row);
/* A terminated copy, with "" as one quote. */
const char *cell_text(struct arena *arena, struct cell cell);

struct cell_number {
    double value;
    char decimal_mark;   /* 0 if it has none */
    bool may_be_grouped; /* as in 1,234 */
    bool is_length;      /* by its unit */
    double unit;         /* 0 if it has none */
};

bool cell_read_number(struct cell cell, struct cell_number *number);

struct heading {
    char letter;       /* of the coordinate that it names, in lower case; 0 if none */
    double unit;       /* 0 if it names none */
    bool unknown_unit; /* a word in brackets that is not a unit */
    bool is_length;    /* by its unit */
};

/* Reads headings such as "X (mm)", "Y/mm", "Pos Z" and "Diameter". */
struct heading cell_read_heading(struct cell cell);

#endif
