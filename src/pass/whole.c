/* Collects the statements, and runs the pass when they are finished. */
#include "pass/whole.h"

struct gatherer {
    struct sink sink;
    struct pass_options options;
    whole_pass *run;
    struct sink *collector, *next;
    statement_list statements;
};

static bool gather(struct sink *sink, const struct statement *statement) {
    return sink_take(((struct gatherer *)sink)->collector, statement);
}

static bool run_pass(struct sink *sink) {
    struct gatherer *gatherer = (struct gatherer *)sink;
    return gatherer->run(&gatherer->options, &gatherer->statements, gatherer->next) &&
           sink_finish(gatherer->next);
}

struct sink *whole_pass_open(const struct pass_options *options, whole_pass *run,
                             struct sink *next) {
    struct gatherer *gatherer = NEW(options->context->arena, struct gatherer);
    *gatherer = (struct gatherer){
        .sink = {gather, run_pass}, .options = *options, .run = run, .next = next};
    gatherer->collector = program_collector(options->context, &gatherer->statements);
    return &gatherer->sink;
}
