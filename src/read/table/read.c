/* Takes the lines of a cam table: the dialect's header, comments, rows and footer. */
#include "read/table/read.h"

#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "control/dialect.h"
#include "ir/emit.h"

enum { MOST_COLUMNS = 3, MOST_FAULTS = 20 };

/* For a table that does not say how fast the slide runs, in mm/min. */
static const double assumed_speed = 1000;

struct text {
    const char *next, *end;
};

struct table_reader {
    struct context *context;
    const struct dialect *dialect;
    struct emitter out;
    const char *header; /* the lines of its template that have not come yet */
    size_t rows;
    double last_z, speed;
    double stated_rows; /* 0 if the header gives none */
};

static bool skip_spaces(struct text *text) {
    const char *start = text->next;
    text->next = after_blanks(start, text->end);
    return text->next > start;
}

static bool skip_word(struct text *text, const char *word) {
    size_t length = word ? strlen(word) : 0;
    bool is_next = length > 0 && (size_t)(text->end - text->next) >= length &&
                   memcmp(text->next, word, length) == 0;
    text->next += is_next ? length : 0;
    return is_next;
}

static bool read_number(struct text *text, double *number) {
    const char *start = text->next;
    text->next = number_read(start, text->end, number);
    return text->next > start;
}

/* Takes the next line out of `rest`, without its leading spaces. */
static struct text next_line(struct text *rest) {
    struct text line = {rest->next, end_of_line(rest->next, rest->end)};
    rest->next = line.end + (line.end < rest->end);
    skip_spaces(&line);
    return line;
}

/* Returns how many numbers the row has; 0 if the line is no row. */
static size_t read_row(struct text line, const char *separator, const char *comment,
                       double *numbers) {
    for (size_t count = 0; count < MOST_COLUMNS && read_number(&line, &numbers[count++]);) {
        bool is_apart = skip_word(&line, separator);
        bool has_spaces = skip_spaces(&line);
        if (line.next == line.end || (!is_apart && count > 1 && skip_word(&line, comment)))
            return count;
        if (!is_apart && !skip_word(&line, separator) && !has_spaces)
            return 0;
        skip_spaces(&line);
    }
    return 0;
}

bool table_is_likely(const struct source *source) {
    for (struct text rest = {source->text, source->text + source->length}; rest.next < rest.end;) {
        struct text line = next_line(&rest);
        double numbers[MOST_COLUMNS];
        if (line.next < line.end && *line.next != ';')
            return read_row(line, " ", ";", numbers) >= 2;
    }
    return false;
}

/* Matches the first line of a template. {rows} and {feed} give `number`; {name} takes the rest. */
static bool matches(struct text line, const char *form, double *number) {
    if (!form)
        return false;
    struct text wanted = {form, form + strcspn(form, "|")};
    double found = *number;
    for (;;) {
        skip_spaces(&wanted);
        skip_spaces(&line);
        if (skip_word(&wanted, "{name}") || (wanted.next == wanted.end && line.next == line.end))
            break;
        if (skip_word(&wanted, "{rows}") || skip_word(&wanted, "{feed}")) {
            if (!read_number(&line, &found))
                return false;
        } else if (skip_word(&wanted, "{number}")) {
            read_number(&line, &(double){0});
        } else if (wanted.next == wanted.end || line.next == line.end ||
                   in_lower_case(*wanted.next++) != in_lower_case(*line.next++)) {
            return false;
        }
    }
    *number = found;
    return true;
}

/* NULL after the last. */
static const char *next_form(const char *form) {
    const char *bar = strchr(form, '|');
    return bar ? bar + 1 : NULL;
}

static bool is_footer(struct table_reader *reader, struct text line) {
    for (const char *form = reader->dialect->text.footer; form; form = next_form(form))
        if (matches(line, form, &reader->stated_rows))
            return true;
    return false;
}

static bool add_row(struct table_reader *reader, double z, double c) {
    struct emitter *out = &reader->out;
    if (reader->rows > 0 && z <= reader->last_z)
        return diagnose_error(reader->context, out->span,
                              "Z does not rise: %g follows %g; a cam table runs one way only", z,
                              reader->last_z);
    if (reader->rows == 0) {
        if (reader->speed <= 0 && reader->dialect->table.comment && reader->dialect->table.speed)
            diagnose_warning(reader->context, out->span,
                             "the table does not give its speed, so %g mm/min is assumed; add the "
                             "line '%s %s' above its rows",
                             assumed_speed, reader->dialect->table.comment,
                             reader->dialect->table.speed);
        emit_feed(out, FEED_PER_MINUTE,
                  expr_number(reader->speed > 0 ? reader->speed : assumed_speed));
    }
    struct target to = {0};
    target_set(&to, AXIS_Z, expr_number(z));
    target_set(&to, AXIS_C, expr_number(c));
    emit_move(out, reader->rows++ ? MOTION_LINE : MOTION_RAPID, to);
    reader->last_z = z;
    return true;
}

static bool read_line(struct table_reader *reader, struct text line) {
    const struct dialect_table *table = &reader->dialect->table;
    if (reader->rows == 0 && matches(line, reader->header, &reader->stated_rows)) {
        reader->header = next_form(reader->header);
        return true;
    }
    if (line.next == line.end || skip_word(&line, table->comment)) {
        matches(line, table->speed, &reader->speed);
        return true;
    }
    double numbers[MOST_COLUMNS] = {0};
    size_t wanted = table->row_numbers ? 3 : 2;
    if (read_row(line, table->separator, table->comment, numbers) != wanted)
        return is_footer(reader, line) ||
               diagnose_error(reader->context, reader->out.span,
                              "this is not a row of the cam table; write %zu numbers with decimal "
                              "points, ending with Z and C",
                              wanted);
    return add_row(reader, numbers[wanted - 2], numbers[wanted - 1]);
}

static bool check_count(const struct table_reader *reader, struct span file) {
    int most = reader->dialect->table.rows;
    if (reader->rows < 2)
        return diagnose_error(reader->context, file,
                              "a cam table needs two rows or more; add its last row");
    if (most && reader->rows > (size_t)most)
        return diagnose_error(reader->context, file,
                              "the table has %zu rows, past the control's limit of %d; build it "
                              "with a looser tolerance",
                              reader->rows, most);
    if (reader->stated_rows != 0 && reader->stated_rows != (double)reader->rows)
        diagnose_warning(
            reader->context, file,
            "the table has %zu rows, but says that it has %g; check that it is complete",
            reader->rows, reader->stated_rows);
    return true;
}

struct program *table_read(struct context *context, const struct source *source,
                           const struct read_options *options) {
    const struct dialect *dialect = options->dialect;
    struct program *program = program_create(context->arena);
    program->kind = MACHINE_MILL;
    struct table_reader reader = {
        context,
        dialect,
        {.sink = program_collector(context, &program->statements), .pool = program->pool},
        .header = dialect->text.header};
    struct text rest = {source->text, source->text + source->length};
    size_t faults = 0;
    for (uint32_t number = 1; rest.next < rest.end && faults < MOST_FAULTS && !reader.out.failed;
         number++) {
        const char *start = rest.next;
        struct text line = next_line(&rest);
        reader.out.span = (struct span){source, number, 0, (uint16_t)(line.end - start)};
        reader.out.origin = number;
        faults += !read_line(&reader, line);
    }
    bool ok =
        !faults && !reader.out.failed && check_count(&reader, (struct span){.source = source});
    return ok ? program : NULL;
}
