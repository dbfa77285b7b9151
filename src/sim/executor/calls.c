/* Calls, returns and the contours of cycles. They nest on a stack of their own, so that a program's
 * depth never becomes ours. */
#include "base/characters.h"
#include "base/spelling.h"
#include "control/system_variables.h"
#include "sim/executor/executor.h"

enum { VALUES_PER_STATEMENT = 8, LONGEST_NAME = 127 };

static struct label evaluated(struct executor *executor, struct label label) {
    if (!label.name)
        label.number = expr_number(round(store_value(&executor->store, label.number)));
    return label;
}

static void refuse_label(struct executor *executor, struct label label, size_t from,
                         enum jump_search search) {
    struct context *context = executor->context;
    struct span span = executor->store.span;
    const char *name =
        label.name ? label.name : arena_format(context->arena, "N%.0f", label.number.number);
    const char *nearest = targets_nearest(executor->targets, STATEMENT_LABEL, name);
    if (search != SEARCH_BOTH_WAYS &&
        targets_find_label(executor->targets, label, from, SEARCH_BOTH_WAYS) != NO_TARGET)
        diagnose_error(context, span, "%s lies the other way; turn the direction of the jump",
                       name);
    else if (nearest && label.name)
        diagnose_error(context, span, "the label %s is missing; did you mean '%s'?", name, nearest);
    else
        diagnose_error(context, span,
                       "the block %s is missing, so the program is faulty; add it, or correct the "
                       "reference",
                       name);
}

size_t executor_find_label(struct executor *executor, struct label label, size_t from,
                           enum jump_search search) {
    label = evaluated(executor, label);
    if (executor->store.failed)
        return NO_TARGET;
    size_t target = targets_find_label(executor->targets, label, from, search);
    if (target == NO_TARGET)
        refuse_label(executor, label, from, search);
    return target;
}

static const char *routine_name(const struct executor *executor, struct label label) {
    const char *form = executor->options.dialect->calls.form == CALL_NAME ? "L%.0f" : "%.0f";
    return label.name ? label.name
                      : arena_format(executor->context->arena, form, label.number.number);
}

/* A routine that is not at hand may be the machine's own. */
static bool is_left_to_machine(struct executor *executor, struct label label) {
    if (!executor->options.left_to_machine)
        return false;
    label = evaluated(executor, label);
    if (targets_find_routine(executor->targets, label) != NO_TARGET)
        return false;
    decode_leave(executor->context, executor->store.span, routine_name(executor, label),
                 executor->options.left_to_machine);
    return true;
}

static size_t find_routine(struct executor *executor, struct label label) {
    label = evaluated(executor, label);
    size_t target = targets_find_routine(executor->targets, label);
    if (target != NO_TARGET || executor->store.failed)
        return executor->store.failed ? NO_TARGET : target;
    struct context *context = executor->context;
    const char *name = routine_name(executor, label);
    struct suggestion suggestion = {.wanted = name};
    const struct dialect_variant *variant =
        dialect_variant(executor->options.dialect, executor->decoding.kind);
    for (size_t i = 0; i < variant->codes.count; i++)
        if (!variant->codes.items[i].letter)
            suggestion_offer(&suggestion, variant->codes.items[i].spelling);
    const char *nearest =
        label.name ? targets_nearest(executor->targets, STATEMENT_ROUTINE, name) : NULL;
    diagnose_error(context, executor->store.span,
                   "the subprogram %s is not in this file or beside it, so it is a routine or a "
                   "cycle that only the machine has; put its file beside this one",
                   name);
    if (nearest || suggestion.nearest)
        diagnose_note(context, executor->store.span, "the nearest known name is '%s'",
                      nearest ? nearest : suggestion.nearest);
    return NO_TARGET;
}

static void save(struct executor *executor, double value) {
    LIST_APPEND(executor->context->arena, &executor->saved, value);
}

static bool enter(struct executor *executor, struct activation activation) {
    executor->store.work += activation.saved_count / VALUES_PER_STATEMENT;
    activation.from = executor->at;
    activation.serial = ++executor->activation_count;
    activation.callers_modes = *decoder_kept(executor->decoder);
    decoder_kept(executor->decoder)->keeping = KEEPING_NOTHING;
    LIST_APPEND(executor->context->arena, &executor->activations, activation);
    executor->next = activation.start;
    executor->stop = activation.stop;
    executor->macro_depth += activation.own_locals;
    executor->store.in_macro = executor->macro_depth > 0;
    return within_limit(executor->context, executor->store.span, LIMIT_CALLS,
                        executor->activations.count);
}

static void evaluate_arguments(struct executor *executor, const struct call *call,
                               value_list *values) {
    values->count = 0;
    for (size_t i = 0; i < call->argument_count; i++) {
        executor->store.work += 1 + expr_size(call->arguments[i].value) / VALUES_PER_STATEMENT;
        LIST_APPEND(executor->context->arena, values,
                    store_copy(&executor->store, call->arguments[i].value));
    }
}

static void pass_position(struct store *store) {
    store_set_numbered(store, PASSED_DISTANCE, store->modal->mode[MODE_INCREMENTAL] ? 91 : 90);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        store_set_numbered(store, PASSED_POSITION + (long)axis,
                           system_written_position(store->modal, axis));
}

static bool begin_call(struct executor *executor, const struct call *call, const double *arguments,
                       bool is_modal) {
    struct store *store = &executor->store;
    double repeats = round(store_copy(store, call->repeats));
    if (executor->in_contour && LIST_LAST(&executor->activations).contour.rough.rules)
        return diagnose_error(
            executor->context, store->span,
            "the control refuses a call inside a roughing contour; write its blocks here");
    if (is_left_to_machine(executor, call->routine))
        return sink_take(executor->actions,
                         &(struct statement){.kind = STATEMENT_RAW,
                                             .span = store->span,
                                             .raw = {"", .loses_position = true}});
    size_t start = find_routine(executor, call->routine);
    if (start == NO_TARGET || repeats < 1)
        return start != NO_TARGET;
    struct activation activation = {.start = start + 1,
                                    .stop = NO_TARGET,
                                    .resume = executor->next,
                                    .repeats_left = isnan(repeats) ? 0 : repeats - 1,
                                    .saved_from = executor->saved.count,
                                    .saved_count = call->own_locals ? store->locals.count : 0,
                                    .own_locals = call->own_locals,

                                    .is_modal = is_modal};
    for (size_t i = 0; i < activation.saved_count; i++) {
        save(executor, store->values.items[store->locals.items[i]]);
        store->values.items[store->locals.items[i]] = NAN;
    }
    for (size_t i = 0; i < call->argument_count; i++)
        store->values.items[call->arguments[i].place.node->variable->index] = arguments[i];
    if (store->dialect->calls.own_locals && call->own_locals)
        pass_position(store);
    executor->in_modal_call |= is_modal;
    bool entered = enter(executor, activation);
    if (call->restores_modes)
        decoder_keep(executor->decoder, KEEPING_G_CODES);
    return entered;
}

bool executor_call(struct executor *executor, const struct statement *statement) {
    const struct call *call = &statement->call;
    if (call->timing == TIMING_AT_ONCE) {
        evaluate_arguments(executor, call, &executor->call_arguments);
        return begin_call(executor, call, executor->call_arguments.items, false);
    }
    executor->modal_call = call->timing == TIMING_AFTER_MOVES ? call : NULL;
    evaluate_arguments(executor, call, &executor->modal_arguments);
    return !executor->store.failed &&
           (!executor->modal_call || is_left_to_machine(executor, call->routine) ||
            find_routine(executor, call->routine) != NO_TARGET);
}

bool executor_call_modal(struct executor *executor) {
    return begin_call(executor, executor->modal_call, executor->modal_arguments.items, true);
}

/* A name inside a string has not been brought to upper case by the reader. */
static struct label label_in_upper_case(struct label label, char name[static LONGEST_NAME + 1]) {
    if (!label.name)
        return label;
    size_t length = 0;
    for (const char *next = label.name; *next && length < LONGEST_NAME; next++)
        name[length++] = in_upper_case(*next);
    name[length] = '\0';
    return (struct label){.name = name};
}

static bool finishes_contour(const struct executor *executor, size_t index) {
    const statement_list *list = executor->list;
    while (index < list->count && (list->items[index].kind == STATEMENT_COMMENT ||
                                   list->items[index].kind == STATEMENT_LABEL))
        index++;
    if (index == list->count || list->items[index].kind != STATEMENT_BLOCK)
        return false;
    const struct block *block = list->items[index].block;
    const struct dialect_variant *variant =
        dialect_variant(executor->options.dialect, executor->decoding.kind);
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        const struct code *code =
            word->letter == 'G' ? dialect_code(variant, 'G', word->value.number) : NULL;
        if (code && code->meaning == MEANING_FINISH)
            return true;
    }
    return false;
}

static bool locate_blocks(struct executor *executor, struct activation *activation) {
    const statement_list *list = executor->list;
    struct cycle_contour *contour = &activation->contour;
    char name[LONGEST_NAME + 1];
    struct label first = label_in_upper_case(contour->first, name);
    /* A finishing cut follows its contour, whose numbers the next operation may use again. */
    size_t start = contour->use == CONTOUR_FINISH
                       ? targets_find_label(executor->targets, first, executor->at, SEARCH_BACKWARD)
                       : NO_TARGET;
    if (start == NO_TARGET)
        start = executor_find_label(executor, first, executor->at, SEARCH_BOTH_WAYS);
    if (start == NO_TARGET)
        return false;
    size_t last = executor_find_label(executor, label_in_upper_case(contour->last, name), start,
                                      SEARCH_BOTH_WAYS);
    if (last == NO_TARGET)
        return false;
    if (last < start || (start <= executor->at && executor->at <= last))
        return diagnose_error(
            executor->context, executor->store.span,
            "the program is faulty, since this contour runs backward or holds its "
            "own cycle; correct its first and last block");
    size_t stop = last;
    while (stop < list->count && list->items[stop].origin == list->items[last].origin)
        stop++;
    activation->start = start;
    activation->stop = stop;
    /* A control that would run on into the contour has no G70, so one that follows tells us more.
     */
    contour->is_skipped |= contour->use == CONTOUR_ROUGH && finishes_contour(executor, stop);
    if (contour->is_skipped && start > executor->at)
        activation->resume = stop;
    return true;
}

bool executor_run_contour(struct executor *executor, const struct cycle_contour *contour) {
    if (executor->in_contour)
        return diagnose_error(
            executor->context, executor->store.span,
            "the program is faulty, since this cycle stands inside the contour of "
            "another; correct that one's first and last block");
    struct activation activation = {.stop = NO_TARGET,
                                    .resume = executor->next,
                                    .saved_from = executor->saved.count,
                                    .contour = *contour};
    if (contour->in_routine) {
        char name[LONGEST_NAME + 1];
        size_t routine = find_routine(executor, label_in_upper_case(contour->routine, name));
        if (routine == NO_TARGET)
            return false;
        activation.start = routine + 1;
    } else if (!locate_blocks(executor, &activation)) {
        return false;
    }
    if (contour->use == CONTOUR_ROUGH && !activation.contour.is_skipped)
        activation.saved_count = executor->store.values.count;
    for (size_t i = 0; i < activation.saved_count; i++)
        save(executor, executor->store.values.items[i]);
    if (executor->options.see_contour)
        executor->options.see_contour(executor->options.data, executor->at, &activation.contour,
                                      activation.start, activation.stop);
    executor->in_contour = true;
    return enter(executor, activation) &&
           decode_begin_contour(executor->decoder, &activation.contour);
}

static void restore(struct executor *executor, const struct activation *activation) {
    struct store *store = &executor->store;
    size_t count = activation->own_locals ? store->locals.count : activation->saved_count;
    for (size_t i = 0; i < count; i++)
        store->values.items[activation->own_locals ? store->locals.items[i] : i] =
            i < activation->saved_count ? executor->saved.items[activation->saved_from + i] : NAN;
    executor->saved.count = activation->saved_from;
    executor->macro_depth -= activation->own_locals;
    store->in_macro = executor->macro_depth > 0;
    executor->in_modal_call &= !activation->is_modal;
    *decoder_kept(executor->decoder) = activation->callers_modes;
}

bool executor_leave(struct executor *executor, const struct statement *statement) {
    if (!executor->activations.count) {
        executor->has_ended = true;
        return true;
    }
    struct activation *activation = &LIST_LAST(&executor->activations);
    if (activation->repeats_left > 0) {
        activation->repeats_left--;
        activation->serial = ++executor->activation_count;
        executor->next = activation->start;
        return !executor->faults;
    }
    if (!decode_return(executor->decoder, executor->store.span))
        return false;
    executor->next = activation->resume;
    if (statement && expr_is(statement->jump.condition, 1))
        executor->next = executor_find_label(executor, statement->jump.target, activation->from,
                                             SEARCH_BOTH_WAYS);
    restore(executor, activation);
    executor->activations.count--;
    executor->stop = executor->activations.count ? activation[-1].stop : NO_TARGET;
    if (activation->contour.use == CONTOUR_NONE)
        return executor->next != NO_TARGET;
    executor->in_contour = false;
    return executor->next != NO_TARGET &&
           decode_end_contour(executor->decoder, &activation->contour);
}
