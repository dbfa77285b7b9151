/* The way of a block through the decoder. A plain move takes a short cut. Any other block is
 * gathered, and its actions wait in a queue until all of it has proved sound. */
#include "control/decoder/decoder.h"
#include "ir/path/tracker.h"

static bool enqueue(struct sink *sink, const struct statement *statement) {
    struct decoder *decoder = (struct decoder *)sink;
    if (!within_limit(decoder->context, statement->span, LIMIT_POINTS, decoder->queue.count))
        return false;
    /* Not LIST_APPEND, which would copy the whole union. */
    if (decoder->queue.count == decoder->queue.capacity)
        decoder->queue.items =
            arena_reserve(decoder->context->arena, decoder->queue.items, &decoder->queue.capacity,
                          decoder->queue.count + 1, sizeof *decoder->queue.items);
    struct queued_action *action = &decoder->queue.items[decoder->queue.count++];
    action->statement = *statement;
    if (statement->kind == STATEMENT_HOLE)
        action->details.hole = *statement->hole;
    else if (statement->kind == STATEMENT_CYCLE)
        action->details.cycle = *statement->cycle;
    else if (statement->kind == STATEMENT_FRAME)
        action->details.frame = *statement->frame;
    else if (statement->kind == STATEMENT_ROUGH)
        action->details.rough = *statement->rough;
    decoder_follow(decoder, statement);
    return !decoder->out.failed;
}

static bool send_queue(struct decoder *decoder, const char *comment) {
    if (comment && !decoder->queue.count)
        emit_comment(&decoder->out, comment);
    for (size_t i = 0; i < decoder->queue.count; i++) {
        struct queued_action *action = &decoder->queue.items[i];
        struct statement *statement = &action->statement;
        if (statement->kind == STATEMENT_HOLE)
            statement->hole = &action->details.hole;
        else if (statement->kind == STATEMENT_CYCLE)
            statement->cycle = &action->details.cycle;
        else if (statement->kind == STATEMENT_FRAME)
            statement->frame = &action->details.frame;
        else if (statement->kind == STATEMENT_ROUGH)
            statement->rough = &action->details.rough;
        else if (statement->kind == STATEMENT_MOVE)
            statement->move.is_fixed = !decoder->block.moves_plainly;
        if (i == 0 && comment)
            statement->comment = comment;
        statement->skippable = decoder->is_skippable;
        if (!sink_take(decoder->actions, statement))
            return false;
    }
    return true;
}

struct decoder *decoder_open(struct context *context, const struct decode_options *options,
                             struct sink *actions) {
    struct decoder *decoder = NEW(context->arena, struct decoder);
    decoder->queue_sink.take = enqueue;
    decoder->out.sink = &decoder->queue_sink;
    decoder->context = context;
    decoder->options = *options;
    decoder->variant = dialect_variant(options->dialect, options->kind);
    decoder->actions = actions;
    decoder->plain_move.kind = STATEMENT_MOVE;
    decoder->shown_text.arena = context->arena;
    coordinates_start(&decoder->coordinates);

    const struct dialect_words *words = &decoder->variant->words;
    int *mode = decoder->modal.mode;
    mode[MODE_PLANE] = decoder_on_lathe(decoder) ? PLANE_ZX : PLANE_XY;
    mode[MODE_DIAMETER] = !words->starts_in_diameter    ? DIAMETER_OFF
                          : words->increments_are_radii ? DIAMETER_IF_ABSOLUTE
                                                        : DIAMETER_ON;
    mode[MODE_FEED] = words->starts_per_turn ? FEED_PER_TURN : FEED_PER_MINUTE;
    mode[MODE_RETRACT_TO_R] = decoder->variant->cycles.starts_at_r;
    mode[MODE_INCH] = mode[MODE_INCH_FEED] = options->starts_in_inches;
    mode[MODE_TURN] = SPINDLE_STOP;
    mode[MODE_WORK_OFFSET] = FIRST_WORK_OFFSET;
    return decoder;
}

struct modal *decoder_modal(struct decoder *decoder) {
    return &decoder->modal;
}

bool decoder_saw_inches(const struct decoder *decoder) {
    return decoder->saw_inches;
}

bool decode_knows_name(const struct dialect *dialect, const char *name) {
    return dialect_keyword(&dialect->mill, name) || dialect_keyword(&dialect->lathe, name);
}

bool decoder_is_plain(const struct decoder *decoder) {
    const struct modal *modal = &decoder->modal;
    const int *mode = modal->mode;
    return !modal->unsettled_modes &&
           !(mode[MODE_HOLE] | mode[MODE_STALE_FEED] | mode[MODE_POLAR] | mode[MODE_OPEN_LINE]) &&
           !(modal_may_remember(modal) & MEMORY_BIT(MEMORY_ROUNDING));
}

static bool allows_plain_moves(const struct decoder *decoder) {
    const int *mode = decoder->modal.mode;
    return decoder_is_plain(decoder) && !mode[MODE_INCREMENTAL] &&
           mode[MODE_FEED] != FEED_INVERSE_TIME;
}

/* A macro's blocks are mostly G0 or G1 with absolute numbers for X, Y and Z. This fills in the move
 * of such a block, and returns its meaning; else MEANING_NONE. */
static enum meaning read_plain_move(struct decoder *decoder, const struct block *block) {
    const int *mode = decoder->modal.mode;
    const double unit = mode[MODE_INCH] ? MILLIMETRES_PER_INCH : 1;
    const struct word *word = block->words;
    const struct word *end = word + block->count;
    struct target *to = &decoder->plain_move.move.to;
    enum meaning motion = (enum meaning)mode[MODE_MOTION];
    if (word < end && word->letter == 'G' && !word->value.node && word->form == WORD_VALUE) {
        const struct code *code = dialect_code(decoder->variant, 'G', word++->value.number);
        motion = code ? code->meaning : MEANING_NONE;
    }
    unsigned given = 0;
    for (; word < end; word++) {
        unsigned axis = (unsigned)(word->letter - 'X');
        if (axis > AXIS_Z || given >> axis & 1 || word->value.node || word->form ||
            word->distance || (decoder->options.counts_increments && word->lacks_point))
            return MEANING_NONE;
        given |= AXIS_BIT(axis);
        to->value[axis].number = unit * word->value.number;
    }
    if (mode[MODE_DIAMETER] != DIAMETER_OFF && given & AXIS_BIT(AXIS_X))
        to->value[AXIS_X].number /= 2;
    to->given = given;
    return given && (motion == MEANING_RAPID || motion == MEANING_LINE) ? motion : MEANING_NONE;
}

static bool send_plain_move(struct decoder *decoder, const struct statement *statement,
                            enum meaning motion) {
    struct statement *action = &decoder->plain_move;
    struct modal *modal = &decoder->modal;
    const struct target *to = &action->move.to;
    action->origin = statement->origin;
    action->span = statement->span;
    action->comment = statement->comment;
    action->skippable = statement->skippable;
    action->move.motion = motion == MEANING_RAPID ? MOTION_RAPID : MOTION_LINE;
    action->move.plane = (enum plane)modal->mode[MODE_PLANE];
    modal->mode[MODE_MOTION] = (int)motion;
    axes_advance(modal->position.value, &modal->position.given, to, LINEAR_AXES);
    return sink_take(decoder->actions, action);
}

static void begin(struct decoder *decoder, bool is_skippable) {
    decoder->queue.count = 0;
    decoder->is_skippable = is_skippable;
    decoder->out.failed = false;
}

/* Kept apart, so that the short cut does not pay for its stack frame. */
static __attribute__((noinline)) bool
decode_any(struct decoder *decoder, const struct statement *statement, const struct block *block) {
    const struct modal before = decoder->modal;
    begin(decoder, statement->skippable);
    decoder->out.span = statement->span;
    decoder->out.origin = statement->origin;
    decoder_gather(decoder, block);
    if (!decoder->out.failed)
        decoder_act_in_order(decoder);
    if (!decoder->out.failed) {
        decoder->saw_inches |= decoder->modal.mode[MODE_INCH];
        return send_queue(decoder, statement->comment);
    }
    decoder->modal = before;
    return false;
}

bool decode_block(struct decoder *decoder, const struct statement *statement,
                  const struct block *block, struct decoded *decoded) {
    if (statement->skippable)
        decoder_begin_skips(decoder);
    else if (decoder->is_among_skips)
        decode_end_skips(decoder);
    enum meaning motion =
        allows_plain_moves(decoder) ? read_plain_move(decoder, block) : MEANING_NONE;
    decoded->moved = motion != MEANING_NONE;
    decoded->ends = false;
    decoded->contour.use = CONTOUR_NONE;
    if (motion)
        return send_plain_move(decoder, statement, motion);
    decoder->decoded = decoded;
    return decode_any(decoder, statement, block);
}

bool decode_return(struct decoder *decoder, struct span span) {
    if (decoder->kept.keeping < KEEPING_ALL_FOR_RETURN)
        return true;
    begin(decoder, false);
    decoder->out.span = span;
    decoder_bring_back(decoder);
    return !decoder->out.failed && send_queue(decoder, NULL);
}

bool decode_begin_contour(struct decoder *decoder, const struct cycle_contour *contour) {
    begin(decoder, decoder->is_cycle_skippable);
    decoder_enter_contour(decoder, contour);
    return !decoder->out.failed && send_queue(decoder, NULL);
}

bool decode_end_contour(struct decoder *decoder, const struct cycle_contour *contour) {
    begin(decoder, decoder->is_cycle_skippable);
    decoder_leave_contour(decoder, contour);
    return !decoder->out.failed && send_queue(decoder, NULL);
}
