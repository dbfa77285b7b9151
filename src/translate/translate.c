/* The order of a translation's stages, and of what is given up when it fails. */
#include "translate/translator.h"

const char first_value[] = "no value yet";
const char last_value[] = "as the plain moves leave it";

bool translator_may_go_on(struct translator *translator, struct span span, size_t effort) {
    translator->effort += effort;
    translator->failed = translator->failed || !within_limit(translator->context, span,
                                                             LIMIT_STATEMENTS, translator->effort);
    return !translator->failed;
}

size_t end_of_main(const statement_list *list) {
    size_t end = 0;
    while (end < list->count && list->items[end].kind != STATEMENT_ROUTINE)
        end++;
    return end;
}

struct translate_plan *translate_plan(struct context *context, struct program *program,
                                      const struct dialect *source, const struct dialect *target,
                                      program_runner *run) {
    struct translate_plan *plan = NEW(context->arena, struct translate_plan);
    *plan = (struct translate_plan){
        context, program, source, target, run, .has_variables = program->pool->variables.count};
    return plan;
}

bool translate_input(struct context *attempt, struct translate_plan *plan,
                     struct sink *statements) {
    struct translator translator = {.context = attempt,
                                    .arena = attempt->arena,
                                    .program = plan->program,
                                    .source = plan->source,
                                    .target = plan->target,
                                    .plan = plan};
    if (!find_cycles(&translator) || !find_choices(&translator))
        return false;
    translator.variable_count = translator.program->pool->variables.count;
    if (!link_routines(&translator) || !decode_blocks(&translator) || !settle_values(&translator) ||
        !recover_structure(&translator))
        return false;
    return statements_send(&translator.list, statements) && sink_finish(statements);
}

bool translate_concede(struct translate_plan *plan, const struct context *attempt) {
    while (++plan->concessions <= CONCESSION_ALL)
        if (!(plan->concessions & ~plan->helpful))
            return true;
    plan->concessions = plan->helpful = 0;
    for (size_t i = 0; i < attempt->diagnostics.count; i++)
        if (attempt->diagnostics.items[i].severity == SEVERITY_ERROR)
            return fix_stretches(plan, &attempt->diagnostics.items[i]);
    return false;
}
