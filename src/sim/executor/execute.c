/* Steps through the statements: assignments, blocks, branches and loops. */
#include "sim/executor/executor.h"

#include "read/gcode/excerpt.h"

enum {
    TERMS_PER_STATEMENT = 16, /* a longer expression counts as several statements */
    MOST_FAULTS = 20,
    MOST_WATCHED_VALUES = 1024
};

static expr read_parameter(void *data, long number) {
    struct executor *executor = data;
    if (executor->options.see_parameter)
        executor->options.see_parameter(executor->options.data, number);
    return expr_number(store_numbered(&executor->store, number));
}

static void open_decoder(struct executor *executor, struct sink *actions) {
    executor->actions = actions;
    executor->decoder = decoder_open(executor->context, &executor->decoding, actions);
    executor->store.modal = decoder_modal(executor->decoder);
    if (executor->options.modal)
        *executor->options.modal = executor->store.modal;
}

static struct executor *create(struct context *context, const struct program *program,
                               const struct execute_options *options, struct sink *actions) {
    struct executor *executor = NEW(context->arena, struct executor);
    executor->context = context;
    executor->options = *options;
    executor->store = (struct store){.context = context,
                                     .program = program,
                                     .dialect = options->dialect,
                                     .left_to_machine = options->left_to_machine,
                                     .warns = options->warns,
                                     .doubts = options->doubts};
    executor->decoding = (struct decode_options){.dialect = options->dialect,
                                                 .kind = program->kind,
                                                 .counts_increments = program->counts_increments,
                                                 .starts_in_inches = program->starts_in_inches,
                                                 .runs = true,
                                                 .judges = options->judges,
                                                 .needs_tools = options->needs_tools,
                                                 .tools = program->tools,
                                                 .keeps_skips = options->keeps_skips,
                                                 .left_to_machine = options->left_to_machine,
                                                 .parameter = read_parameter,
                                                 .data = executor};
    open_decoder(executor, actions);
    store_grow(&executor->store);
    for (size_t i = 0; i < options->edit_count; i++)
        if (options->edits[i].line > executor->last_edited_line)
            executor->last_edited_line = options->edits[i].line;
    executor->stop = NO_TARGET;
    return executor;
}

/* After a refused block nothing more is sent, but the blocks that follow are still checked. */
static bool go_on_checking(struct executor *executor) {
    if (executor->context->system_fault || !executor->context->error_count ||
        executor->in_contour || ++executor->faults == MOST_FAULTS)
        return false;
    if (executor->faults == 1) {
        struct modal modal = *decoder_modal(executor->decoder);
        struct sink *nowhere = NEW(executor->context->arena, struct sink);
        nowhere->take = sink_discard;
        struct kept_modes kept = *decoder_kept(executor->decoder);
        open_decoder(executor, nowhere);
        *decoder_kept(executor->decoder) = kept;
        *decoder_modal(executor->decoder) = modal;
    }
    return true;
}

static double copy_of(struct store *store, expr value) {
    store->work += expr_size(value) / TERMS_PER_STATEMENT;
    return store_copy(store, value);
}

static bool holds(struct store *store, expr condition) {
    store->work += expr_size(condition) / TERMS_PER_STATEMENT;
    return store_value(store, condition) != 0;
}

static bool assign(struct executor *executor, const struct statement *statement) {
    struct store *store = &executor->store;
    double value = copy_of(store, statement->assign.value);
    if (statement->span.line <= executor->last_edited_line)
        for (size_t i = 0; i < executor->options.edit_count; i++)
            if (executor->options.edits[i].line == statement->span.line)
                value = executor->options.edits[i].value;
    const struct variable *variable = statement->assign.place.node->variable;
    size_t slot = variable ? variable->index : 0;
    if ((!variable || variable->role == VARIABLE_SYSTEM) &&
        !store_place(store, statement->assign.place, &slot))
        return false;
    if (slot != SIZE_MAX)
        store->values.items[slot] = value;
    return !store->failed;
}

static bool is_constant(const struct block *block) {
    for (size_t i = 0; i < block->count; i++)
        if (block->words[i].value.node || block->words[i].form == WORD_CALL)
            return false;
    return true;
}

static void evaluate_arguments(struct executor *executor, struct block *block) {
    executor->arguments.count = 0;
    for (size_t i = 0; i < block->count; i++) {
        for (size_t index = 0; index < block->words[i].argument_count; index++) {
            struct argument argument = block->words[i].arguments[index];
            argument.value = expr_number(copy_of(&executor->store, argument.value));
            LIST_APPEND(executor->context->arena, &executor->arguments, argument);
        }
    }
    executor->store.work += executor->arguments.count / TERMS_PER_STATEMENT;
    const struct argument *arguments = executor->arguments.items;
    for (struct word *word = executor->words.items; word < block->words + block->count; word++) {
        if (word->form == WORD_CALL) {
            word->arguments = arguments;
            arguments += word->argument_count;
        }
    }
}

static size_t drop_vacant(struct word *words, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(words[i].value.number))
            words[kept++] = words[i];
    return kept;
}

/* A word whose value is vacant drops out of the block. */
static struct block evaluate_words(struct executor *executor, const struct block *block) {
    if (block->count > executor->words.capacity)
        executor->words.items =
            arena_reserve(executor->context->arena, executor->words.items,
                          &executor->words.capacity, block->count, sizeof(struct word));
    struct word *word = executor->words.items;
    bool has_calls = false;
    bool has_vacant = false;
    for (const struct word *given = block->words; given < block->words + block->count;
         given++, word++) {
        double value =
            given->value.node ? copy_of(&executor->store, given->value) : given->value.number;
        *word = *given;
        word->value = expr_number(value);
        word->is_computed = given->value.node;
        has_calls |= given->form == WORD_CALL;
        has_vacant |= isnan(value);
    }
    /* Apart from the loop above, so that no word's place waits for the value before it. */
    struct block evaluated = {.words = executor->words.items,
                              .count = has_vacant ? drop_vacant(executor->words.items, block->count)
                                                  : block->count};
    if (has_calls)
        evaluate_arguments(executor, &evaluated);
    return evaluated;
}

static bool refuse_in_stream(struct executor *executor) {
    return diagnose_error(executor->context, executor->store.span,
                          "this block changes the order of the program in a way that was not "
                          "foreseen; write its codes as plain numbers");
}

static bool run_excerpt(struct executor *executor, const struct excerpt *excerpt) {
    if (!executor->reader) {
        /* The reader would note a program's name there, which an excerpt does not have. */
        struct program *program = NEW(executor->context->arena, struct program);
        *program = *executor->store.program;
        executor->reader =
            nc_open(executor->context, executor->options.dialect, program, &executor->sink);
        nc_allow_batches(executor->reader, execute_batch_terms);
    }
    executor->store.work += excerpt->line_count;
    return nc_feed_excerpt(executor->reader, excerpt);
}

static bool run_block(struct executor *executor, const struct statement *statement) {
    struct block block = *statement->block;
    if (block.excerpt)
        return run_excerpt(executor, block.excerpt);
    if (!is_constant(&block))
        block = evaluate_words(executor, &block);
    struct decoded decoded;
    if (executor->store.failed)
        return false;
    executor->store.work += block.count / TERMS_PER_STATEMENT;
    if (!decode_block(executor->decoder, statement, &block, &decoded))
        return go_on_checking(executor);
    executor->has_ended = decoded.ends;
    if (decoded.contour.use != CONTOUR_NONE)
        return executor->list ? executor_run_contour(executor, &decoded.contour)
                              : refuse_in_stream(executor);
    if (!decoded.moved || !executor->list)
        return true;
    return within_limit(executor->context, statement->span, LIMIT_MOVES, ++executor->moves) &&
           (!executor->modal_call || executor->in_modal_call || executor_call_modal(executor));
}

static bool stop(struct executor *executor, const struct statement *statement) {
    /* The alarm may be about a value that the machine would measure. */
    if (statement->stop.kind == STOP_ALARM && executor->store.has_left_variable)
        return true;
    executor->has_ended = statement->stop.kind == STOP_END;
    size_t earlier_errors = executor->context->error_count;
    if (!sink_take(executor->actions, statement))
        return false;
    if (statement->stop.kind != STOP_ALARM)
        return true;
    if (executor->context->error_count == earlier_errors)
        diagnose_error(executor->context, statement->span,
                       "the program stops with the alarm \"%s\"",
                       statement->stop.message ? statement->stop.message : "");
    return false;
}

/* The statements that need no other statement. */
static bool perform(struct executor *executor, const struct statement *statement) {
    switch (statement->kind) {
    case STATEMENT_BLOCK: return run_block(executor, statement);
    case STATEMENT_ASSIGN: return assign(executor, statement);
    case STATEMENT_STOP: return stop(executor, statement);
    default: return sink_take(executor->actions, statement);
    }
}

static bool are_same(const double *first, const double *second, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (first[i] != second[i] && !(isnan(first[i]) && isnan(second[i])))
            return false;
    return true;
}

/* Brent's method: the state is kept at ever longer intervals, and compared at each jump back. */
static bool repeats_itself(struct executor *executor) {
    struct loop_watch *watch = &executor->watch;
    const struct store *store = &executor->store;
    size_t count = store->values.count;
    size_t serial = executor->activations.count ? LIST_LAST(&executor->activations).serial : 0;
    if (count > MOST_WATCHED_VALUES)
        return false;
    if (watch->jumps && watch->at == executor->at && watch->serial == serial &&
        watch->live_reads == store->live_reads && watch->values.count == count &&
        are_same(watch->values.items, store->values.items, count))
        return true;
    if (watch->jumps++ == watch->next_snapshot) {
        watch->next_snapshot = 2 * watch->jumps;
        watch->at = executor->at;
        watch->serial = serial;
        watch->live_reads = store->live_reads;
        watch->values.count = 0;
        for (size_t i = 0; i < count; i++)
            LIST_APPEND(executor->context->arena, &watch->values, store->values.items[i]);
    }
    return false;
}

static bool go_back(struct executor *executor, struct span loop) {
    if (executor->faults)
        return false;
    if (repeats_itself(executor))
        return diagnose_error(
            executor->context, loop,
            "this loop never ends, since it comes back to the same values, so no "
            "--limit statements=N is high enough; change a variable of its condition inside it");
    executor->last_loop = loop;
    return true;
}

static bool jump(struct executor *executor, const struct statement *statement) {
    if (!holds(&executor->store, statement->jump.condition) || executor->store.failed)
        return !executor->store.failed;
    size_t *link = &executor->links[executor->at];
    if (!*link || statement->jump.target.number.node)
        *link = executor_find_label(executor, statement->jump.target, executor->at,
                                    statement->jump.search);
    executor->next = *link;
    return *link != NO_TARGET && (*link > executor->at || go_back(executor, statement->span));
}

static bool step(struct executor *executor, const struct statement *statement) {
    size_t partner = executor->links[executor->at];
    switch (statement->kind) {
    case STATEMENT_IF:
    case STATEMENT_WHILE:
        if (!holds(&executor->store, statement->condition))
            executor->next = partner + 1;
        return !executor->store.failed;
    case STATEMENT_ELSE: executor->next = partner + 1; return true;
    case STATEMENT_END_WHILE:
        executor->next = partner;
        return go_back(executor, executor->list->items[partner].span);
    case STATEMENT_END_IF:
    case STATEMENT_LABEL: return true;
    case STATEMENT_JUMP: return jump(executor, statement);
    case STATEMENT_CALL: return executor_call(executor, statement);
    case STATEMENT_RETURN: return executor_leave(executor, statement);
    case STATEMENT_END_ROUTINE: return executor_leave(executor, NULL);
    case STATEMENT_ROUTINE: executor->has_ended = true; return true;
    default: return perform(executor, statement);
    }
}

static void show(struct executor *executor) {
    const struct execution execution = {
        executor->at, !executor->activations.count && !executor->modal_call, &executor->store};
    executor->options.see_statement(executor->options.data, &execution);
}

/* The end of a branch and a label may have no block of their own. */
static bool is_macro_block(enum statement_kind kind) {
    return kind >= STATEMENT_ASSIGN && kind <= STATEMENT_RETURN && kind != STATEMENT_END_IF &&
           kind != STATEMENT_LABEL;
}

static bool run(struct executor *executor) {
    const statement_list *list = executor->list;
    const size_t most_work = executor->context->limits[LIMIT_STATEMENTS];
    while (!executor->has_ended) {
        if (executor->next >= executor->stop) {
            if (!executor_leave(executor, NULL))
                return false;
            continue;
        }
        if (executor->next >= list->count)
            break;
        executor->at = executor->next++;
        const struct statement *statement = &list->items[executor->at];
        executor->store.span = statement->span;
        if (++executor->store.work > most_work)
            return diagnose_limit(executor->context, statement->span, LIMIT_STATEMENTS);
        if (executor->options.macro_blocks && is_macro_block(statement->kind))
            ++*executor->options.macro_blocks;
        if (executor->options.see_statement)
            show(executor);
        if (!step(executor, statement))
            return false;
    }
    if (executor->in_contour)
        return diagnose_error(
            executor->context, executor->store.span,
            "the program ends inside a cycle's contour; check the cycle's P and Q");
    return !executor->faults;
}

/* A jump that was not made this time may be made with other values. */
static void warn_of_missing_labels(const struct executor *executor) {
    for (size_t i = 0; i < executor->list->count; i++) {
        const struct statement *statement = &executor->list->items[i];
        if (statement->kind == STATEMENT_JUMP && !statement->jump.target.number.node &&
            targets_find_label(executor->targets, statement->jump.target, i,
                               statement->jump.search) == NO_TARGET)
            diagnose_warning(executor->context, statement->span,
                             "this jump has no target in its direction, and fails if it is ever "
                             "made; add the label");
    }
}

static bool take_streamed(struct sink *sink, const struct statement *statement) {
    struct executor *executor = (struct executor *)sink;
    struct store *store = &executor->store;
    if (executor->has_ended)
        return true;
    if (store->pool_count != store->program->pool->variables.count)
        store_grow(store);
    store->span = statement->span;
    if (statement->kind >= STATEMENT_IF && statement->kind <= STATEMENT_RETURN)
        return refuse_in_stream(executor);
    return perform(executor, statement);
}

bool execute_batch_terms(struct sink *sink, struct batch_terms *terms) {
    const struct executor *executor = (const struct executor *)sink;
    return !executor->has_ended && decode_batch_terms(executor->decoder, terms);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct executor *executor = (struct executor *)sink;
    return decode_batch(executor->decoder, batch) || go_on_checking(executor) ? batch->count
                                                                              : BATCH_FAILED;
}

static bool finish_streamed(struct sink *sink) {
    struct executor *executor = (struct executor *)sink;
    return !executor->faults && sink_finish(executor->actions);
}

struct sink *execute_open(struct context *context, const struct program *program,
                          const struct execute_options *options, struct sink *actions) {
    struct executor *executor = create(context, program, options, actions);
    executor->sink = (struct sink){take_streamed, finish_streamed, take_batch};
    return &executor->sink;
}

bool execute_program(struct context *context, const struct program *program,
                     const struct execute_options *options, struct sink *actions) {
    struct executor *executor = create(context, program, options, actions);
    executor->sink = (struct sink){take_streamed, NULL, take_batch};
    executor->list = &program->statements;
    executor->links = statement_partners(context->arena, executor->list);
    executor->targets = targets_index(context->arena, executor->list);
    if (!run(executor)) {
        if (executor->last_loop.line && (executor->store.work > context->limits[LIMIT_STATEMENTS] ||
                                         executor->moves > context->limits[LIMIT_MOVES]))
            diagnose_note(context, executor->last_loop,
                          "this loop was still running, and may be one that never ends");
        return false;
    }
    if (options->warns)
        warn_of_missing_labels(executor);
    return sink_finish(actions);
}
