/* Notes the additions to a macro, and makes them again in a run of its input, for the self-check.
 */
#include "pass/sequence/sequencer.h"

void note_additions(struct sequencer *pass, const struct statement *action, bool is_after) {
    if (pass->added.count)
        LIST_APPEND(pass->options.context->arena, &pass->plan->additions,
                    (struct addition){action->span, action->kind, is_after, pass->added});
    pass->added = (statement_list){0};
}

struct replayer {
    struct sink sink;
    const struct sequence_plan *plan;
    struct sink *next;
    bool has_begun, has_ended;
};

static bool replay(const struct replayer *replayer, const struct statement *statement,
                   bool is_after) {
    for (size_t i = 0; i < replayer->plan->additions.count; i++) {
        const struct addition *addition = &replayer->plan->additions.items[i];
        if (addition->span.line != statement->span.line || addition->kind != statement->kind ||
            addition->span.source != statement->span.source || addition->is_after != is_after)
            continue;
        for (size_t k = 0; k < addition->statements.count; k++)
            if (!sequence_send_actions(&addition->statements.items[k], replayer->next))
                return false;
    }
    return true;
}

/* What comes before all actions, or after them all, is filed under a statement with no place. */
static bool take(struct sink *sink, const struct statement *statement) {
    struct replayer *replayer = (struct replayer *)sink;
    if (!replayer->has_begun && !replay(replayer, &(struct statement){0}, true))
        return false;
    replayer->has_begun = true;
    replayer->has_ended = statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_END;
    return replay(replayer, statement, false) && sink_take(replayer->next, statement) &&
           replay(replayer, statement, true);
}

static bool finish(struct sink *sink) {
    struct replayer *replayer = (struct replayer *)sink;
    return (replayer->has_ended ||
            replay(replayer, &(struct statement){.kind = STATEMENT_STOP}, false)) &&
           sink_finish(replayer->next);
}

struct sink *sequence_replay(struct arena *arena, const struct sequence_plan *plan,
                             struct sink *next) {
    if (!plan->additions.count)
        return next;
    struct replayer *replayer = NEW(arena, struct replayer);
    *replayer = (struct replayer){.sink = {take, finish}, .plan = plan, .next = next};
    return &replayer->sink;
}
