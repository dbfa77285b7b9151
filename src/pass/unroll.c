/* For --flat: runs a generated program's loops and branches now, and keeps only the actions. An
 * input program is unrolled by the executor instead, which knows its control's ways. */
#include "ir/walk.h"
#include "pass/whole.h"

struct unroller {
    struct context *context;
    struct sink *next;
    size_t sent;
};

static bool send_bound(void *data, const struct statement *statement, const double *values) {
    struct unroller *unroller = data;
    if (statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_ALARM)
        return diagnose_error(unroller->context, statement->span, "%s", statement->stop.message);
    struct statement bound;
    union statement_details details;
    walk_bind(statement, values, &bound, &details);
    return within_limit(unroller->context, statement->span, LIMIT_PROGRAM, ++unroller->sent) &&
           sink_take(unroller->next, &bound);
}

static bool unroll(const struct pass_options *options, const statement_list *statements,
                   struct sink *next) {
    const struct program *program = options->program;
    double *values = walk_values(options->context->arena, program, program->samples.items[0]);
    struct unroller unroller = {options->context, next, 0};
    return walk_statements(options->context, statements, values, send_bound, &unroller);
}

struct sink *unroll_open(const struct pass_options *options, struct sink *next) {
    return options->flat && options->program->generated ? whole_pass_open(options, unroll, next)
                                                        : next;
}
