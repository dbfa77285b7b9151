/* Collects a program from a stream of statements, and sends it out as one. */
#include "ir/program.h"

#include <math.h>

#include "base/buffer.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "ir/expr/algebra.h"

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

struct sampling {
    const struct program *program;
    struct sample sample;
};

static expr sample_node(void *data, const struct node *node, expr left, expr right) {
    const struct sampling *sampling = data;
    for (size_t i = 0; node->variable && i < sampling->program->parameters.count; i++)
        if (sampling->program->parameters.items[i].variable == node->variable)
            return expr_number(sampling->sample.values[i]);
    return expr_rebuild(node, left, right);
}

bool program_admits(const struct program *program, struct sample sample) {
    for (size_t i = 0; i < program->requirements.count; i++) {
        expr truth = expr_rewrite(program->requirements.items[i].condition, sample_node,
                                  &(struct sampling){program, sample});
        if (truth.number == 0 || isnan(truth.number))
            return false;
    }
    return true;
}

const char *program_format(const struct program *program, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text =
        arena_format_list(program->pool->arena, message_in(program->language, format), arguments);
    va_end(arguments);
    return text;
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

double parameter_nearest(const struct parameter *parameter, double value) {
    double step = parameter->step;
    double base = step == 1 ? 0 : parameter->low;
    if (parameter->has_range)
        value = fmin(fmax(value, parameter->low), parameter->high);
    if (step == 0)
        return value;
    value = base + step * round((value - base) / step);
    if (parameter->has_range)
        value += value > parameter->high + ROUNDING_NOISE  ? -step
                 : value < parameter->low - ROUNDING_NOISE ? step
                                                           : 0;
    return number_round(value, 9);
}

const struct known_place *program_curve_facts(const struct program *program, uint32_t origin) {
    for (size_t i = 0; i < program->curve_facts.count; i++)
        if (program->curve_facts.items[i].origin == origin)
            return &program->curve_facts.items[i];
    return NULL;
}
