/* Makes the variables hold at each restart point. Those that the program works out are worked out
 * again. The parameters stand only at the head, where the operator edits them. So the head leaves a
 * checksum of them, and a restart that finds it wrong stops before it moves. */
#include "control/dialect.h"
#include "ir/emit.h"
#include "ir/expr/algebra.h"
#include "pass/whole.h"

enum { LEAST_STAMP = 101, STAMP_COUNT = 887 };

/* A control may round a stored sum to eight digits. */
static const double checksum_slack = 0.0005;

struct restarter {
    const struct pass_options *options;
    struct arena *arena;
    const statement_list *list;
    const size_t *partners;
    size_t variable_count;
    struct emitter out;
    size_t last_parameter_use; /* the statement before which a parameter still counts */
    const struct variable *checksum;
    expr sum;
};

static expr mark_read(void *data, expr value) {
    expr_mark_variables(value, data);
    return value;
}

static void mark_reads(const struct statement *statement, bool *read) {
    struct statement copy;
    union statement_details details;
    statement_map(statement, &copy, &details, mark_read, read);
}

static const struct variable *assigned(const struct statement *statement) {
    return statement->kind == STATEMENT_ASSIGN ? statement->assign.place.node->variable : NULL;
}

static bool assigns_temporary(const struct statement *statement) {
    return assigned(statement) && assigned(statement)->role == VARIABLE_TEMPORARY;
}

static bool opens(const struct statement *statement) {
    return statement->kind == STATEMENT_IF || statement->kind == STATEMENT_WHILE;
}

static size_t end_of(const struct restarter *pass, size_t opener) {
    size_t end = pass->partners[opener];
    return pass->list->items[end].kind == STATEMENT_ELSE ? pass->partners[end] : end;
}

/* One within a branch may not be reached, so it does not end the stretch before it. */
static size_t stretch_end(const struct restarter *pass, size_t first) {
    size_t i = first + 1;
    for (; i < pass->list->count && !pass->list->items[i].restarts; i++)
        i = opens(&pass->list->items[i]) ? end_of(pass, i) : i;
    return i;
}

static bool keep_within(const struct restarter *pass, size_t first, size_t end, bool *needed,
                        bool *kept);

/* True if it, or something in it, is newly kept. */
static bool keep_structure(const struct restarter *pass, size_t opener, bool *needed, bool *kept) {
    size_t end = end_of(pass, opener);
    if (!keep_within(pass, opener + 1, end, needed, kept))
        return false;
    kept[opener] = kept[pass->partners[opener]] = kept[end] = true;
    mark_reads(&pass->list->items[opener], needed);
    return true;
}

static bool keep_within(const struct restarter *pass, size_t first, size_t end, bool *needed,
                        bool *kept) {
    bool grows = false;
    for (size_t i = first; i < end; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (opens(statement) && end_of(pass, i) < end) {
            grows |= keep_structure(pass, i, needed, kept);
            i = end_of(pass, i);
        } else if (opens(statement) && pass->partners[i] < end) {
            i = pass->partners[i]; /* the restart point lies in the other branch */
        } else if (!kept[i] && assigns_temporary(statement) && needed[assigned(statement)->index]) {
            kept[i] = grows = true;
            mark_reads(statement, needed);
        }
    }
    return grows;
}

/* Which assignments before `end` give the needed variables, and the flow round them. */
static bool *slice(const struct restarter *pass, size_t end, bool *needed) {
    bool *kept = NEW_ARRAY(pass->arena, bool, pass->list->count);
    while (keep_within(pass, 0, end, needed, kept))
        continue;
    return kept;
}

/* The assignments that the stretch from `first` draws on, its own included. */
static bool *used_assignments(const struct restarter *pass, size_t first) {
    bool *needed = NEW_ARRAY(pass->arena, bool, pass->variable_count);
    size_t end = stretch_end(pass, first);
    for (size_t i = first; i < end; i++)
        if (!assigns_temporary(&pass->list->items[i]))
            mark_reads(&pass->list->items[i], needed);
    return slice(pass, end, needed);
}

/* Marks what these statements read before they are sure to have assigned it. */
static void mark_inherited(const struct restarter *pass, size_t first, size_t end, const bool *used,
                           bool *inherited) {
    bool *own = NEW_ARRAY(pass->arena, bool, pass->variable_count);
    bool *read = NEW_ARRAY(pass->arena, bool, pass->variable_count);
    for (size_t i = first; i < end; i++) {
        const struct statement *statement = &pass->list->items[i];
        if (assigns_temporary(statement) && !used[i])
            continue;
        mark_reads(statement, read);
        if (opens(statement) || statement->kind == STATEMENT_ELSE) {
            mark_inherited(pass, i + 1, pass->partners[i], used, read);
            i = pass->partners[i] - 1;
        }
        for (size_t k = 0; k < pass->variable_count; k++) {
            inherited[k] |= read[k] && !own[k];
            read[k] = false;
        }
        if (assigned(statement))
            own[assigned(statement)->index] = true;
    }
}

/* What a restart must run again. `needed` gets the variables that it takes from before. */
static bool *replayed_at(const struct restarter *pass, size_t point, bool *needed) {
    mark_inherited(pass, point, stretch_end(pass, point), used_assignments(pass, point), needed);
    return slice(pass, point, needed);
}

static bool needs_parameter(const struct restarter *pass, const bool *needed) {
    for (size_t i = 0; i < pass->variable_count; i++)
        if (needed[i] && pass->out.pool->variables.items[i]->role == VARIABLE_PARAMETER)
            return true;
    return false;
}

/* Another program's checksum, in the same variable, should not pass for this one's. */
static double stamp_of(const struct restarter *pass) {
    const struct program *program = pass->options->program;
    uint32_t hash = (uint32_t)program->number;
    for (const char *letter = program->name; letter && *letter; letter++)
        hash = hash * 31 + (unsigned char)*letter;
    for (size_t i = 0; i < program->parameters.count; i++)
        for (const char *letter = program->parameters.items[i].variable->name; *letter; letter++)
            hash = hash * 31 + (unsigned char)*letter;
    return LEAST_STAMP + (hash + (uint32_t)program->statements.count) % STAMP_COUNT;
}

static void put_checksum(struct restarter *pass, size_t end) {
    double weight = 1;
    pass->sum = expr_number(0);
    for (size_t i = 0; i < end; i++) {
        const struct variable *variable = assigned(&pass->list->items[i]);
        if (variable && variable->role == VARIABLE_PARAMETER)
            pass->sum = expr_add(pass->sum, expr_scale(variable->value, weight++));
    }
    pass->sum = expr_offset(pass->sum, stamp_of(pass));
    pass->checksum = pool_add_variable(pass->out.pool, VARIABLE_GLOBAL, "head");
    emit(&pass->out, (struct statement){.kind = STATEMENT_ASSIGN,
                                        .comment = N_(N_("checksum: run to here before a restart")),
                                        .assign = {pass->checksum->value, pass->sum}});
}

static void put_guard(struct restarter *pass) {
    static const char message[] = N_("run the head, then restart");
    const struct dialect *dialect = pass->options->dialect;
    expr checksum = pass->checksum->value;
    /* To read a name that was never set is an error, and one that gives no advice. */
    if (dialect->variables.named && dialect_spelling(dialect, OPERATOR_IS_SET))
        emit_alarm_if(
            &pass->out,
            expr_binary(OPERATOR_LESS,
                        expr_literally(pass->out.pool, OPERATOR_IS_SET, checksum, expr_number(0)),
                        expr_number(1)),
            message);
    emit_alarm_if(&pass->out,
                  expr_binary(OPERATOR_GREATER, expr_abs(expr_subtract(checksum, pass->sum)),
                              expr_number(checksum_slack)),
                  message);
}

static void restart_at(struct restarter *pass, size_t point) {
    bool *needed = NEW_ARRAY(pass->arena, bool, pass->variable_count);
    const bool *kept = replayed_at(pass, point, needed);
    if (pass->checksum && point <= pass->last_parameter_use)
        put_guard(pass);
    for (size_t i = 0; i < point; i++)
        if (kept[i])
            emit(&pass->out, pass->list->items[i]);
}

/* After the parameters and their guards. SIZE_MAX if no restart point needs a parameter. */
static size_t checksum_place(struct restarter *pass) {
    size_t place = 0;
    bool is_head = true;
    for (size_t i = 0; i < pass->list->count; i++) {
        const struct statement *statement = &pass->list->items[i];
        is_head &= i < place || statements_hold_guard(pass->list, i) || assigned(statement) ||
                   (statement->kind == STATEMENT_COMMENT && statement->is_head);
        if (assigned(statement) && assigned(statement)->role == VARIABLE_PARAMETER)
            place = i + 1;
        else if ((is_head || i == place) && statements_hold_guard(pass->list, i))
            place = end_of(pass, i) + 1;
        if (!statement->restarts)
            continue;
        bool *needed = NEW_ARRAY(pass->arena, bool, pass->variable_count);
        replayed_at(pass, i, needed);
        if (needs_parameter(pass, needed))
            pass->last_parameter_use = i;
    }
    return pass->last_parameter_use ? place : SIZE_MAX;
}

static bool make_restartable(const struct pass_options *options, const statement_list *list,
                             struct sink *next) {
    struct pool *pool = options->program->pool;
    struct restarter pass = {.options = options,
                             .arena = arena_create_like(options->context->arena),
                             .list = list,
                             .variable_count = pool->variables.count,
                             .out = {.sink = next, .pool = pool, .origin = ORIGIN_ADDED}};
    pass.partners = statement_partners(pass.arena, list);
    size_t head_end = checksum_place(&pass);
    const bool *kept = NULL;
    for (size_t i = 0, depth = 0; i < list->count && !pass.out.failed; i++) {
        const struct statement *statement = &list->items[i];
        pass.out.span = statement->span;
        if (i == head_end)
            put_checksum(&pass, i);
        if (i == 0 || (statement->restarts && depth == 0))
            kept = used_assignments(&pass, i);
        depth += opens(statement);
        depth -= statement->kind == STATEMENT_END_IF || statement->kind == STATEMENT_END_WHILE;
        /* What only a later tool reads is left to that. */
        if (kept[i] || !assigns_temporary(statement))
            pass.out.failed |= !sink_take(next, statement);
        if (statement->restarts)
            restart_at(&pass, i);
    }
    arena_destroy(pass.arena);
    return !pass.out.failed;
}

struct sink *restart_open(const struct pass_options *options, struct sink *next) {
    bool has_variables = options->program->generated && !options->flat;
    return has_variables ? whole_pass_open(options, make_restartable, next) : next;
}
