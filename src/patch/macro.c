/* Sends a macro's blocks through the passes in the order of the text. Wherever a block may be
 * reached in another way than from the one before, the passes start again from what holds on all
 * paths. */
#include "patch/macro.h"

#include "patch/formula.h"

struct macro_sender {
    struct sink sink; /* follows the actions as the passes do */
    struct macro *macro;
    struct tracker here;
    struct feed feed;
    bool runs_on;
};

static bool is_used(const struct pool *pool, long number) {
    for (size_t i = 0; i < pool->variables.count; i++)
        if (pool->variables.items[i]->number == number)
            return true;
    return false;
}

/* The highest that partc may use, that all calls share, and that the program leaves alone. */
static long free_number(const struct macro *macro, const struct dialect_variables *variables) {
    const struct number_range ranges[] = {variables->free, variables->spare};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        for (long number = ranges[i].last; ranges[i].given && number >= ranges[i].first; number--)
            if (!range_holds(variables->local, number) && !is_used(macro->pool, number))
                return number;
    return -1;
}

static void add_holders(struct macro *macro) {
    static const char *const names[] = {"_true_x", "_true_y", "_true_z"};
    const struct pass_options *options = &macro->patcher->options;
    const struct dialect_variables *variables = &options->dialect->variables;
    long numbers[LINEAR_AXIS_COUNT];
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        numbers[axis] = variables->named ? 0 : free_number(macro, variables);
        struct variable *holder = pool_add_variable(
            macro->pool, VARIABLE_TEMPORARY,
            dialect_spell_variable(macro->context->arena, options->dialect,
                                   variables->named ? names[axis] : NULL, numbers[axis]));
        holder->number = numbers[axis];
        macro->holders[axis] = holder;
        macro->held[axis] =
            expr_scale(holder->value, options->program->inch ? MILLIMETRES_PER_INCH : 1);
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct macro_sender *sender = (struct macro_sender *)sink;
    tracker_follow(&sender->here, statement);
    if (statement->kind == STATEMENT_FEED &&
        (statement->feed.has_rate || statement->feed.mode != sender->feed.mode))
        sender->feed = statement->feed;
    return sink_take(&sender->macro->patcher->input, statement);
}

static bool is_in_step(const struct macro_sender *sender) {
    const struct block_state *now = &sender->macro->now;
    bool is_same = sender->runs_on && sender->here.known == now->here.known &&
                   sender->feed.has_rate == now->feed.has_rate && !sender->here.doubtful;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        is_same &= !(now->here.known & AXIS_BIT(axis)) ||
                   expr_same(sender->here.at[axis], now->here.at[axis]);
    return is_same;
}

/* Statements with no line tell the passes how things stand, and change no text. */
static bool start_run(struct macro_sender *sender) {
    struct macro *macro = sender->macro;
    const struct block_state *now = &macro->now;
    struct statement opening[] = {
        {.kind = STATEMENT_COMPENSATION},
        {.kind = STATEMENT_WORK_OFFSET, .work_offset = expr_number(now->here.work_offset)},
        {.kind = STATEMENT_MOVE, .move.to.given = now->here.known},
        {.kind = STATEMENT_COMPENSATION,
         .compensation = {now->here.compensated ? SIDE_LEFT : SIDE_ON,
                          (enum plane)now->modal.mode[MODE_PLANE]}},
        {.kind = STATEMENT_FEED,
         .feed = {now->feed.mode, true,
                  now->feed.has_rate ? now->feed.rate : macro->holders[AXIS_X]->value}}};
    memcpy(opening[2].move.to.value, now->here.at, sizeof now->here.at);
    if (!patcher_break(macro->patcher))
        return false;
    tracker_lose(&sender->here, LINEAR_AXES);
    for (size_t i = 0; i < COUNT_OF(opening); i++)
        if ((i != 3 || now->here.compensated) && !take(&sender->sink, &opening[i]))
            return false;
    sender->feed = now->feed;
    return sender->runs_on = true;
}

static bool write_assignment(struct macro *macro, const struct statement *block, enum axis axis) {
    struct patcher *patcher = macro->patcher;
    const struct dialect *dialect = patcher->options.dialect;
    struct buffer *text = &patcher->scratch;
    struct formula formula;
    if (macro->holders[axis]->number < 0 ||
        !formula_of(macro->reached.at[axis],
                    patcher->options.program->inch ? 1 / MILLIMETRES_PER_INCH : 1, &formula))
        return patcher_refuse(
            patcher, block->span.line,
            N_("the correction needs this position later, and cannot keep it in a variable"));
    bool brackets = patcher->family->named_state && (formula.count > 0 || formula.constant < 0);
    buffer_set_length(text, 0);
    buffer_format(text, "%s%s=%s", block->skippable ? "/" : "", macro->holders[axis]->name,
                  brackets ? "[" : "");
    formula_write(&formula, dialect, text);
    buffer_format(text,
                  dialect->text.comments == COMMENT_SEMICOLON ? "%s ; TRUE %c" : "%s (TRUE %c)",
                  brackets ? "]" : "", AXIS_LETTERS[axis]);
    text_add(patcher->text, text->text, text->length);
    return true;
}

/* The assignments follow the block, unless the program leaves from its line. Then they go first,
 * which is right only if the block does not need the old value. */
static bool hold_position(struct macro_sender *sender, size_t index, unsigned axes) {
    struct macro *macro = sender->macro;
    const struct statement *block = &macro->list.items[index];
    const struct macro_step *step = &macro->steps[index];
    if (step->shares_line &&
        (step->reads & axes || (index > 0 && block[-1].kind == STATEMENT_LABEL)))
        return patcher_refuse(
            macro->patcher, block->span.line,
            N_("the correction needs this position later, and cannot keep it in a variable"));
    if (!patcher_break(macro->patcher))
        return false;
    sender->runs_on = false;
    text_seek(macro->patcher->text, block->span.line + !step->shares_line, &(struct raw_text){0});
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        if (!(axes & AXIS_BIT(axis)))
            continue;
        if (!write_assignment(macro, block, axis))
            return false;
        diagnose_note(macro->context, NOWHERE,
                      "%s now keeps the programmed %c, which the correction needs where it depends "
                      "on the path taken",
                      macro->holders[axis]->name, AXIS_LETTERS[axis]);
    }
    return true;
}

static bool refuse_block(struct macro *macro, const struct statement *block) {
    if (macro->context->error_count)
        return false;
    for (size_t i = 0; i < macro->unheard.diagnostics.count; i++)
        if (macro->unheard.diagnostics.items[i].severity == SEVERITY_ERROR)
            return diagnose_error(macro->context, block->span, "%s",
                                  macro->unheard.diagnostics.items[i].message);
    return patcher_refuse(macro->patcher, block->span.line,
                          N_("the moves that this block makes cannot be changed in its words"));
}

static unsigned axes_to_hold(const struct macro *macro, const struct macro_step *step) {
    return step->changes & macro->steps[step->twin].live & macro->reached.known & macro->coupled;
}

static bool send_block(struct macro_sender *sender, size_t index) {
    struct macro *macro = sender->macro;
    const struct statement *block = &macro->list.items[index];
    const struct macro_step *step = &macro->steps[index];
    if (step->shares_line) {
        const struct block_state before = macro->now;
        macro_step(macro, index);
        unsigned axes = axes_to_hold(macro, step);
        macro->now = before;
        if (axes && !hold_position(sender, index, axes))
            return false;
    }
    if (!is_in_step(sender) && !start_run(sender))
        return false;
    macro->next = step->is_contour && !macro->coupled ? NULL : &sender->sink;
    if (!macro->next && !patcher_break(macro->patcher))
        return false;
    bool is_sound = macro_step(macro, index);
    sender->runs_on = macro->next && !block->skippable;
    macro->next = NULL;
    if (!is_sound)
        return refuse_block(macro, block);
    unsigned axes = step->shares_line ? 0 : axes_to_hold(macro, step);
    return !axes || hold_position(sender, index, axes);
}

/* A subprogram in another file cannot be changed, so it must need no change. */
static bool check_foreign_block(struct macro *macro, size_t index) {
    macro_step(macro, index);
    return !(macro->steps[index].changes & macro->coupled) ||
           diagnose_error(macro->context, macro->list.items[index].span,
                          "this subprogram must be corrected too, and is in another file");
}

static bool send_steps(struct macro *macro) {
    struct macro_sender sender = {.sink.take = take, .macro = macro};
    const struct statement *sent = NULL;
    for (size_t place = 0; place < macro->list.count; place++) {
        size_t index = macro->order[place];
        const struct statement *statement = &macro->list.items[index];
        const struct macro_step *step = &macro->steps[index];
        bool is_repeat = step->has_twin && sent && sent->span.line == statement->span.line &&
                         sent->span.offset == statement->span.offset;
        if (!step->is_reached || is_repeat)
            continue;
        if (step->state)
            macro->now = *step->state;
        if (step->is_meeting || (statement->kind != STATEMENT_COMMENT && !step->block))
            sender.runs_on = false;
        sent = step->block ? statement : sent;
        if (!step->block)
            macro_step(macro, index);
        else if (statement->span.source != macro->source ? !check_foreign_block(macro, index)
                                                         : !send_block(&sender, index))
            return false;
        if (!sender.runs_on && !step->ends && !patcher_break(macro->patcher))
            return false;
    }
    return sink_finish(&macro->patcher->input);
}

static unsigned coupled_axes(const struct pass_options *options) {
    struct squareness square = squareness_for(options->machine->square, options->program->kind);
    return (square.xy != 0 ? plane_axes(PLANE_XY) : 0) |
           (square.xz != 0 ? plane_axes(PLANE_ZX) : 0) |
           (square.yz != 0 ? plane_axes(PLANE_YZ) : 0);
}

bool patch_macro(struct patcher *patcher, const struct source *source) {
    const struct pass_options *options = &patcher->options;
    struct macro *macro = NEW(options->context->arena, struct macro);
    *macro = (struct macro){.patcher = patcher,
                            .context = options->context,
                            .unheard = context_aside(options->context),
                            .pool = options->program->pool,
                            .list = options->program->statements,
                            .source = source,
                            .coupled = coupled_axes(options)};
    if (!macro->list.count)
        return true;
    size_t variable_count = macro->pool->variables.count;
    const struct modal **modal = NEW(options->context->arena, const struct modal *);
    patcher->source = source;
    add_holders(macro);
    bool is_patched = macro_prepare(macro) && macro_find_states(macro);
    if (is_patched) {
        *modal = decoder_modal(macro->decoder);
        patch_sink(patcher, modal);
        is_patched = send_steps(macro);
    }
    macro->pool->variables.count = variable_count;
    return is_patched;
}
