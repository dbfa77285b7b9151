/* Decodes blocks whose words may be expressions. The program is gone through over and over, each
 * time with only what all paths to a statement have agreed on so far, until nothing more is lost. A
 * block that needs a mode on which the paths disagree is refused by the decoder. */
#include <string.h>

#include "ir/emit.h"
#include "ir/flow.h"
#include "translate/translator.h"

/* Of the calls that are followed at once. Deeper ones wait for the next time through. */
enum { DEEPEST_CALL = 16 };

struct block_walker {
    struct sink sink, keeper;
    struct translator *translator;
    const statement_list *list;
    struct flow flow;
    bool *is_meeting;      /* by statement: another than the one before leads to it, or it calls or
                              returns */
    struct modal **modals; /* at each meeting that has been reached */
    bool *is_stale;        /* at each meeting: it has changed since it was last gone through */
    size_t *exits; /* after each call: the statement that returns there, once that is reached */
    size_t depth;
    struct decoder *decoder;
    struct state_reader *states;
    const struct variable *polar_angle;
    struct decoded decoded;        /* of the last block that named a contour */
    bool has_fixed_passes;         /* that contour */
    const struct rough *finishing; /* the ROUGH_FINISH that is open */
    bool in_routine, is_unsettled;
    statement_list actions;
};

/* A stop that comes again each time the operator goes on, so that only a reset ends it. */
static bool halt_for_good(struct block_walker *walker, const struct statement *alarm) {
    struct emitter out = {&walker->sink, .span = alarm->span, .origin = alarm->origin};
    emit_while(&out, expr_number(1), "alarm: reset the control");
    emit(&out, (struct statement){.kind = STATEMENT_STOP,
                                  .comment = alarm->comment ? alarm->comment : alarm->stop.message,
                                  .stop = {STOP_ALWAYS}});
    emit_mark(&out, STATEMENT_END_WHILE);
    return !out.failed;
}

static bool keep_action(struct sink *sink, const struct statement *statement) {
    struct block_walker *walker = OWNER_OF(sink, struct block_walker, keeper);
    statement_keep(walker->translator->arena, &walker->actions, statement);
    return true;
}

static bool take_action(struct sink *sink, const struct statement *statement) {
    struct block_walker *walker = (struct block_walker *)sink;
    struct translator *translator = walker->translator;
    if (statement->kind == STATEMENT_CYCLE)
        return send_cycle(translator, statement, &walker->keeper);
    /* The code that ends a program only returns from a subprogram there. */
    bool only_returns = statement->kind == STATEMENT_STOP && walker->in_routine &&
                        translator->target->calls.form == CALL_NAME;
    if (only_returns && statement->stop.kind == STOP_ALARM && !translator->target->variables.alarm)
        return halt_for_good(walker, statement);
    if (only_returns && statement->stop.kind == STOP_END)
        return diagnose_error(translator->context, statement->span,
                              "a subprogram of %s cannot end the whole program; end it in the main "
                              "program",
                              translator->target->name);
    return sink_take(&walker->keeper, statement);
}

static expr numbered_parameter(void *data, long number) {
    const struct translator *translator = data;
    for (size_t i = 0; translator->main.own && i < translator->variable_count; i++)
        if (translator->main.own[i] && translator->main.own[i]->number == number)
            return translator->main.own[i]->value;
    return expr_number(0);
}

static void arrive(struct block_walker *walker, size_t from, size_t to) {
    struct modal modal = *decoder_modal(walker->decoder);
    const struct statement *call = to ? &walker->list->items[to - 1] : NULL;
    if (call && call->kind == STATEMENT_CALL && from != to - 1) {
        const struct modal *before = walker->modals[to - 1];
        walker->exits[to] = from;
        if (!before)
            return;
        if (call->call.restores_modes) {
            memcpy(modal.mode, before->mode, sizeof modal.mode);
            modal.unsettled_modes = before->unsettled_modes;
        }
    }
    bool is_news = !walker->modals[to] || modal_merge(walker->modals[to], &modal);
    if (!walker->modals[to]) {
        walker->modals[to] = NEW(walker->translator->arena, struct modal);
        *walker->modals[to] = modal;
    }
    walker->is_stale[to] |= is_news;
    walker->is_unsettled |= is_news && to <= from;
}

static bool decode_words(struct block_walker *walker, size_t index,
                         const struct statement *statement, bool *ends) {
    struct decoded decoded;
    if (!decode_block(walker->decoder, statement, statement->block, &decoded))
        return false;
    *ends = decoded.ends && !statement->skippable;
    if (decoded.contour.use == CONTOUR_NONE)
        return true;
    walker->decoded = decoded;
    return (index + 1 < walker->list->count &&
            walker->list->items[index + 1].kind == STATEMENT_ROUGH) ||
           diagnose_error(walker->translator->context, statement->span,
                          "this cycle does not run with the present values, so its passes cannot "
                          "be checked; set the variables so that it runs");
}

static bool begin_contour(struct block_walker *walker, const struct statement *statement) {
    struct cycle_contour *contour = &walker->decoded.contour;
    const struct rough *linked = statement->rough;
    walker->has_fixed_passes = !linked;
    walker->finishing = linked && linked->kind == ROUGH_FINISH ? linked : NULL;
    if (walker->finishing)
        return (!linked->returns || decode_begin_contour(walker->decoder, contour)) &&
               take_action(&walker->sink, statement);
    if (!linked)
        return true;
    contour->rough.finishes |= linked->finishes;
    contour->rough.has_hollows |= linked->has_hollows;
    contour->rough.finishes_later = linked->finishes_later;
    contour->rough.contour = linked->contour;
    return decode_begin_contour(walker->decoder, contour);
}

static bool end_contour(struct block_walker *walker, const struct statement *statement) {
    const struct cycle_contour *contour = &walker->decoded.contour;
    if (walker->finishing)
        return take_action(&walker->sink, statement) &&
               (!walker->finishing->returns || decode_end_contour(walker->decoder, contour));
    if (walker->has_fixed_passes && (contour->rough.finishes || contour->rough.stock_from_contour))
        decoder_modal(walker->decoder)->position.given = 0;
    return walker->has_fixed_passes || decode_end_contour(walker->decoder, contour);
}

static bool decode_statement(struct block_walker *walker, size_t index,
                             const struct statement *statement, bool *ends) {
    struct modal *modal = decoder_modal(walker->decoder);
    switch (statement->kind) {
    case STATEMENT_COMMENT:
        return take_action(&walker->sink, statement) &&
               follow_fixed(walker->translator, statement, modal, &walker->sink);
    case STATEMENT_BLOCK: return decode_words(walker, index, statement, ends);
    case STATEMENT_ROUGH: return begin_contour(walker, statement);
    case STATEMENT_END_ROUGH: return end_contour(walker, statement);
    case STATEMENT_ASSIGN:
        modal_forget(modal, statement->assign.place.node->variable);
        LIST_APPEND(walker->translator->arena, &walker->actions, *statement);
        return true;
    case STATEMENT_RETURN:
        /* The end of a routine returns by itself. */
        if (walker->list->items[index + 1].kind == STATEMENT_END_ROUTINE)
            return !statement->comment ||
                   take_action(&walker->sink, &(struct statement){.span = statement->span,
                                                                  .comment = statement->comment});
        break;
    default: break;
    }
    return take_action(&walker->sink, statement);
}

/* Of what is never reached, comments stay, and so does the frame of each structure. */
static bool survives(const struct statement *statement) {
    enum statement_kind kind = statement->kind;
    return kind == STATEMENT_COMMENT || (kind >= STATEMENT_IF && kind <= STATEMENT_END_WHILE) ||
           kind == STATEMENT_ROUTINE || kind == STATEMENT_END_ROUTINE;
}

/* False if a condition that has become a constant keeps the program from going that way. */
static bool may_go(const struct statement *statement, bool is_next) {
    bool jumps = statement->kind == STATEMENT_JUMP;
    if (!jumps && statement->kind != STATEMENT_IF)
        return true;
    expr condition = jumps ? statement->jump.condition : statement->condition;
    return condition.node || statement->skippable || is_next == ((condition.number != 0) != jumps);
}

/* Returns whether the next statement follows this one. */
static bool go_on(struct block_walker *walker, size_t index, const struct statement *statement) {
    const struct flow *flow = &walker->flow;
    bool has_one_way =
        flow->first[index + 1] - flow->first[index] == 1 ||
        (statement->kind == STATEMENT_JUMP && flow->targets.items[flow->first[index]] == index + 1);
    bool runs_on = false;
    for (size_t way = flow->first[index]; way < flow->first[index + 1]; way++) {
        size_t target = flow->targets.items[way];
        if (!has_one_way && !may_go(statement, target == index + 1))
            continue;
        if (target == index + 1)
            runs_on = true;
        else
            arrive(walker, index, target);
    }
    return runs_on;
}

static void open_decoder(struct block_walker *walker) {
    struct translator *translator = walker->translator;
    const struct decode_options options = {
        .dialect = translator->source,
        .kind = translator->program->kind,
        .counts_increments = translator->program->counts_increments,
        .starts_in_inches = translator->program->starts_in_inches,
        .keeps_skips = true,
        .tools = translator->program->tools,
        .parameter = numbered_parameter,
        .data = translator,
        .polar_angle = walker->polar_angle};
    walker->decoder = decoder_open(translator->context, &options, &walker->sink);
}

static bool walk(struct block_walker *walker, size_t first, size_t end);

/* Finds the state after a call at once. Otherwise each time through would pass only one more call.
 */
static bool follow_call(struct block_walker *walker, size_t call) {
    const struct statement *items = walker->list->items;
    if (walker->flow.calls_outside[call] || walker->depth == DEEPEST_CALL)
        return true;
    size_t routine = walker->flow.targets.items[walker->flow.first[call]];
    if (walker->is_stale[routine]) {
        struct block_walker inner = *walker;
        size_t end = routine;
        while (items[end].kind != STATEMENT_END_ROUTINE)
            end++;
        inner.depth++;
        inner.actions = (statement_list){0};
        open_decoder(&inner);
        walker->is_unsettled = true;
        if (!walk(&inner, routine, end + 1)) {
            walker->decoder = inner.decoder;
            return false;
        }
    }
    size_t exit = call + 1 < walker->list->count ? walker->exits[call + 1] : 0;
    if (exit && walker->modals[exit]) {
        struct modal *modal = decoder_modal(walker->decoder);
        const struct modal before = *modal;
        *modal = *walker->modals[exit];
        arrive(walker, exit, call + 1);
        *modal = before;
    }
    return true;
}

static bool walk(struct block_walker *walker, size_t first, size_t end) {
    bool runs_on = first == 0;
    for (size_t i = first; i < end; i++) {
        struct statement statement = walker->list->items[i];
        struct modal *modal = decoder_modal(walker->decoder);
        walker->in_routine |= statement.kind == STATEMENT_ROUTINE;
        if (walker->is_meeting[i] || !(statement.skippable || statement.kind == STATEMENT_COMMENT))
            decode_end_skips(walker->decoder);
        if (runs_on && walker->is_meeting[i])
            arrive(walker, i - (i > 0), i);
        if (walker->modals[i])
            *modal = *walker->modals[i];
        walker->is_stale[i] = false;
        bool ends = !runs_on && !walker->modals[i];
        if (!read_states(walker->states, ends ? NULL : modal, &statement) ||
            (ends ? survives(&statement) && !take_action(&walker->sink, &statement)
                  : !decode_statement(walker, i, &statement, &ends)))
            return false;
        runs_on = !ends && go_on(walker, i, &statement);
        if (!ends && statement.kind == STATEMENT_CALL && !follow_call(walker, i))
            return false;
    }
    return translator_may_go_on(walker->translator, NOWHERE, end - first);
}

static bool walk_once(struct block_walker *walker) {
    open_decoder(walker);
    walker->actions.count = 0;
    walker->in_routine = walker->is_unsettled = false;
    return walk(walker, 0, walker->list->count);
}

bool decode_blocks(struct translator *translator) {
    const statement_list *list = &translator->list;
    struct block_walker walker = {.sink = {take_action, NULL},
                                  .keeper = {keep_action, NULL},
                                  .translator = translator,
                                  .list = list,
                                  .states = state_reader_open(translator),
                                  .is_meeting = NEW_ARRAY(translator->arena, bool, list->count),
                                  .modals =
                                      NEW_ARRAY(translator->arena, struct modal *, list->count)};
    walker.is_stale = NEW_ARRAY(translator->arena, bool, list->count);
    walker.exits = NEW_ARRAY(translator->arena, size_t, list->count);
    if (!flow_trace(translator->context, list, &walker.flow))
        return false;
    for (size_t i = 0; i < list->count; i++) {
        walker.is_meeting[i] |= list->items[i].kind == STATEMENT_CALL ||
                                list->items[i].kind == STATEMENT_RETURN ||
                                list->items[i].kind == STATEMENT_END_ROUTINE;
        for (size_t way = walker.flow.first[i]; way < walker.flow.first[i + 1]; way++)
            walker.is_meeting[walker.flow.targets.items[way]] |=
                walker.flow.targets.items[way] != i + 1;
    }
    if (translator->plan->concessions & CONCESSION_POLAR_ANGLE)
        walker.polar_angle =
            pool_add_variable(translator->program->pool, VARIABLE_TEMPORARY, "polar angle");
    do {
        if (walk_once(&walker))
            continue;
        if (decoder_modal(walker.decoder)->unsettled_memories & MEMORY_BIT(MEMORY_POLAR_ANGLE))
            translator->plan->helpful |= CONCESSION_POLAR_ANGLE;
        return false;
    } while (walker.is_unsettled);
    translator->program->inch |= decoder_saw_inches(walker.decoder);
    translator->list = walker.actions;
    return true;
}
