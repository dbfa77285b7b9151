#include "ir/program.h"

struct program *program_create(struct arena *arena) {
    struct program *program = NEW(arena, struct program);
    program->pool = pool_create(arena);
    return program;
}

bool program_send(const struct program *program, struct sink *sink) {
    for (size_t i = 0; i < program->statements.count; i++)
        if (!sink_take(sink, &program->statements.items[i]))
            return false;
    return sink_finish(sink);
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
