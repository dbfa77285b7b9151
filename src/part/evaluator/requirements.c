/* `require`: a rule between parameters. One outside all blocks narrows their ranges, so it must be
 * known before the samples are chosen: the survey gathers them. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "ir/expr/algebra.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"

enum { HALVINGS = 40, SEARCH_STEPS = 16, BORDER_DECIMALS = 3 };

struct require_settings {
    struct setting that, message;
};

static const struct setting_row require_rows[] = {
    SETTING(struct require_settings, that, SETTING_VALUE, SETTING_REQUIRED | SETTING_BARE,
            N_("what must hold, such as: hub - bore >= 12")),
    SETTING(struct require_settings, message, SETTING_TEXT, 0,
            N_("what the operator reads when it does not (the condition)")),
    {0},
};

static const char *source_text(struct arena *arena, struct span span) {
    const char *line = span.source->text;
    for (uint32_t count = 1; count < span.line; count++)
        line = strchr(line, '\n') + 1;
    return arena_copy_text(arena, line + span.offset, span.length);
}

/* A message that the control cannot show gives way to the condition. */
static const char *alarm_text(struct builder *builder, const struct use *use) {
    const struct require_settings *settings = use->settings;
    const char *message = settings->message.text;
    if (message && *message && builder_can_show(builder, message))
        return message;
    const struct clause *clause = settings_find_clause(use->sentence->clauses, "that");
    struct span span = (clause->value ? clause->value : clause->range)->span;
    return program_format(builder->program, N_("need %s"), source_text(builder->arena, span));
}

void requirements_gather(struct builder *builder, const struct use *use) {
    const struct require_settings *settings = use->settings;
    LIST_APPEND(builder->arena, &builder->evaluation->decisions->requirements,
                (struct requirement){settings->that.value, alarm_text(builder, use), use->span});
}

static bool is_gathered(const struct builder *builder, struct span span) {
    const struct decisions *decisions = builder->evaluation->decisions;
    for (size_t i = 0; i < decisions->requirements.count; i++) {
        struct span known = decisions->requirements.items[i].span;
        if (known.line == span.line && strcmp(known.source->name, span.source->name) == 0)
            return true;
    }
    return false;
}

static bool run_require(struct builder *builder, const struct use *use) {
    const struct require_settings *settings = use->settings;
    const char *alarm = alarm_text(builder, use);
    const char *message = settings->message.given ? settings->message.text : alarm;
    double truth = builder_as_written(builder, settings->that.value);
    if (!is_gathered(builder, use->span))
        return require_with_text(builder, settings->that.span,
                                 expr_and(settings->that.value, expr_number(1)), alarm, message);
    /* What follows is not meant for such values, and its errors would only mislead. */
    builder->out->failed |= truth == 0 || isnan(truth);
    return (truth != 0 && !isnan(truth)) ||
           diagnose_error(builder->context, settings->that.span,
                          "the parameters' values break this rule: %s", message);
}

const struct builtin require_builtin = {
    .name = "require",
    .help = N_("a rule between parameters, which the program tests before its first move"),
    .rows = require_rows,
    .is_declaration = true,
    .run = run_require,
};

/* From the survey's variables to those of this attempt. */
static expr carry_node(void *data, const struct node *node, expr left, expr right) {
    const struct decisions *decisions = data;
    for (size_t i = 0; node->variable && i < decisions->parameters.count; i++) {
        const struct declared_parameter *declared = &decisions->parameters.items[i];
        if (declared->surveyed == node->variable)
            return declared->parameter.variable ? declared->parameter.variable->value
                                                : expr_number(declared->parameter.value);
    }
    return expr_rebuild(node, left, right);
}

void requirements_begin(struct builder *builder) {
    struct decisions *decisions = builder->evaluation->decisions;
    for (size_t i = 0; i < decisions->requirements.count; i++) {
        struct requirement requirement = decisions->requirements.items[i];
        requirement.condition =
            expr_and(expr_rewrite(requirement.condition, carry_node, decisions), expr_number(1));
        if (!expr_is_constant(requirement.condition))
            LIST_APPEND(builder->arena, &builder->program->requirements, requirement);
    }
}

void requirements_emit(struct builder *builder) {
    for (size_t i = 0; i < builder->program->requirements.count; i++) {
        const struct requirement *requirement = &builder->program->requirements.items[i];
        builder->out->span = requirement->span;
        emit_alarm_if(builder->out, expr_not(requirement->condition), requirement->message);
    }
}

/* The line from a sample that breaks a rule toward other values. */
struct way {
    const struct program *program;
    const double *from, *to;
    double *point;
};

static bool try_share(const struct way *way, double share) {
    for (size_t i = 0; i < way->program->parameters.count; i++) {
        double value = way->from[i] + share * (way->to[i] - way->from[i]);
        way->point[i] = share == 1 || way->from[i] == way->to[i]
                            ? way->to[i]
                            : parameter_nearest(&way->program->parameters.items[i],
                                                number_round(value, BORDER_DECIMALS));
    }
    return program_admits(way->program, (struct sample){way->point});
}

/* Leaves the point just inside the first border that the way crosses. */
static bool find_border(const struct way *way) {
    int step = 1;
    while (step <= SEARCH_STEPS && !try_share(way, (double)step / SEARCH_STEPS))
        step++;
    if (step > SEARCH_STEPS)
        return false;
    double outside = (step - 1.0) / SEARCH_STEPS, inside = (double)step / SEARCH_STEPS;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = (outside + inside) / 2;
        *(try_share(way, middle) ? &inside : &outside) = middle;
    }
    return try_share(way, inside);
}

void requirements_replace(struct builder *builder, const double *values, sample_adder *add) {
    const struct program *program = builder->program;
    size_t count = program->parameters.count;
    double *to = NEW_ARRAY(builder->arena, double, count);
    bool is_replaced = false;
    /* Each parameter by itself, toward either end; else all of them, toward the part as written. */
    for (size_t i = 0; i < 2 * count + !is_replaced; i++) {
        memcpy(to, i < 2 * count ? values : program->samples.items[0].values, count * sizeof *to);
        if (i < 2 * count) {
            const struct parameter *parameter = &program->parameters.items[i / 2];
            if (parameter->has_range)
                to[i / 2] = parameter_nearest(parameter, i % 2 ? parameter->high : parameter->low);
        }
        struct way way = {program, values, to, NEW_ARRAY(builder->arena, double, count)};
        if (find_border(&way)) {
            add(builder, way.point);
            is_replaced = true;
        }
    }
}
