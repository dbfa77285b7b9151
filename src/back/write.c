/* The back-end's entrance. A flat program is written as it comes; any other is held, and written
 * when it is whole. */
#include "back/write.h"

#include <math.h>

#include "back/apt/writer.h"
#include "back/blocks/writer.h"
#include "back/lower/stages.h"
#include "back/table/table.h"
#include "base/tolerance.h"
#include "control/expand.h"

static void choose_units(struct writer *writer) {
    const struct dialect *dialect = writer->listing.dialect;
    bool has_inch_feeds = writer_spelling(writer, MEANING_INCH);
    writer->inch = writer->listing.program->inch &&
                   (has_inch_feeds || writer_spelling(writer, MEANING_INCH_LENGTHS));
    writer->in_diameter =
        writer_is_lathe(writer) && (writer_spelling(writer, MEANING_DIAMETER) ||
                                    writer->listing.variant->words.starts_in_diameter);
    writer->length_scale = writer->inch ? 1 / MILLIMETRES_PER_INCH : 1;
    writer->feed_scale = has_inch_feeds ? writer->length_scale : 1;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        writer->scale[axis] = axis <= AXIS_Z ? writer->length_scale : 1;
    writer->scale[AXIS_X] *= writer->in_diameter ? 2 : 1;
    writer->angle_decimals = writer->decimals = dialect->numbers.decimals;
    if (writer->resolution > 0)
        writer->decimals =
            (int)fmin(writer->decimals, ceil(-log10(writer->resolution) - ROUNDING_NOISE));
    writer->decimals += writer->inch;
    writer->prefers_radius = writer_is_lathe(writer) && writer->listing.variant->words.radius;
}

static bool take_held(struct sink *sink, const struct statement *statement) {
    struct writer *writer = (struct writer *)sink;
    statement_keep(writer->listing.context->arena, &writer->held, statement);
    return within_limit(writer->listing.context, statement->span, LIMIT_PROGRAM,
                        writer->held.count);
}

/* An input that streams has told its name and its units only when its first comments are over. */
static void begin_flat(struct writer *writer, const struct statement *first) {
    choose_units(writer);
    writer->failed = !print_header(&writer->printer);
    for (size_t i = 0; i < writer->held.count; i++) {
        writer->held.items[i].span.source = NULL;
        write_statement(writer, &writer->held.items[i]);
    }
    if (!first->restarts)
        write_start(writer, first);
}

static bool take_flat(struct sink *sink, const struct statement *statement) {
    struct writer *writer = (struct writer *)sink;
    if (!writer->has_begun && statement->kind == STATEMENT_COMMENT && !statement->restarts &&
        (statement->is_head || !writer->listing.program->generated))
        return take_held(sink, statement);
    if (!writer->has_begun)
        begin_flat(writer, statement);
    writer->has_ended = writer->has_ended && statement->kind == STATEMENT_COMMENT;
    write_statement(writer, statement);
    writer->has_ended &= !statement->skippable;
    return !writer->failed;
}

static bool finish_flat(struct sink *sink) {
    struct writer *writer = (struct writer *)sink;
    const struct statement end = {.kind = STATEMENT_STOP, .stop = {STOP_END, NULL}};
    return !writer->failed && (writer->has_ended || take_flat(sink, &end)) &&
           print_footer(&writer->printer);
}

/* A restart point has a safe start line of its own. */
static bool begins_with_restart(const statement_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->restarts ||
            (statement->kind >= STATEMENT_MOVE && statement->kind != STATEMENT_STOP))
            return statement->restarts;
    }
    return false;
}

/* The safe start line follows a part's parameters and their guards, or an input's first comments.
 */
static size_t place_of_start(const struct writer *writer) {
    const statement_list *list = &writer->held;
    if (begins_with_restart(list))
        return SIZE_MAX;
    size_t place = statements_head_length(list);
    while (!writer->listing.program->generated && place + 1 < list->count &&
           list->items[place].kind == STATEMENT_COMMENT)
        place++;
    return place;
}

static enum meaning first_feed_mode(const statement_list *list) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].kind == STATEMENT_FEED)
            return list->items[i].feed.mode == FEED_PER_TURN ? MEANING_FEED_PER_TURN
                                                             : MEANING_FEED_PER_MINUTE;
    return MEANING_FEED_PER_MINUTE;
}

static bool finish_held(struct sink *sink) {
    struct writer *writer = (struct writer *)sink;
    const struct statement end = {.kind = STATEMENT_STOP, .stop = {STOP_END, NULL}};
    if (!writer->held.count)
        take_held(sink, &end);
    choose_units(writer);
    writer->first_feed_mode = first_feed_mode(&writer->held);
    if (write_sequence(writer, &writer->held,
                       writer->has_begun ? SIZE_MAX : place_of_start(writer)))
        write_statement(writer, &end);
    return !writer->failed && print_header(&writer->printer) && print_listing(&writer->printer) &&
           print_footer(&writer->printer);
}

static struct sink *open_blocks(struct context *context, const struct program *program,
                                const struct write_options *options, struct line_sink *lines) {
    const struct dialect *dialect = options->dialect;
    struct writer *writer = NEW(context->arena, struct writer);
    *writer = (struct writer){.sink = options->flat
                                          ? (struct sink){take_flat, finish_flat, write_batch}
                                          : (struct sink){.take = take_held, .finish = finish_held},
                              .listing = {.context = context,
                                          .program = program,
                                          .dialect = dialect,
                                          .variant = dialect_variant(dialect, program->kind)},
                              .comment_text = {.arena = context->arena},
                              .raw_text = {.arena = context->arena},
                              .source = options->source,
                              .flat = options->flat,
                              .has_begun = options->moves_nothing,
                              .resolution = options->machine->resolution,
                              .first_feed_mode = first_feed_mode(&program->statements)};
    printer_start(&writer->printer, &writer->listing, lines);
    writer->printer.heads = options->keeps_heads ? program->heads : NULL;
    writer->printer.merges_lines = options->merges_lines;
    writer->has_begun |=
        program->is_subprogram && !options->flat && writer_spelling(writer, MEANING_RETURN);
    writer->printer.writes_title = !options->source || !options->source->format->has_blocks;
    writer->printer.numbers = options->machine->habits.numbers;
    writer->printer.omits_comments = options->machine->habits.omits_comments;
    state_set_to(&writer->state, HELD_CYCLE, MEANING_CYCLE_OFF);
    static const enum held flags[] = {HELD_AT_FIRST_LEVEL, HELD_FEED_INTACT, HELD_MODE_INTACT,
                                      HELD_PLAIN_SPEED,    HELD_TURN_INTACT, HELD_CAP_INTACT};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        state_set_to(&writer->state, flags[i], 1);
    state_set_to(&writer->state, HELD_THREAD_START, 0);
    state_set_to(&writer->state, HELD_FRAMES, 0);
    if (!options->flat || program->generated)
        return &writer->sink;
    const struct expand_options expanding = {
        .what = expansions_for(dialect, options->source, program->kind),
        .kind = program->kind,
        .dialect = dialect};
    return expand_open(context, &expanding, &writer->sink);
}

struct sink *write_open(struct context *context, const struct program *program,
                        const struct write_options *options, struct line_sink *lines) {
    static struct sink *(*const writers[FORMAT_COUNT])(
        struct context *, const struct program *, const struct write_options *,
        struct line_sink *) = {[FORMAT_GCODE] = open_blocks,
                               [FORMAT_TABLE] = table_write_open,
                               [FORMAT_APT] = apt_write_open};
    return writers[options->dialect->format->kind](context, program, options, lines);
}
