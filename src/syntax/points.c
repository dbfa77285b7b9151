/* The table's shape is learnt from its first rows: the separator, which cells hold numbers, and
 * where they start. Every row must then have that shape, so that a slip is never skipped. */
#include "syntax/points.h"

#include <math.h>
#include <string.h>

#include "base/source.h"
#include "syntax/cells.h"

enum { ROWS_SAMPLED = 60, MOST_FAULTS = 10, NO_COLUMN = MOST_CELLS };

struct reading {
    struct context *context;
    struct point_layout layout;
    struct row_reader rows;            /* before the first row of numbers, once that is found */
    struct row model;                  /* a typical row of numbers */
    size_t column[MOST_POINT_COLUMNS]; /* the cell of each letter */
    double unit[MOST_CELLS];           /* 0 if none is stated */
    double title_unit;                 /* of lengths; 0 if no title states one */
    char decimal_mark;
    struct span grouped; /* the first number like 1,234 */
    bool comma_is_decimal, has_whole;
};

static bool is_numeric(const struct row *row, size_t cell) {
    return cell < MOST_CELLS && (row->numeric >> cell & 1);
}

static size_t count_bits(uint64_t bits) {
    return (size_t)__builtin_popcountll(bits);
}

/* A cell of digits that is no number shows that the row was split in the wrong places. */
static bool holds_points(const struct row *row) {
    for (size_t i = 0; i < row->count; i++) {
        struct cell cell = row->cells[i];
        if (!is_numeric(row, i) && cell.length > 0 &&
            strspn(cell.text, "0123456789+-.,; \t") >= cell.length)
            return false;
    }
    return !row->is_comment && count_bits(row->numeric) >= 2;
}

/* Takes the separator that gives most rows of numbers, and the middle one of them as the model. */
static bool find_shape(struct reading *reading, const struct source *source) {
    size_t best = 0;
    struct row row;
    for (const char *separator = ";\t|, "; *separator; separator++) {
        struct row_reader rows = {source, *separator, 0, 0};
        size_t found = 0;
        for (size_t i = 0; i < ROWS_SAMPLED && row_next(&rows, &row); i += !row.is_comment)
            found += holds_points(&row);
        if (found > best) {
            best = found;
            reading->rows = (struct row_reader){source, *separator, 0, 0};
        }
    }
    if (best == 0)
        return diagnose_error(
            reading->context, (struct span){.source = source},
            "no points in this file; each row needs its coordinates, separated by "
            "commas, semicolons, tabs or spaces");
    struct row_reader rows = reading->rows;
    for (size_t found = 0; found <= best / 2 && row_next(&rows, &reading->model);)
        found += holds_points(&reading->model);
    return true;
}

static bool has_digit(struct cell cell) {
    return strcspn(cell.text, "0123456789") < cell.length;
}

/* Where there is no header, a first row with a slip in it must not pass for a title. */
static bool resembles_numbers(const struct reading *reading, const struct row *row) {
    uint64_t wanted = reading->model.numeric;
    bool is_prose = reading->rows.separator == ' ';
    if (row->is_comment || !(row->numeric & wanted))
        return row->is_comment && !row_is_remark(row);
    if (row->count == 1)
        return !is_prose && row->span.length > row->cells[0].length;
    for (size_t i = 0; i < row->count; i++)
        if ((wanted >> i & 1) && row->cells[i].length > 0 && !has_digit(row->cells[i]))
            return !is_prose && row->count == reading->model.count && is_numeric(row, 0);
    return true;
}

static size_t count_named(const struct row *row) {
    size_t named = 0;
    for (size_t i = 0; i < row->count; i++)
        named += cell_read_heading(row->cells[i]).letter != 0;
    return named;
}

static bool is_header(const struct reading *reading, const struct row *row) {
    size_t named = row->numeric & reading->model.numeric ? 0 : count_named(row);
    bool is_prose = reading->rows.separator == ' ' || row->is_comment;
    if (!is_prose && row->count == reading->model.count)
        return named > 0;
    return named >= 2 && (!is_prose || row->count == reading->model.count || named == row->count);
}

/* A row of units, or a rule of dashes, may stand under the header. */
static bool read_subheading(struct reading *reading, const struct row *row) {
    bool has_units = false, is_rule = true;
    /* Between spaces, the empty cell under a numbering's heading cannot be seen. */
    bool is_short = reading->rows.separator == ' ' && row->count < reading->model.count;
    size_t shift = is_short ? reading->model.count - row->count : 0;
    for (size_t i = 0; i < row->count; i++) {
        struct cell cell = row->cells[i];
        double unit = row->numeric || row->is_comment ? 0 : cell_read_heading(cell).unit;
        reading->unit[i + shift] = unit != 0 ? unit : reading->unit[i + shift];
        has_units |= unit != 0;
        is_rule &= strspn(cell.text, "-=_+:") >= cell.length;
    }
    return has_units || is_rule;
}

/* Passes all that stands above the numbers. `header->count` stays 0 if there is none. */
static void read_heading_rows(struct reading *reading, struct row *header) {
    struct row row;
    struct row_reader rows = reading->rows;
    while (row_next(&rows, &row) && (row.is_comment || (reading->model.numeric & ~row.numeric))) {
        if (is_header(reading, &row)) {
            *header = row;
            reading->rows = rows;
        } else if (!header->count && row_title_unit(&row) != 0) {
            reading->title_unit = row_title_unit(&row);
        }
    }
    for (rows = reading->rows; row_next(&rows, &row); reading->rows = rows)
        if (header->count ? !read_subheading(reading, &row) : resembles_numbers(reading, &row))
            break;
}

static const char *letter_list(struct arena *arena, const char *letters, size_t count) {
    char *list = NEW_ARRAY(arena, char, 3 * count);
    for (size_t i = 0; i < count; i++)
        memcpy(list + 3 * i, (char[]){letters[i], ',', ' '}, 3);
    list[3 * count - 2] = '\0';
    return list;
}

static bool counts_rows(const struct reading *reading, size_t cell) {
    struct row_reader rows = reading->rows;
    struct row row;
    double last = NAN;
    for (size_t i = 0; i < ROWS_SAMPLED && row_next(&rows, &row); i++) {
        struct cell_number number;
        if (row.is_comment || !is_numeric(&row, cell) ||
            !cell_read_number(row.cells[cell], &number))
            continue;
        if (number.decimal_mark ||
            (isnan(last) ? number.value != 0 && number.value != 1 : number.value != last + 1))
            return false;
        last = number.value;
    }
    return true;
}

static bool refuse_count(const struct reading *reading, const struct row *row, size_t wanted) {
    if (reading->rows.separator == ',' && row->count > wanted)
        return diagnose_error(reading->context, row->span,
                              "this row has %zu cells, not %zu; if it has decimal commas, separate "
                              "the columns with semicolons",
                              row->count, wanted);
    return diagnose_error(reading->context, row->span,
                          "this row has %zu cells, not %zu; give every row the same columns",
                          row->count, wanted);
}

static bool assign_by_header(struct reading *reading, const struct row *header) {
    struct context *context = reading->context;
    const char *letters = reading->layout.letters;
    /* A numbering column often has no heading. */
    size_t shift = header->count + 1 == reading->model.count && counts_rows(reading, 0);
    if (header->count + shift < reading->model.count &&
        reading->model.numeric >> (header->count + shift))
        return refuse_count(reading, &reading->model, header->count);
    size_t found = 0;
    for (size_t i = 0; i < header->count; i++) {
        struct cell cell = header->cells[i];
        struct heading heading = cell_read_heading(cell);
        const char *place = heading.letter ? strchr(letters, heading.letter) : NULL;
        if (heading.letter && !place && is_numeric(&reading->model, i + shift))
            diagnose_warning(context, cell.span, "the column '%.*s' is not used here",
                             (int)cell.length, cell.text);
        if (!place)
            continue;
        if (reading->column[place - letters] != NO_COLUMN)
            return diagnose_error(context, cell.span,
                                  "a second column is named '%c'; rename the one that is not meant",
                                  heading.letter);
        if (heading.unknown_unit)
            return diagnose_error(context, cell.span,
                                  "unknown unit in the heading '%.*s'; use mm, um, inch or deg",
                                  (int)cell.length, cell.text);
        reading->column[place - letters] = i + shift;
        if (heading.unit != 0)
            reading->unit[i + shift] = heading.unit;
        found++;
    }
    if (found < reading->layout.fewest || found > reading->layout.most)
        return diagnose_error(
            context, header->span, "the header names %zu of the columns %s; name %zu of them",
            found, letter_list(context->arena, letters, strlen(letters)),
            found < reading->layout.fewest ? reading->layout.fewest : reading->layout.most);
    return true;
}

static bool assign_by_position(struct reading *reading) {
    struct point_layout layout = reading->layout;
    uint64_t cells = reading->model.numeric;
    size_t count = count_bits(cells);
    const char *usual = letter_list(reading->context->arena, layout.letters, layout.most);
    if (count > layout.fewest && counts_rows(reading, (size_t)__builtin_ctzll(cells))) {
        if (count <= layout.most)
            return diagnose_error(reading->context, reading->model.span,
                                  "the first column may be a numbering or a coordinate; add a "
                                  "header that names the columns, from: %s",
                                  usual);
        cells &= cells - 1;
        count--;
    }
    if (count < layout.fewest || count > layout.most)
        return diagnose_error(
            reading->context, reading->model.span,
            "the rows hold %zu numbers, but the columns are %s; add a header that "
            "names them, and with decimal commas use semicolons between them",
            count, usual);
    for (size_t place = 0; cells; place++, cells &= cells - 1)
        reading->column[place] = (size_t)__builtin_ctzll(cells);
    return true;
}

static bool read_value(struct reading *reading, const struct row *row, size_t column,
                       double *value) {
    struct context *context = reading->context;
    struct cell_number number;
    if (column >= row->count || row->cells[column].length == 0)
        return diagnose_error(context, row->span, "column %zu is empty in this row; fill it in",
                              column + 1);
    struct cell cell = row->cells[column];
    if (!cell_read_number(cell, &number))
        return diagnose_error(context, cell.span,
                              "'%.*s' is not a number; correct it, or remove the row",
                              (int)cell.length, cell.text);
    if (number.decimal_mark && reading->decimal_mark &&
        number.decimal_mark != reading->decimal_mark)
        return diagnose_error(context, cell.span,
                              "the file has both decimal points and decimal commas, so '%.*s' is "
                              "ambiguous; use one kind, and no thousands separators",
                              (int)cell.length, cell.text);
    if (number.decimal_mark)
        reading->decimal_mark = number.decimal_mark;
    if (number.decimal_mark == ',' && number.may_be_grouped && !reading->grouped.source)
        reading->grouped = cell.span;
    reading->comma_is_decimal |= number.decimal_mark == ',' && !number.may_be_grouped;
    reading->has_whole |= !number.decimal_mark;
    double unit = number.unit != 0 ? number.unit : reading->unit[column];
    *value = unit != 0 ? number.value * unit : number.value;
    return true;
}

static bool read_point(struct reading *reading, const struct row *row, struct table_point *point) {
    if (row->count > reading->model.count && row->numeric >> reading->model.count)
        return refuse_count(reading, row, reading->model.count);
    for (size_t place = 0; place < MOST_POINT_COLUMNS; place++)
        if (reading->column[place] != NO_COLUMN &&
            !read_value(reading, row, reading->column[place], &point->value[place]))
            return false;
    return (reading->model.numeric & ~row->numeric) == 0 || row->count >= reading->model.count ||
           refuse_count(reading, row, reading->model.count);
}

/* A closing line such as "End of data". */
static bool is_footer(struct row_reader rows, const struct row *row) {
    struct row next;
    return row->count != 0 && row->numeric == 0 && (unsigned char)*row->cells[0].text >= 'A' &&
           (row->count == 1 || rows.separator == ' ') && !row_next(&rows, &next);
}

static bool read_points(struct reading *reading, struct point_table *table) {
    struct context *context = reading->context;
    size_t faults = 0;
    struct row row;
    while (faults < MOST_FAULTS && row_next(&reading->rows, &row)) {
        if (row_is_remark(&row) || (!row.is_comment && is_footer(reading->rows, &row)))
            continue;
        if (row.is_comment) {
            faults += !diagnose_error(
                context, row.span,
                "'#%.*s' is a spreadsheet's error value; correct its formula, or remove the row",
                (int)row.cells[0].length, row.cells[0].text);
            continue;
        }
        struct table_point point = {.span = row.span};
        faults += !read_point(reading, &row, &point);
        LIST_APPEND(context->arena, &table->points, point);
        if (!within_limit(context, row.span, LIMIT_POINTS, table->points.count))
            return false;
    }
    if (!faults && reading->grouped.source && reading->has_whole && !reading->comma_is_decimal &&
        reading->rows.separator != ';')
        return diagnose_error(context, reading->grouped,
                              "this comma may mark decimals or thousands; write decimals with a "
                              "point, and no thousands separators");
    return faults == 0;
}

bool points_read(struct context *context, const struct source *source, struct point_layout layout,
                 struct point_table *table) {
    struct reading *reading = NEW(context->arena, struct reading);
    reading->context = context;
    reading->layout = layout;
    for (size_t place = 0; place < MOST_POINT_COLUMNS; place++)
        reading->column[place] = NO_COLUMN;
    *table = (struct point_table){0};
    if (!find_shape(reading, source))
        return false;
    struct row header = {.count = 0};
    read_heading_rows(reading, &header);
    if (!(header.count ? assign_by_header(reading, &header) : assign_by_position(reading)))
        return false;
    double length_unit = reading->title_unit != 0 ? reading->title_unit : layout.unit;
    for (size_t place = 0; place < MOST_POINT_COLUMNS; place++) {
        size_t column = reading->column[place];
        table->given |= (unsigned)(column != NO_COLUMN) << place;
        if (column != NO_COLUMN && reading->unit[column] == 0 &&
            !strchr("abc", layout.letters[place]))
            reading->unit[column] = length_unit;
    }
    return read_points(reading, table);
}

bool points_load(struct context *context, const char *name, struct span wanted_at,
                 struct point_layout layout, struct point_table *table) {
    const char *beside = wanted_at.source ? wanted_at.source->name : "";
    const struct source *source =
        source_load(context, source_path_beside(context->arena, beside, name), wanted_at);
    return source && points_read(context, source, layout, table);
}
