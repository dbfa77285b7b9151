/* Tools from a spreadsheet: a header that names the columns, and then a row for each tool. */
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "base/spelling.h"
#include "machine/library/reader.h"
#include "machine/tool_settings.h"
#include "machine/tool_text.h"
#include "syntax/cells.h"

/* The first columns are those of enum tool_value. */
enum { COLUMN_NUMBER = TOOL_VALUE_COUNT, COLUMN_KIND, COLUMN_NAME, COLUMN_UNIT, COLUMN_COUNT };
enum { NO_CELL = MOST_CELLS, MOST_TITLE_ROWS = 20 };

/* Beside the names of the settings. Only letters count, in any case. */
static const char *const other_names[COLUMN_COUNT] = {
    [TOOL_DIAMETER] = "d|dia|diam|tooldiameter|Ø|直径|刀具直径",
    [TOOL_CORNER] = "cornerradius|cr|圆角半径",
    [TOOL_ANGLE] = "pointangle|tipangle|顶角",
    [TOOL_FLUTE_LENGTH] = "flutelength|loc|lengthofcut|刃长",
    [TOOL_STICKOUT] = "伸出长度",
    [TOOL_HOLDER] = "holderdiameter|刀柄直径",
    [TOOL_NOSE] = "noseradius|刀尖半径",
    [TOOL_TIP] = "刀尖方位",
    [TOOL_BACK_ANGLE] = "backangle",
    [TOOL_BLADE] = "width|bladewidth|刀宽",
    [TOOL_PITCH] = "螺距",
    [TOOL_RPM] = "spindlespeed|转速",
    [TOOL_SPEED] = "cuttingspeed|surfacespeed|vc|线速度",
    [TOOL_FEED] = "feedrate|进给",
    [TOOL_FEED_REV] = "feedrev|feedperrev|每转进给",
    [COLUMN_NUMBER] = "number|tool|t|no|nr|toolnumber|toolno|刀号",
    [COLUMN_KIND] = "kind|type|tooltype|类型",
    [COLUMN_NAME] = "name|description|toolname|名称",
    [COLUMN_UNIT] = "unit|units|单位"};

struct sheet {
    struct library *library;
    struct row_reader rows;
    size_t width;
    size_t cell[COLUMN_COUNT];
    double unit[COLUMN_COUNT]; /* from the heading; 0 if it names none */
    double title_unit;
};

static bool is_among(const char *name, const char *names) {
    for (size_t length; names && *names; names += length + (names[length] == '|')) {
        length = strcspn(names, "|");
        if (length == strlen(name) && strncmp(names, name, length) == 0)
            return true;
    }
    return false;
}

/* COLUMN_COUNT if the heading is not known. `rest` gets what follows the name, such as "(mm)". */
static size_t column_named(struct cell heading, struct cell *rest) {
    char name[64] = {0};
    size_t column = COLUMN_COUNT;
    for (size_t i = 0, length = 0; i < heading.length && length + 1 < sizeof name; i++) {
        const char *next = heading.text + i + 1, *end = heading.text + heading.length;
        if (is_letter(heading.text[i]) || (unsigned char)heading.text[i] >= 0x80)
            name[length++] = in_lower_case(heading.text[i]);
        struct cell after = {.text = next, .length = (size_t)(end - next)};
        next = after_blanks(next, end);
        if (next < end && !strchr("([", *next) &&
            (is_letter(*after.text) || cell_read_heading(after).unit == 0 ||
             cell_read_heading(after).letter))
            continue;
        for (size_t k = 0; k < COLUMN_COUNT; k++) {
            if (is_among(name, other_names[k]) ||
                (k < TOOL_VALUE_COUNT && strcmp(name, tool_rows[k].name) == 0)) {
                column = k;
                *rest = after;
            }
        }
    }
    return column;
}

static size_t count_columns(const struct row *row) {
    size_t count = 0;
    bool has_number = false;
    for (size_t i = 0; i < row->count; i++) {
        size_t column = column_named(row->cells[i], &(struct cell){0});
        count += column != COLUMN_COUNT;
        has_number |= column == COLUMN_NUMBER;
    }
    return has_number ? count : 0;
}

/* Leaves the rows behind the header. */
static bool find_header(struct sheet *sheet, struct row *header) {
    const struct span start = {.source = sheet->library->source, .line = 1};
    size_t best = 1;
    struct row row;
    for (const char *separator = ";\t|,"; *separator; separator++) {
        struct row_reader rows = {sheet->library->source, *separator, 0, 0};
        double title_unit = 0;
        for (size_t i = 0; i < MOST_TITLE_ROWS && row_next(&rows, &row); i++) {
            if (count_columns(&row) > best) {
                best = count_columns(&row);
                *header = row;
                sheet->rows = rows;
                sheet->title_unit = title_unit;
            }
            title_unit = row_title_unit(&row) != 0 ? row_title_unit(&row) : title_unit;
        }
    }
    return best > 1 || diagnose_error(sheet->library->context, start,
                                      "this table of tools has no header; add one such as: "
                                      "number,kind,diameter,name");
}

static bool holds(struct cell cell, const char *word) {
    for (size_t i = 0; i < cell.length; i++)
        if (after_word(cell.text + i, cell.text + cell.length, word))
            return true;
    return false;
}

/* The factor to our unit for what follows a column's name: 0 if nothing does, and -1 if that is not
 * understood. The heading "feed (mm/rev)" changes the column. */
static double heading_factor(struct cell rest, size_t *column) {
    struct heading heading = cell_read_heading(rest);
    if (*column >= TOOL_VALUE_COUNT || rest.length == 0 || tool_inch_factor(*column) == 1)
        return 0;
    if (*column == TOOL_SPEED)
        return holds(rest, "SFM") || holds(rest, "FT/MIN")   ? tool_inch_factor(TOOL_SPEED)
               : holds(rest, "M/MIN") && !holds(rest, "MM/") ? 1
                                                             : -1;
    if (*column == TOOL_FEED && (holds(rest, "/R") || holds(rest, "IPR")))
        *column = TOOL_FEED_REV;
    else if (*column == TOOL_FEED && holds(rest, "/") && !holds(rest, "/MIN"))
        return -1;
    if (holds(rest, "IPM") || holds(rest, "IPR"))
        return tool_inch_factor(TOOL_FEED);
    return heading.unknown_unit ? -1 : heading.unit;
}

static bool read_header(struct sheet *sheet, const struct row *header) {
    struct context *context = sheet->library->context;
    sheet->width = header->count;
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        sheet->cell[column] = NO_CELL;
    for (size_t i = 0; i < header->count; i++) {
        struct cell cell = header->cells[i], rest = {0};
        size_t column = column_named(cell, &rest);
        if (column == COLUMN_COUNT) {
            if (cell.length)
                diagnose_note(context, cell.span, "the column '%.*s' is not used here",
                              (int)cell.length, cell.text);
            continue;
        }
        double factor = heading_factor(rest, &column);
        if (factor < 0)
            return diagnose_error(context, cell.span, "unknown unit in the heading '%.*s'",
                                  (int)cell.length, cell.text);
        if (sheet->cell[column] != NO_CELL)
            return diagnose_error(context, cell.span,
                                  "an earlier column means the same; rename the one that is not "
                                  "meant");
        sheet->cell[column] = i;
        sheet->unit[column] = factor;
    }
    return true;
}

static struct cell cell_of(const struct sheet *sheet, const struct row *row, size_t column) {
    size_t index = sheet->cell[column];
    return index < row->count ? row->cells[index] : (struct cell){"", 0, row->span};
}

/* Sizes in inches are often fractions, such as 3/8 or 1-1/4. */
static bool read_number(const struct sheet *sheet, struct cell cell, size_t column,
                        struct cell_number *number) {
    struct context *context = sheet->library->context;
    const char *end = cell.text + cell.length;
    double fraction = 0;
    const char *after =
        memchr(cell.text, '/', cell.length) ? tool_read_size(cell.text, end, &fraction) : NULL;
    if (after && after > cell.text) {
        struct cell rest = {.text = after, .length = (size_t)(end - after)};
        *number = (struct cell_number){.value = fraction, .unit = tool_inch_factor(TOOL_DIAMETER)};
        if (after == end || *after == '"' || cell_read_heading(rest).unit == number->unit)
            return true;
    }
    if (!cell_read_number(cell, number))
        return diagnose_error(context, cell.span,
                              "'%.*s' is not a number; correct it, or remove the row",
                              (int)cell.length, cell.text);
    bool is_large = column == TOOL_RPM || column == TOOL_FEED;
    return !number->may_be_grouped || !is_large ||
           (number->decimal_mark == '.' && column == TOOL_FEED && sheet->rows.separator == ',') ||
           diagnose_error(
               context, cell.span,
               "the mark in '%.*s' may stand for decimals or for thousands; leave it out",
               (int)cell.length, cell.text);
}

static bool read_value(const struct sheet *sheet, struct cell cell, enum tool_value which,
                       double row_unit, struct tool_data *tool) {
    struct cell_number number;
    if (cell.length == 0 || (cell.length == 1 && *cell.text == '-'))
        return true;
    if (!read_number(sheet, cell, which, &number))
        return false;
    double value = number.value;
    if (number.unit != 0 || sheet->unit[which] != 0)
        value *= number.unit != 0 ? number.unit : sheet->unit[which];
    else if (row_unit == tool_inch_factor(TOOL_DIAMETER))
        value *= tool_inch_factor(which);
    else if (row_unit == 0)
        value = library_assume(sheet->library, which, value);
    return library_set(sheet->library, cell.span, tool, which, value);
}

static bool read_kind(const struct sheet *sheet, struct cell cell, struct tool_data *tool) {
    struct context *context = sheet->library->context;
    tool->kind = tool_kind_in(cell.length ? cell_text(context->arena, cell) : tool->name);
    if (cell.length && !tool->kind)
        diagnose_warning(context, cell.span,
                         "'%.*s' is no kind of tool that is known, so this tool has none",
                         (int)cell.length, cell.text);
    return true;
}

static bool read_row(const struct sheet *sheet, const struct row *row) {
    struct context *context = sheet->library->context;
    if (row->count > sheet->width)
        return diagnose_error(context, row->span,
                              "this row has %zu cells, not %zu; put a name that has a comma in "
                              "quotes, and with decimal commas use semicolons between the columns",
                              row->count, sheet->width);
    struct cell unit = cell_of(sheet, row, COLUMN_UNIT);
    double row_unit = unit.length ? cell_read_heading(unit).unit : sheet->title_unit;
    if (row_unit != 1 && row_unit != tool_inch_factor(TOOL_DIAMETER) &&
        (unit.length || row_unit != 0))
        return diagnose_error(context, unit.span, "the unit of a tool must be mm or inch");
    struct tool_data tool = {.name = cell_text(context->arena, cell_of(sheet, row, COLUMN_NAME)),
                             .span = row->span};
    struct cell call = cell_of(sheet, row, COLUMN_NUMBER);
    struct cell_number number;
    if (call.length > 1 && in_upper_case(*call.text) == 'T' && is_digit(call.text[1]))
        call = (struct cell){call.text + 1, call.length - 1, call.span};
    if (call.length == 0)
        return diagnose_error(context, row->span, "this tool has no number; fill it in");
    bool sound = read_number(sheet, call, COLUMN_NUMBER, &number) &&
                 read_kind(sheet, cell_of(sheet, row, COLUMN_KIND), &tool);
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT && sound; which++)
        sound = read_value(sheet, cell_of(sheet, row, which), which, row_unit, &tool);
    if (sound && tool_has(&tool, TOOL_FEED) && tool_has(&tool, TOOL_FEED_REV))
        return diagnose_error(context, row->span, "give feed or feed_rev, not both");
    return sound && library_add(sheet->library, &tool, number.value);
}

bool library_read_csv(struct library *library) {
    struct sheet sheet = {.library = library};
    struct row row;
    if (!find_header(&sheet, &row) || !read_header(&sheet, &row))
        return false;
    while (row_next(&sheet.rows, &row))
        if (!row_is_remark(&row) && !read_row(&sheet, &row))
            return false;
    return true;
}
