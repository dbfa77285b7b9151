/* The way into the stages. Plain moves and batches pass them by while nothing is held back. */
#include "control/dialect.h"
#include "control/expander/expander.h"
#include "ir/path/batch.h"

bool expander_count(struct expander *expander, struct span span, double moves) {
    double total = (double)expander->move_count + moves;
    if (!(total <= (double)expander->context->limits[LIMIT_MOVES]))
        return diagnose_limit(expander->context, span, LIMIT_MOVES);
    expander->move_count = (size_t)total;
    return true;
}

bool expander_knows(struct expander *expander, struct span span, const struct position *place,
                    unsigned axes) {
    unsigned unknown = axes & ~place->known;
    if (!unknown || expander->options.guesses)
        return true;
    return diagnose_error(expander->context, span,
                          "this depends on where the tool stands in %c, which is not known here; "
                          "move to an absolute position first",
                          AXIS_LETTERS[__builtin_ctz(unknown)]);
}

static bool is_idle(const struct expander *expander) {
    return !expander->corner.is_held && !expander->contour.is_open &&
           !expander->coordinates.is_moved && !expander->has_skipped_frame &&
           !expander->skipped_axes;
}

static bool is_plain(const struct expander *expander, const struct statement *statement) {
    const struct move *move = &statement->move;
    return statement->kind == STATEMENT_MOVE && move->corner == CORNER_SHARP &&
           !statement->skippable && !move->machine_coordinates && is_idle(expander) &&
           !(motion_is_arc(move->motion) && move->arc.centre_form == CENTRE_THROUGH);
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct expander *expander = (struct expander *)sink;
    if (!is_plain(expander, statement))
        return expand_corners(expander, statement);
    position_advance(&expander->here, &statement->move.to);
    return sink_take(expander->next, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct expander *expander = (struct expander *)sink;
    if (!is_idle(expander))
        return 0;
    const struct target end = batch_end(batch);
    position_advance(&expander->here, &end);
    return batch_pass_on(expander->next, batch);
}

static bool finish(struct sink *sink) {
    struct expander *expander = (struct expander *)sink;
    if (expander->corner.is_held)
        return expand_corners(expander, &(struct statement){.kind = STATEMENT_STOP});
    if (expander->contour.is_open)
        return diagnose_error(expander->context, expander->contour.cycle.span,
                              "the program ends inside this cycle's contour; check its last block");
    return sink_finish(expander->next);
}

struct sink *expand_open(struct context *context, const struct expand_options *options,
                         struct sink *next) {
    struct expander *expander = NEW(context->arena, struct expander);
    *expander = (struct expander){.sink = {take, finish, take_batch},
                                  .context = context,
                                  .options = *options,
                                  .next = next,
                                  .hole_style = hole_style_of(options->dialect, options->kind)};
    if (options->what & EXPAND_ORIGINS)
        expander->options.what |= EXPAND_FRAMES;
    coordinates_start(&expander->coordinates);
    return &expander->sink;
}

bool expand_is_idle(const struct sink *sink) {
    return is_idle((const struct expander *)sink);
}

bool expand_is_roughing(const struct sink *sink) {
    return ((const struct expander *)sink)->contour.is_cutting;
}

/* Whether the input's control has a code with a meaning in this range that we cannot write. */
static bool lacks(const struct dialect_variant *own, const struct dialect_variant *other,
                  enum meaning first, enum meaning last) {
    for (size_t i = 0; other && i < other->codes.count; i++) {
        enum meaning meaning = other->codes.items[i].meaning;
        if (meaning >= first && meaning <= last && !own->spelling[meaning])
            return true;
    }
    return !other;
}

unsigned expansions_for(const struct dialect *dialect, const struct dialect *source,
                        enum machine_kind kind) {
    const struct dialect_variant *own = dialect_variant(dialect, kind);
    const struct dialect_variant *other = source ? dialect_variant(source, kind) : NULL;
    bool is_kin = source && dialects_are_kin(dialect, source);
    unsigned what = EXPAND_ROUGHING;
    if (!is_kin || !own->words.round || own->words.signed_corners)
        what |= EXPAND_CORNERS;
    if (!own->spelling[MEANING_ARC_THROUGH])
        what |= EXPAND_THROUGH_ARCS;
    if (!is_kin || lacks(own, other, MEANING_SHIFT, MEANING_ADD_MIRROR))
        what |= EXPAND_FRAMES;
    if (lacks(own, other, MEANING_WORK_ORIGIN, MEANING_WORK_ORIGIN))
        what |= EXPAND_ORIGINS;
    if (lacks(own, other, MEANING_SET_POSITION, MEANING_CLEAR_POSITION))
        what |= EXPAND_DECLARATIONS | EXPAND_FRAMES;
    if (own->words.origins != ORIGINS_AT_TOOL)
        what |= EXPAND_ORIGIN_ANGLES | EXPAND_TOOL_ORIGINS;
    return what;
}

bool expand_had_hollows(const struct sink *sink) {
    return ((const struct expander *)sink)->contour.has_hollows;
}
