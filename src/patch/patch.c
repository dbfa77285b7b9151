/* Notes each line's actions on their way into the passes, and gathers what comes out by its line.
 * A pass may hold moves back, merge them or cut them up, but keeps their order. */
#include <math.h>
#include <string.h>

#include "base/tolerance.h"
#include "patch/patcher.h"

/* A file that has fewer decimals than this is taken to have needed no more. */
enum { USUAL_DECIMALS = 3 };
/* A file's own decimals are used only if the tolerance is this many of their steps. */
enum { LEAST_STEPS_IN_TOLERANCE = 4 };

bool patcher_refuse(struct patcher *patcher, uint32_t line, const char *why) {
    return diagnose_error(patcher->options.context,
                          (struct span){.source = patcher->source, .line = line}, "%s", _(why));
}

/* NULL if the statement names no place that a pass may move. */
static const struct target *place_of(const struct statement *statement) {
    if (statement->kind == STATEMENT_FRAME)
        return statement->frame->applies && statement->frame->kind == FRAME_SHIFT
                   ? &statement->frame->values
                   : NULL;
    if (statement->kind == STATEMENT_WORK_ORIGIN)
        return statement->work_origin.at_tool ? &statement->work_origin.values : NULL;
    const struct target *target = statement_target(statement);
    /* A cycle's own moves up and down follow from its other words. */
    if (statement->kind == STATEMENT_MOVE && statement->move.is_fixed &&
        target->given == AXIS_BIT(AXIS_Z))
        return NULL;
    return target && (target->given || statement->kind == STATEMENT_MOVE) ? target : NULL;
}

static uint64_t digest_value(uint64_t digest, expr value) {
    uint64_t bits = (uintptr_t)value.node;
    value.number += 0; /* -0 is 0 */
    if (!value.node)
        memcpy(&bits, &value.number, sizeof bits);
    digest = (digest ^ bits) * UINT64_C(0x9E3779B97F4A7C15);
    return digest ^ digest >> 32;
}

static uint64_t digest_place(uint64_t digest, const struct statement *statement,
                             const struct target *to) {
    const struct move *move = &statement->move;
    bool is_move = statement->kind == STATEMENT_MOVE;
    digest = digest_value(
        digest,
        expr_number(to->given + 64 * (to->incremental + 64 * (is_move ? move->motion : 0))));
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (target_has(to, axis))
            digest = digest_value(digest, to->value[axis]);
        if (is_move && motion_is_arc(move->motion))
            digest = digest_value(digest, move->arc.centre[axis]);
    }
    return digest;
}

static struct line_note *note_for(struct patcher *patcher, uint32_t line) {
    if (patcher->notes.count > patcher->first_note && LIST_LAST(&patcher->notes).line == line)
        return &LIST_LAST(&patcher->notes);
    if (patcher->first_note > patcher->notes.count / 2) {
        patcher->notes.count -= patcher->first_note;
        memmove(patcher->notes.items, patcher->notes.items + patcher->first_note,
                patcher->notes.count * sizeof *patcher->notes.items);
        patcher->first_note = 0;
    }
    const int *mode = (*patcher->modal)->mode;
    LIST_APPEND(patcher->options.context->arena, &patcher->notes,
                (struct line_note){.line = line,
                                   .feed = patcher->programmed_feed,
                                   .plane = (enum plane)mode[MODE_PLANE],
                                   .diameter = (enum diameter_mode)mode[MODE_DIAMETER],
                                   .is_inch = mode[MODE_INCH],
                                   .has_inch_feed = mode[MODE_INCH_FEED],
                                   .is_incremental = mode[MODE_INCREMENTAL],
                                   .has_absolute_centre = mode[MODE_CENTRE_ABSOLUTE],
                                   .is_polar = mode[MODE_POLAR],
                                   .is_inverse_time = mode[MODE_FEED] == FEED_INVERSE_TIME});
    return &LIST_LAST(&patcher->notes);
}

static void note_place(struct line_note *note, const struct statement *statement,
                       const struct target *to) {
    const struct move *move = &statement->move;
    note->digest = digest_place(note->digest, statement, to);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z && !note->places; axis++)
        note->to[axis] = to->value[axis].node ? NAN : to->value[axis].number;
    note->is_plain = ++note->places == 1 && statement->kind == STATEMENT_MOVE && !move->is_fixed &&
                     move->motion <= MOTION_CCW && !move->machine_coordinates;
    note->is_chord = note->is_plain && move->motion == MOTION_LINE && !statement->skippable &&
                     !(to->given & ROTARY_AXES) && move->corner == CORNER_SHARP;
    note->motion = statement->kind == STATEMENT_MOVE ? move->motion : MOTION_DWELL;
}

static bool take_note(struct sink *sink, const struct statement *statement) {
    struct patcher *patcher = OWNER_OF(sink, struct patcher, noter);
    bool sets_feed = statement->kind == STATEMENT_FEED && statement->feed.has_rate;
    if (sets_feed)
        patcher->programmed_feed = statement->feed.rate;
    if (!statement->span.line || statement->kind == STATEMENT_COMMENT)
        return true;
    patcher->source = statement->span.source;
    struct line_note *note = note_for(patcher, statement->span.line);
    const struct target *to = place_of(statement);
    if (to) {
        note_place(note, statement, to);
    } else if (sets_feed) {
        note->sets_feed = true;
        note->feed = patcher->programmed_feed;
    } else if (statement->kind != STATEMENT_FEED) {
        note->does_more = true;
        note->moves |= statement->kind == STATEMENT_MOVE || statement->kind == STATEMENT_HOLE;
        note->acts_after |= note->places > 0;
    }
    if (statement->kind == STATEMENT_MOVE && statement->move.has_tool_axis &&
        patcher->options.machine->rotary.kind)
        return patcher_refuse(patcher, note->line,
                              N_("this tool direction becomes the angles of the machine's table"));
    return true;
}

static bool take_input(struct sink *sink, const struct statement *statement) {
    struct patcher *patcher = (struct patcher *)sink;
    return take_note(&patcher->noter, statement) && sink_take(patcher->passes, statement);
}

/* Only the correction for squareness leaves each line its one move, and holds none back. */
static size_t take_input_batch(struct sink *sink, const struct batch *batch) {
    struct patcher *patcher = (struct patcher *)sink;
    if (patcher->options.fit_arcs || patcher->options.law.kind != FEED_LAW_CONSTANT)
        return 0;
    patcher->batch = batch;
    size_t taken = batch_pass_on(patcher->passes, batch);
    patcher->batch = NULL;
    patcher->programmed_feed = batch_feed(batch).rate;
    return taken;
}

static const struct block_record *record_of_line(const struct patcher *patcher, uint32_t line) {
    const struct batch *batch = patcher->batch;
    return batch && line - batch->records->line < batch->count
               ? &batch->records[line - batch->records->line]
               : NULL;
}

static bool note_record(struct patcher *patcher, uint32_t line) {
    const struct block_record *record = record_of_line(patcher, line);
    if (!record || line == patcher->line)
        return true;
    patcher->programmed_feed = expr_number(record[-1].feed);
    return batch_unfold(patcher->batch, record, &patcher->noter);
}

/* Writes the lines before `line`. A move that no pass has sent on has been merged. */
static bool write_lines_before(struct patcher *patcher, uint32_t line) {
    for (; patcher->first_note < patcher->notes.count; patcher->first_note++) {
        const struct line_note *note = &patcher->notes.items[patcher->first_note];
        if (note->line >= line)
            break;
        if (!note->places)
            edit_pass_line(patcher, note);
        else if (!edit_merged_line(patcher, note))
            return false;
    }
    return true;
}

/* A piece that stands for several chords takes the place of the first, where it starts. */
static const struct line_note *host_of(const struct patcher *patcher, const struct line_note *own) {
    const struct line_note *host = own;
    const struct line_note *first = &patcher->notes.items[patcher->first_note];
    for (const struct line_note *note = own; own->is_chord && note > first && !note->does_more;) {
        note--;
        if (note->acts_after || (note->places && !note->is_chord))
            break;
        host = note->places ? note : host;
    }
    return host;
}

static bool write_places(struct patcher *patcher) {
    if (!patcher->places.count)
        return true;
    const struct line_note *own = &patcher->notes.items[patcher->first_note];
    while (own->line < patcher->line)
        own++;
    const struct line_note *host = host_of(patcher, own);
    bool is_same = host == own && own->digest == patcher->digest;
    if (!write_lines_before(patcher, host->line) || !edit_line(patcher, host, is_same))
        return false;
    patcher->first_note++;
    patcher->places.count = 0;
    patcher->digest = 0;
    return write_lines_before(patcher, patcher->line + 1);
}

static void gather_place(struct patcher *patcher, const struct statement *statement,
                         const struct target *to) {
    if (patcher->places.count == patcher->places.capacity)
        patcher->places.items = arena_reserve(patcher->options.context->arena,
                                              patcher->places.items, &patcher->places.capacity,
                                              patcher->places.count + 1, sizeof(struct place));
    struct place *place = &patcher->places.items[patcher->places.count++];
    place->kind = statement->kind;
    place->move = statement->kind == STATEMENT_MOVE ? statement->move : (struct move){.to = *to};
    place->start = patcher->here;
    place->feed = patcher->wanted_feed;
    patcher->digest = digest_place(patcher->digest, statement, to);
}

static bool take_output(struct sink *sink, const struct statement *statement) {
    struct patcher *patcher = OWNER_OF(sink, struct patcher, output);
    uint32_t line = statement->span.line;
    const struct target *to = line ? place_of(statement) : NULL;
    if (line != patcher->line && !write_places(patcher))
        return false;
    if (!note_record(patcher, line))
        return false;
    patcher->line = line;
    if (to)
        gather_place(patcher, statement, to);
    else if (line && !patcher->places.count && !write_lines_before(patcher, line))
        return false;
    if (statement->kind == STATEMENT_FEED && statement->feed.has_rate)
        patcher->wanted_feed = statement->feed.rate;
    tracker_follow(&patcher->here, statement);
    return true;
}

static size_t take_output_batch(struct sink *sink, const struct batch *batch) {
    struct patcher *patcher = OWNER_OF(sink, struct patcher, output);
    const struct block_record *old = record_of_line(patcher, batch->records->line);
    if (!old)
        return 0;
    if (!write_places(patcher) || !write_lines_before(patcher, old->line))
        return BATCH_FAILED;
    return patch_records(patcher, old, batch);
}

static bool finish_output(struct sink *sink) {
    struct patcher *patcher = OWNER_OF(sink, struct patcher, output);
    return write_places(patcher) && write_lines_before(patcher, UINT32_MAX);
}

static bool finish_input(struct sink *sink) {
    return sink_finish(((struct patcher *)sink)->passes);
}

bool patcher_break(struct patcher *patcher) {
    const struct statement elsewhere = {.kind = STATEMENT_RAW, .raw = {"", .loses_position = true}};
    if (!sink_take(patcher->passes, &elsewhere) || !finish_output(&patcher->output))
        return false;
    edit_restore_modes(patcher);
    memset(patcher->rounding, 0, sizeof patcher->rounding);
    return true;
}

static int decimals_for(const struct patcher *patcher) {
    const struct pass_options *options = &patcher->options;
    int finest = (int)ceil(-log10(options->resolution) - ROUNDING_NOISE);
    int own = patcher->style.lengths.most_decimals - options->program->inch;
    bool suffices =
        own >= USUAL_DECIMALS && LEAST_STEPS_IN_TOLERANCE * pow(10, -own) <= options->tolerance;
    return suffices && own < finest ? own : finest;
}

double patch_resolution(const struct patcher *patcher) {
    return patcher->options.resolution;
}

struct sink *patch_sink(struct patcher *patcher, const struct modal *const *modal) {
    patcher->modal = modal;
    return &patcher->input;
}

struct patcher *patch_open(const struct pass_options *options, struct buffer *dump,
                           struct patch_text *text) {
    struct arena *arena = options->context->arena;
    struct patcher *patcher = NEW(arena, struct patcher);
    patcher->input = (struct sink){take_input, finish_input, take_input_batch};
    patcher->noter.take = take_note;
    patcher->output = (struct sink){take_output, finish_output, take_output_batch};
    patcher->options = *options;
    patcher->variant = dialect_variant(options->dialect, options->program->kind);
    patcher->family = dialect_family(options->dialect);
    patcher->text = text;
    patcher->style = style_of(arena, options->dialect, text_ahead(text));
    patcher->decimals = decimals_for(patcher);
    patcher->options.resolution = fmax(options->resolution, pow(10, -patcher->decimals));
    patcher->options.flat = patcher->options.is_reshaped = patcher->options.keeps_blocks = true;
    patcher->words.changes.arena = patcher->piece.changes.arena = arena;
    patcher->scratch.arena = patcher->added.arena = arena;
    patcher->passes = passes_open(&patcher->options, dump, &patcher->output);
    return patcher;
}
