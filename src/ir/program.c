/* Collects a program from a stream of statements, and sends it out as one. */
#include "ir/program.h"

#include "base/buffer.h"

struct program *program_create(struct arena *arena) {
    struct program *program = NEW(arena, struct program);
    program->pool = pool_create(arena);
    return program;
}

const char *program_sample_text(struct arena *arena, const struct program *program, size_t sample) {
    if (sample == 0)
        return "";
    struct buffer list = {.arena = arena};
    for (size_t i = 0; i < program->parameters.count; i++) {
        const struct parameter *parameter = &program->parameters.items[i];
        double value = program->samples.items[sample].values[i];
        if (parameter->has_range || value != parameter->value)
            buffer_format(&list, "%s%s = %g", list.length ? ", " : "", parameter->variable->name,
                          value);
    }
    return arena_format(arena, _(" when %s"), buffer_text(&list));
}

bool program_send(const struct program *program, struct sink *sink) {
    return statements_send(&program->statements, sink) && sink_finish(sink);
}

struct collector {
    struct sink sink;
    struct context *context;
    statement_list *list;
};

static bool collect(struct sink *sink, const struct statement *statement) {
    struct collector *collector = (struct collector *)sink;
    if (!within_limit(collector->context, statement->span, LIMIT_PROGRAM, collector->list->count))
        return false;
    statement_keep(collector->context->arena, collector->list, statement);
    return true;
}

struct sink *program_collector(struct context *context, statement_list *list) {
    struct collector *collector = NEW(context->arena, struct collector);
    *collector = (struct collector){{.take = collect}, context, list};
    return &collector->sink;
}
