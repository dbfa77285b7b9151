/* Looks at each cut that passes for a stopped spindle or a missing feed. */
#include "sim/lint.h"

/* A fault is reported where it begins, not again for each cut that it lasts through. */
struct linter {
    struct stroke_sink sink;
    struct context *context;
    struct stroke_sink *next;
    bool lacked_spindle, lacked_feed;
    long tool;
};

static void check_cut(struct linter *linter, const struct stroke *stroke) {
    const struct cutting_state *state = &stroke->state;
    bool lacks_spindle = state->spindle == SPINDLE_STOP || state->rpm == 0;
    bool lacks_feed =
        stroke->feed == 0 && (stroke_length(stroke) > 0 || stroke_rotation(stroke) > 0);
    if (lacks_spindle && (!linter->lacked_spindle || state->tool != linter->tool)) {
        if (state->spindle == SPINDLE_STOP)
            diagnose_warning(linter->context, stroke->span,
                             "this cuts with the spindle stopped; start it first, and again after "
                             "each tool change");
        else
            diagnose_warning(linter->context, stroke->span,
                             "this cuts with a spindle speed of 0; give S first");
    }
    if (lacks_feed && !linter->lacked_feed)
        diagnose_warning(linter->context, stroke->span,
                         "this cuts with no feed; give F first, and S too if F is per turn");
    linter->lacked_spindle = lacks_spindle;
    linter->lacked_feed = lacks_feed;
    linter->tool = state->tool;
}

static bool take(struct stroke_sink *sink, const struct stroke *stroke) {
    struct linter *linter = (struct linter *)sink;
    if (stroke_cuts(stroke))
        check_cut(linter, stroke);
    return !linter->next || linter->next->take(linter->next, stroke);
}

static bool take_more(struct stroke_sink *sink, const struct stroke *lead,
                      const struct batch_point *points, size_t count) {
    struct stroke_sink *next = ((struct linter *)sink)->next;
    return next->take_more(next, lead, points, count);
}

struct stroke_sink *lint_open(struct context *context, struct stroke_sink *next) {
    struct linter *linter = NEW(context->arena, struct linter);
    *linter = (struct linter){.sink = {take, next && next->take_more ? take_more : NULL},
                              .context = context,
                              .next = next};
    return &linter->sink;
}
