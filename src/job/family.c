/* A column that names nothing is an error, since a slip in it would leave a parameter at its
 * default in every program. */
#include "job/family.h"

#include <string.h>

#include "base/characters.h"
#include "base/spelling.h"

enum { MOST_TITLE_ROWS = 20 };

/* The heading without the unit in its brackets. */
static const char *name_in(struct arena *arena, struct cell cell) {
    size_t length = 0;
    while (length < cell.length && !strchr("([", cell.text[length]))
        length++;
    while (length > 0 && is_blank(cell.text[length - 1]))
        length--;
    return arena_copy_text(arena, cell.text, length);
}

/* How many names fit: one that is spelled just so, or else all in any letter case. */
static size_t find_meaning(const struct part_outline *part, const char *name,
                           struct column *column) {
    static const char *const own[] = {"name", "number"};
    size_t count = 0, parameters = part->parameters.count;
    for (size_t i = 0; i < parameters + COUNT_OF(own); i++) {
        const char *known = i < parameters ? part->parameters.items[i] : own[i - parameters];
        if (!same_word(known, name))
            continue;
        column->name = known;
        column->kind = i < parameters    ? COLUMN_PARAMETER
                       : i == parameters ? COLUMN_NAME
                                         : COLUMN_NUMBER;
        if (strcmp(known, name) == 0)
            return 1;
        count++;
    }
    return count;
}

static size_t count_known(struct arena *arena, const struct part_outline *part,
                          const struct row *row) {
    size_t count = 0;
    for (size_t i = 0; i < row->count; i++)
        count += find_meaning(part, name_in(arena, row->cells[i]), &(struct column){0}) > 0;
    return count;
}

static bool find_header(struct context *context, const struct source *table,
                        const struct part_outline *part, struct part_family *family,
                        struct row *header) {
    const struct span start = {.source = table, .line = 1};
    size_t best = 0;
    struct row row;
    for (const char *separator = ";\t|,"; *separator; separator++) {
        struct row_reader rows = {table, *separator, 0, 0};
        for (size_t i = 0; i < MOST_TITLE_ROWS && row_next(&rows, &row); i++) {
            size_t known = count_known(context->arena, part, &row);
            if (known > best) {
                best = known;
                *header = row;
                family->rows = rows;
            }
        }
    }
    if (best == 0)
        return diagnose_error(
            context, start,
            "this table has no header; name its columns by the part's parameters, name and number");
    /* Which parameters are lengths is not known, so a title's unit cannot be applied. */
    for (struct row_reader rows = {table, family->rows.separator, 0, 0};
         row_next(&rows, &row) && row.span.line < header->span.line;) {
        double unit = row_title_unit(&row);
        if (unit != 0 && unit != (part->inch ? MILLIMETRES_PER_INCH : 1))
            return diagnose_error(context, row.span,
                                  "this title names another unit than the part's; put it behind "
                                  "each length's heading, as in: d (inch)");
    }
    return true;
}

static bool refuse_column(struct context *context, const struct part_outline *part,
                          const char *name, struct span span) {
    struct suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < part->parameters.count; i++)
        suggestion_offer(&suggestion, part->parameters.items[i]);
    if (suggestion.nearest)
        return diagnose_error(context, span, "the part has no param %s; did you mean %s?", name,
                              suggestion.nearest);
    return diagnose_error(context, span,
                          "the column '%s' is no param of the part, nor name or number; remove it",
                          name);
}

static bool read_column(struct context *context, const struct part_outline *part, struct cell cell,
                        struct part_family *family) {
    struct column *column = &family->columns[family->column_count++];
    const char *name = name_in(context->arena, cell);
    if (cell.length == 0)
        return true;
    size_t count = find_meaning(part, name, column);
    column->heading = cell_read_heading(
        (struct cell){.text = cell.text + strlen(name), .length = cell.length - strlen(name)});
    if (count == 0)
        return refuse_column(context, part, name, cell.span);
    if (count > 1)
        return diagnose_error(
            context, cell.span,
            "'%s' may mean several things; write it in the letter case of the one that is meant",
            name);
    if (column->heading.unit == 0 && cell.length > strlen(name))
        return diagnose_error(context, cell.span, "unknown unit in the heading '%.*s'",
                              (int)cell.length, cell.text);
    for (const struct column *other = family->columns; other < column; other++)
        if (other->name == column->name)
            return diagnose_error(
                context, cell.span,
                "an earlier column means the same; rename the one that is not meant");
    return true;
}

/* The column that "{name}" at the text's start stands for; column_count if there is none. */
static size_t column_in_braces(struct arena *arena, const struct part_family *family,
                               const char *text) {
    size_t length = strcspn(text, "}"), found = family->column_count;
    const char *name = arena_copy_text(arena, text + 1, length - 1);
    for (size_t i = 0; text[length] && i < family->column_count; i++) {
        const char *known = family->columns[i].name;
        if (known &&
            (strcmp(known, name) == 0 || (found == family->column_count && same_word(known, name))))
            found = i;
    }
    return found;
}

bool family_open(struct context *context, const struct source *table,
                 const struct part_outline *part, const char *pattern, struct part_family *family) {
    struct row header = {.count = 0};
    *family = (struct part_family){0};
    bool sound = find_header(context, table, part, family, &header);
    for (size_t i = 0; sound && i < header.count; i++)
        sound = read_column(context, part, header.cells[i], family);
    for (const char *brace = pattern; sound && (brace = strchr(brace, '{')); brace++)
        if (column_in_braces(context->arena, family, brace) == family->column_count)
            sound = diagnose_system_fault(context, NOWHERE,
                                          "-o has %.*s}, and the table has no such column",
                                          (int)strcspn(brace, "}"), brace);
    return sound;
}

bool family_next(struct part_family *family, struct row *row) {
    while (row_next(&family->rows, row))
        if (!row_is_remark(row))
            return true;
    return false;
}

static bool read_number(struct context *context, const struct part_family *family, struct cell cell,
                        struct cell_number *number) {
    if (!cell_read_number(cell, number))
        return diagnose_error(context, cell.span,
                              "'%.*s' is not a number; correct it, or remove the row",
                              (int)cell.length, cell.text);
    return !number->may_be_grouped || number->decimal_mark != ',' ||
           family->rows.separator == ';' ||
           diagnose_error(context, cell.span,
                          "this comma may mark decimals or thousands; write decimals with a point, "
                          "and no thousands separators");
}

static bool apply_cell(struct context *context, const struct part_family *family,
                       const struct column *column, struct cell cell,
                       struct build_options *options) {
    struct cell_number number;
    if (column->kind == COLUMN_UNUSED)
        return cell.length == 0 ||
               diagnose_error(context, cell.span, "this cell's column has no heading; give it one");
    if (cell.length == 0)
        return diagnose_error(context, cell.span, "this row gives no %s; fill it in", column->name);
    if (column->kind == COLUMN_NAME) {
        options->name = cell_text(context->arena, cell);
        return *cell.text != '#' ||
               diagnose_error(
                   context, cell.span,
                   "'#%.*s' is a spreadsheet's error value; correct its formula, or remove the row",
                   (int)cell.length - 1, cell.text + 1);
    }
    if (!read_number(context, family, cell, &number))
        return false;
    if (column->kind == COLUMN_NUMBER) {
        options->number = is_program_number(number.value) ? (long)number.value : 0;
        return options->number ||
               diagnose_error(context, cell.span,
                              "%g is not a program's number; give a whole one, from 1",
                              number.value);
    }
    double unit = number.unit != 0            ? number.unit
                  : column->heading.unit != 0 ? column->heading.unit
                                              : 1;
    LIST_APPEND(context->arena, &options->overrides,
                (struct override){column->name, number.value * unit,
                                  number.unit != 0 ? number.is_length : column->heading.is_length});
    return true;
}

bool family_apply(struct context *context, const struct part_family *family, const struct row *row,
                  struct build_options *options) {
    override_list given = options->overrides;
    options->overrides = (override_list){0};
    for (size_t i = 0; i < given.count; i++)
        LIST_APPEND(context->arena, &options->overrides, given.items[i]);
    if (row->is_comment)
        return diagnose_error(
            context, row->span,
            "'#%.*s' is a spreadsheet's error value; correct its formula, or remove the row",
            (int)row->cells[0].length, row->cells[0].text);
    if (row->count > family->column_count)
        return diagnose_error(context, row->span,
                              "this row has %zu cells, not %zu; put a name that has a comma in "
                              "quotes, and with decimal commas use semicolons between the columns",
                              row->count, family->column_count);
    bool sound = true;
    for (size_t i = 0; i < family->column_count; i++)
        sound &=
            apply_cell(context, family, &family->columns[i],
                       i < row->count ? row->cells[i] : (struct cell){"", 0, row->span}, options);
    return sound;
}

const char *family_path(struct arena *arena, const struct part_family *family,
                        const struct row *row, const char *pattern) {
    struct buffer path = {.arena = arena};
    for (const char *next = pattern; *next; next++) {
        if (*next != '{') {
            buffer_add_character(&path, *next);
            continue;
        }
        const char *text = cell_text(arena, row->cells[column_in_braces(arena, family, next)]);
        bool is_dots = !text[strspn(text, ".")];
        for (; *text; text++)
            buffer_add_character(
                &path, (char)(is_dots || (unsigned char)*text < ' ' || strchr("/\\:*?\"<>|", *text)
                                  ? '_'
                                  : *text));
        next += strcspn(next, "}");
    }
    return buffer_text(&path);
}
