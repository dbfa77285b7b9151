/* The lines wait until the end, since the header may give the number of rows. */
#include "back/table/table.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/spelling.h"
#include "control/dialect.h"

struct table_line {
    const char *text;
    uint32_t origin;
};

struct table_writer {
    struct sink sink;
    struct context *context;
    const struct program *program;
    const struct dialect *dialect;
    struct line_sink *out;
    int decimals;

    LIST(struct table_line) lines;
    size_t rows;
    struct span last_span;
    double z, c, feed;
};

/* Leaves out what could end the line, and what the control's character set lacks. */
static void add_plainly(const struct table_writer *writer, struct buffer *line, const char *text) {
    for (; text && *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte >= ' ' && byte != 0x7F && (byte < 0x80 || writer->dialect->text.encoding))
            buffer_add_character(line, *text);
    }
}

/* Fills in one line of a template, and returns where the next starts. */
static const char *fill_in(const struct table_writer *writer, struct buffer *line,
                           const char *form) {
    while (*form && *form != '|') {
        if (skip_prefix(&form, "{name}"))
            add_plainly(writer, line, writer->program->name);
        else if (skip_prefix(&form, "{number}"))
            buffer_format(line, "%ld", writer->program->number ? writer->program->number : 1);
        else if (skip_prefix(&form, "{rows}"))
            buffer_format(line, "%zu", writer->rows);
        else if (skip_prefix(&form, "{feed}"))
            number_append(line, writer->feed, writer->decimals, NUMBER_SHORT);
        else
            buffer_add_character(line, *form++);
    }
    while (line->length > 0 && line->text[line->length - 1] == ' ')
        buffer_set_length(line, line->length - 1);
    return form + (*form == '|');
}

static bool add_comment(struct table_writer *writer, const char *text, uint32_t origin) {
    struct buffer line = {.arena = writer->context->arena};
    if (!writer->dialect->table.comment)
        return true;
    buffer_format(&line, "%s ", writer->dialect->table.comment);
    add_plainly(writer, &line, text);
    LIST_APPEND(line.arena, &writer->lines, (struct table_line){line.text, origin});
    return true;
}

static bool refuse(const struct table_writer *writer, const struct statement *statement) {
    return diagnose_error(writer->context, statement->span,
                          "a cam table cannot express this: it holds one stroke of Z and C, as one "
                          "'helical_groove' makes; put the rest in another part, or choose another "
                          "dialect");
}

static bool set_feed(struct table_writer *writer, const struct statement *statement) {
    struct feed feed = statement->feed;
    if (feed.mode != FEED_PER_MINUTE)
        return refuse(writer, statement);
    if (!feed.has_rate || feed.rate.number == writer->feed)
        return true;
    if (writer->rows > 1)
        return refuse(writer, statement);
    writer->feed = feed.rate.number;
    struct buffer text = {.arena = writer->context->arena};
    if (!writer->dialect->table.speed)
        return true;
    fill_in(writer, &text, writer->dialect->table.speed);
    return add_comment(writer, buffer_text(&text), statement->origin);
}

static bool add_row(struct table_writer *writer, const struct statement *statement) {
    const struct dialect_table *table = &writer->dialect->table;
    const struct move *move = &statement->move;
    unsigned axes = AXIS_BIT(AXIS_Z) | AXIS_BIT(AXIS_C);
    bool is_first = writer->rows == 0;
    if (move->motion != (is_first ? MOTION_RAPID : MOTION_LINE) || (move->to.given & ~axes) ||
        (is_first && move->to.given != axes) || move->to.incremental || move->machine_coordinates)
        return refuse(writer, statement);
    double z = number_round(move->to.value[AXIS_Z].number, writer->decimals);
    if (!is_first && (!target_has(&move->to, AXIS_Z) || z <= writer->z))
        return diagnose_error(writer->context, statement->span,
                              "Z does not rise after Z = %g; a cam table runs one way only",
                              writer->z);
    writer->z = z;
    writer->c = target_has(&move->to, AXIS_C) ? move->to.value[AXIS_C].number : writer->c;
    double largest = writer->dialect->numbers.largest;
    if (largest > 0 && fmax(fabs(z), fabs(writer->c)) > largest)
        return diagnose_error(
            writer->context, statement->span,
            "the row Z = %g, C = %g is beyond the control's largest number, %.10g", z, writer->c,
            largest);
    const char *separator = table->separator ? table->separator : " ";
    struct buffer line = {.arena = writer->context->arena};
    char z_text[NUMBER_TEXT_SIZE], c_text[NUMBER_TEXT_SIZE];
    if (table->row_numbers)
        buffer_format(&line, "%zu%s", writer->rows + (size_t)table->first_number, separator);
    buffer_add_bytes(&line, z_text, number_write(z_text, z, writer->decimals, NUMBER_FIXED));
    buffer_add(&line, separator);
    buffer_add_bytes(&line, c_text,
                     number_write(c_text, writer->c, writer->decimals, NUMBER_FIXED));
    LIST_APPEND(line.arena, &writer->lines, (struct table_line){line.text, statement->origin});
    writer->last_span = statement->span;
    return within_limit(writer->context, statement->span, LIMIT_POINTS, ++writer->rows);
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct table_writer *writer = (struct table_writer *)sink;
    switch (statement->kind) {
    case STATEMENT_COMMENT: return add_comment(writer, statement->comment, statement->origin);
    case STATEMENT_FEED: return set_feed(writer, statement);
    case STATEMENT_MOVE: return add_row(writer, statement);
    case STATEMENT_STOP: return statement->stop.kind == STOP_END || refuse(writer, statement);
    case STATEMENT_WORK_OFFSET: return true;
    default: return refuse(writer, statement);
    }
}

static bool send_template(const struct table_writer *writer, const char *form) {
    while (form && *form) {
        struct buffer line = {.arena = writer->context->arena};
        form = fill_in(writer, &line, form);
        if (!writer->out->take(writer->out, buffer_text(&line), line.length, 0))
            return false;
    }
    return true;
}

static bool finish(struct sink *sink) {
    struct table_writer *writer = (struct table_writer *)sink;
    const struct dialect *dialect = writer->dialect;
    if (writer->rows < 2)
        return diagnose_error(writer->context, writer->last_span,
                              "there is no stroke to make a cam table of; add a 'helical_groove'");
    if (dialect->table.rows && writer->rows > (size_t)dialect->table.rows)
        return diagnose_error(
            writer->context, writer->last_span,
            "the table needs %zu rows, past the control's limit of %d; loosen the "
            "tolerance, or raise 'rows' in the dialect if the control takes more",
            writer->rows, dialect->table.rows);
    bool sound = send_template(writer, dialect->text.header);
    for (size_t i = 0; i < writer->lines.count && sound; i++) {
        struct table_line line = writer->lines.items[i];
        sound = writer->out->take(writer->out, line.text, strlen(line.text), line.origin);
    }
    return sound && send_template(writer, dialect->text.footer);
}

struct sink *table_write_open(struct context *context, const struct program *program,
                              const struct write_options *options, struct line_sink *lines) {
    struct table_writer *writer = NEW(context->arena, struct table_writer);
    *writer = (struct table_writer){{.take = take, .finish = finish},
                                    context,
                                    program,
                                    options->dialect,
                                    lines,
                                    .decimals = options->dialect->numbers.decimals};
    return &writer->sink;
}
