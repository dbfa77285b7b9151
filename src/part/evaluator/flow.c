/* `if` and `for`: kept for the control where the body allows it, and run now where it does not. */
#include <math.h>

#include "ir/expr/algebra.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"

enum { MOST_VALUATIONS = 64, LONGEST_REPEATED_END = 5 };

/* The share of its count of steps by which a loop may pass its end, through a control's rounding.
 */
static const double end_slack = 1e-6;

static bool is_listed(const void *const *items, size_t count, const void *item) {
    for (size_t i = 0; i < count; i++)
        if (items[i] == item)
            return true;
    return false;
}

bool holds_somewhere(const struct builder *builder, expr condition) {
    for (size_t i = 0; i < builder->valuations.count; i++)
        if (expr_evaluate(condition, builder->valuations.items[i].values) != 0)
            return true;
    return false;
}

/* Code that no sample reaches could not be measured. So find a sample that does reach it. */
bool is_reached(struct builder *builder, const void *key, expr condition) {
    struct decisions *decisions = builder->evaluation->decisions;
    if (!key || holds_somewhere(builder, condition))
        return true;
    if (!is_listed(decisions->searched_branches.items, decisions->searched_branches.count, key)) {
        LIST_APPEND(builder->arena, &decisions->searched_branches, key);
        decisions->is_new |= samples_find(builder, condition);
    }
    return false;
}

void emit_unbuilt(struct builder *builder) {
    emit_alarm_if(builder->out, expr_number(1), "not built for these values");
}

static bool evaluate_branch(struct builder *builder, const struct sentence *body, bool reached,
                            const struct scope *scope, struct sentence_place place) {
    if (reached)
        return evaluate_block(builder, body, scope, place);
    diagnose_warning(builder->context, body->span,
                     "no tested values of the parameters reach this, so the program raises an "
                     "alarm here; give each param a range that does");
    emit_unbuilt(builder);
    return true;
}

bool evaluate_if(struct builder *builder, const struct sentence *sentence,
                 const struct scope *scope, struct sentence_place place) {
    expr condition;
    if (!scope_evaluate(builder->context, scope, sentence->term, &condition))
        return false;
    if (expr_is_constant(condition) || place.form == BODY_UNROLLED) {
        double truth = 0;
        return cases_choose(builder, sentence, condition, &truth) &&
               evaluate_block(builder, truth != 0 ? sentence->block : sentence->otherwise, scope,
                              place);
    }
    condition = expr_and(condition, expr_number(1));
    bool first_reached = is_reached(builder, sentence->block, condition);
    bool second_reached = is_reached(builder, sentence->otherwise, expr_not(condition));
    struct state *modal = &builder->evaluation->modal;
    struct state other_way = *modal;
    emit_if(builder->out, condition);
    bool sound = evaluate_branch(builder, sentence->block, first_reached, scope, place);
    if (sentence->otherwise) {
        emit_mark(builder->out, STATEMENT_ELSE);
        const struct state before = other_way;
        other_way = *modal;
        *modal = before;
        sound &= evaluate_branch(builder, sentence->otherwise, second_reached, scope, place);
    }
    emit_mark(builder->out, STATEMENT_END_IF);
    state_merge(modal, &other_way);
    return sound;
}

struct loop {
    const struct sentence *sentence;
    const char *name;
    expr from, to, step;
};

struct loop_settings {
    struct setting step;
};

const struct setting_row loop_rows[] = {
    SETTING(struct loop_settings, step, SETTING_VALUE, SETTING_BARE, N_("what each turn adds (1)")),
    {0},
};

static double turn_count(double from, double to, double step) {
    double steps = (to - from) / step;
    return fmax(0, floor(steps + end_slack * (fabs(steps) + 1)) + 1);
}

static const struct scope *bind_counter(struct builder *builder, const struct loop *loop,
                                        const struct scope *scope, expr value) {
    return scope_extend(
        builder->arena, scope,
        (struct scope){.name = loop->name,
                       .span = loop->sentence->clauses->span,
                       .value = value,
                       .power_of_pi = scope_power_of_pi(scope, loop->sentence->clauses->range)});
}

static struct turn_start start_of_turns(const struct builder *builder, const struct loop *loop) {
    const struct state *state = &builder->evaluation->modal;
    const struct decisions *decisions = builder->evaluation->decisions;
    if (builder->evaluation->turn.is_ahead && builder->evaluation->turn.calls_again)
        return builder->evaluation->turn;
    return (struct turn_start){
        .is_ahead = true,
        .calls_again = is_listed(decisions->retooling_loops.items, decisions->retooling_loops.count,
                                 loop->sentence),
        .tool = {state_has(state, MODAL_TOOL), .span = loop->sentence->span,
                 .value = state->value[MODAL_TOOL]},
        .offset = {state_has(state, MODAL_TOOL_OFFSET), .value = state->value[MODAL_TOOL_OFFSET]}};
}

static void end_turn(struct builder *builder, const struct loop *loop, struct turn_start start) {
    struct evaluation *evaluation = builder->evaluation;
    const struct state *state = &evaluation->modal;
    if (!evaluation->turn.names_no_tool || !state_has(state, MODAL_TOOL) ||
        (start.tool.given && expr_same(state->value[MODAL_TOOL], start.tool.value)))
        return;
    if (!start.tool.given) {
        diagnose_warning(builder->context, loop->sentence->span,
                         "the first operation in this loop names no tool, so from the second turn "
                         "on it works with the last one's; give it a tool");
    } else if (!start.calls_again) {
        LIST_APPEND(builder->arena, &evaluation->decisions->retooling_loops, loop->sentence);
        evaluation->decisions->is_new = true;
    }
}

static bool unroll_loop(struct builder *builder, const struct loop *loop, const struct scope *scope,
                        struct sentence_place place) {
    struct span span = loop->sentence->span;
    double from = 0;
    double to = 0;
    double step = 1;
    bool fixed = cases_settle(builder, span, loop->from, &from) &&
                 cases_settle(builder, span, loop->to, &to) &&
                 cases_settle(builder, span, loop->step, &step);
    size_t turns = fixed ? (size_t)fmin(turn_count(from, to, step), 1e9) : 0;
    if (!fixed || !builder_within(builder, span, LIMIT_PROGRAM, turns))
        return false;
    const struct turn_start start = start_of_turns(builder, loop);
    for (size_t turn = 0; turn < turns; turn++) {
        if (!builder->operation)
            builder->evaluation->turn = start;
        expr counter = expr_number(from + (double)turn * step);
        if (!builder_within(builder, span, LIMIT_PROGRAM, ++builder->evaluation->sentences_run) ||
            !evaluate_block(builder, loop->sentence->block,
                            bind_counter(builder, loop, scope, counter), place))
            return false;
        if (!builder->operation)
            end_turn(builder, loop, start);
    }
    return true;
}

/* The loop of whole numbers that stands for this one. */
static struct loop counting(const struct loop *loop) {
    struct loop whole = *loop;
    expr steps = expr_divide(expr_subtract(loop->to, loop->from), loop->step);
    if (!expr_is_constant(loop->step) || !expr_is_whole(loop->step, NULL) ||
        !expr_is_whole(loop->from, NULL))
        whole = (struct loop){loop->sentence, "turn", expr_number(0), steps, expr_number(1)};
    if (expr_is_constant(steps) && expr_is_constant(whole.from))
        whole.to =
            expr_offset(whole.from, (turn_count(0, steps.number, 1) - 1) * whole.step.number);
    else if (!expr_is_whole(whole.to, NULL) &&
             !(expr_has_kind(whole.to, OPERATOR_VARIABLE) &&
               whole.to.node->variable->role == VARIABLE_PARAMETER))
        whole.to = expr_add(whole.to, expr_scale(expr_offset(expr_abs(whole.to), 1),
                                                 copysign(end_slack, whole.step.number)));
    return whole;
}

static expr goes_on(const struct loop *loop, expr counter) {
    return (loop->step.number > 0 ? expr_at_most : expr_at_least)(counter, loop->to);
}

/* Adds valuations for later turns of the loop: all of a short one, and a spread of a long one. */
static void spread_turns(struct builder *builder, const struct loop *loop,
                         const struct variable *counter) {
    size_t first_turns = builder->valuations.count;
    size_t each = MOST_VALUATIONS / first_turns > 2 ? MOST_VALUATIONS / first_turns - 1 : 1;
    for (size_t i = 0; i < first_turns && builder->valuations.count < 4 * (size_t)MOST_VALUATIONS;
         i++) {
        struct valuation first = builder->valuations.items[i];
        double from = expr_evaluate(loop->from, first.values);
        double step = expr_evaluate(loop->step, first.values);
        double last = floor((expr_evaluate(loop->to, first.values) - from) / step);
        for (size_t k = 1; k <= each && (double)k <= last; k++) {
            double share = (double)k / (double)each;
            double turn = last <= (double)each ? (double)k : ceil(last * share * sqrt(share));
            struct valuation later = valuation_copy(builder, first);
            later.values[counter->index] = from + turn * step;
            LIST_APPEND(builder->arena, &builder->valuations, later);
        }
    }
}

/* Operations in a loop follow each other as well as what came before it. */
static void open_loop(struct builder *builder, struct turn_start start) {
    struct state *state = &builder->evaluation->modal;
    if (builder->operation)
        return;
    builder->evaluation->turn = start;
    state->started |= builder->evaluation->decisions->started_in_loops;
    for (unsigned item = MODAL_TURN; item < MODAL_COUNT; item++)
        if (item == MODAL_TURN || state_has(state, item))
            state_dispute(state, item);
}

static void close_loop(struct builder *builder, const struct state *before) {
    struct state *state = &builder->evaluation->modal;
    struct decisions *decisions = builder->evaluation->decisions;
    if (!builder->operation && state->started & ~decisions->started_in_loops) {
        decisions->started_in_loops |= state->started;
        decisions->is_new = true;
    }
    state_merge(state, before);
}

/* A bound, which the loop's own condition narrows; not finite if there is none. */
static double most_turns(const struct builder *builder, const struct loop *loop) {
    expr steps = expr_divide(expr_subtract(loop->to, loop->from), loop->step);
    double most = builder_sampled_greatest(builder, steps);
    return facts_greatest(builder->facts, steps, 0.5, 0, &most)->outcome == OUTCOME_PROVED
               ? floor(most + 0.5) + 1
               : NAN;
}

static bool keep_loop(struct builder *builder, const struct loop *loop, const struct scope *scope,
                      struct sentence_place place) {
    struct evaluation *evaluation = builder->evaluation;
    bool rises = builder_as_written(builder, loop->step) > 0;
    expr keeps_sign =
        expr_binary(rises ? OPERATOR_GREATER : OPERATOR_LESS, loop->step, expr_number(0));
    if (!builder_require(builder, loop->sentence->span, keeps_sign,
                         N_("a loop's step must keep its sign")))
        return false;
    const struct loop *given = loop;
    struct loop whole = counting(given);
    loop = &whole;
    expr starts = goes_on(loop, loop->from);
    if (expr_is(starts, 0))
        return true;
    bool reached = is_reached(builder, loop->sentence->block, starts);
    if (expr_size(whole.to) > LONGEST_REPEATED_END)
        whole.to = emit_hold(builder->out, "last turn", whole.to);
    double turns = most_turns(builder, loop);
    struct variable *counter = emit_variable(builder->out, loop->name, loop->from);
    counter->is_users = true;
    if (isfinite(turns))
        facts_let_count(builder->facts, counter, loop->from, loop->step, turns);
    *influence_of_variable(builder, counter) |=
        INFLUENCE_OF_LOOP | influence_on(builder, loop->to) | influence_on(builder, loop->step);
    emit_while(builder->out, goes_on(loop, counter->value),
               program_format(builder->program, N_("for each %s"), given->name));
    counter->is_whole = true;
    spread_turns(builder, loop, counter);
    expr value = counter->value;
    if (whole.name != given->name)
        value = emit_hold(builder->out, given->name,
                          expr_add(given->from, expr_multiply(value, given->step)));
    const struct state before = evaluation->modal;
    const struct turn_start start = start_of_turns(builder, loop);
    open_loop(builder, start);
    LIST_APPEND(builder->arena, &evaluation->open_loops, loop->sentence);
    bool sound = evaluate_branch(builder, loop->sentence->block, reached,
                                 bind_counter(builder, given, scope, value), place);
    evaluation->open_loops.count--;
    emit_assign(builder->out, counter, expr_add(counter->value, loop->step));
    emit_mark(builder->out, STATEMENT_END_WHILE);
    if (!builder->operation)
        end_turn(builder, loop, start);
    close_loop(builder, &before);
    return sound;
}

bool evaluate_for(struct builder *builder, const struct sentence *sentence,
                  const struct scope *scope, struct sentence_place place) {
    struct context *context = builder->context;
    const struct clause *head = sentence->clauses;
    if (!head || head->value || !head->range || !sentence->has_block)
        return diagnose_error(context, sentence->span,
                              "'for' needs a name, a range and a block; write for i in 0..5 { }");
    struct loop loop = {.sentence = sentence, .name = head->name};
    struct loop_settings settings = {0};
    bool sound = evaluate_range(builder, scope, head->range, &loop.from, &loop.to);
    sound &= settings_read(context, scope, sentence, head->next,
                           &(struct setting_group){loop_rows, &settings}, 1);
    loop.step = setting_or(&settings.step, 1);
    if (!sound)
        return false;
    if (expr_is(loop.step, 0))
        return diagnose_error(context, settings.step.span,
                              "a loop with a step of 0 never ends; give another step");
    const struct decisions *decisions = builder->evaluation->decisions;
    if (builder->flat || place.form == BODY_UNROLLED ||
        is_listed(decisions->unrolled_loops.items, decisions->unrolled_loops.count, sentence))
        return unroll_loop(builder, &loop, scope, place);
    return keep_loop(builder, &loop, scope, place);
}
