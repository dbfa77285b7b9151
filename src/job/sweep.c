/* Builds a part flat for each value, and turns its refusals into warnings. */
#include "job/sweep.h"

#include "base/number.h"

/* A family may well run past what can be made, and the rest of it is still worth seeing. */
static void soften(struct context *context, size_t first, const struct sweep_range *sweep,
                   double value) {
    for (size_t i = first; i < context->diagnostics.count; i++) {
        struct diagnostic *diagnostic = &context->diagnostics.items[i];
        if (diagnostic->severity != SEVERITY_ERROR)
            continue;
        diagnostic->severity = SEVERITY_WARNING;
        diagnostic->message = arena_format(context->arena, _("refused with %s = %g: %s"),
                                           sweep->name, value, diagnostic->message);
    }
}

static struct build *build_with(struct context *context, const struct source *source,
                                const struct build_options *options, struct override override) {
    struct build_options changed = *options;
    changed.flat = true;
    changed.overrides = (override_list){0};
    for (size_t i = 0; i < options->overrides.count; i++)
        LIST_APPEND(context->arena, &changed.overrides, options->overrides.items[i]);
    LIST_APPEND(context->arena, &changed.overrides, override);
    return build_part(context, source, &changed);
}

struct sweep_step *sweep_part(struct context *context, const struct source *source,
                              const struct build_options *options,
                              const struct sweep_range *sweep) {
    struct sweep_step *steps = NEW_ARRAY(context->arena, struct sweep_step, sweep->count);
    const struct context before = *context;
    bool any_built = false;
    for (size_t i = 0; i < sweep->count && !context->system_fault; i++) {
        size_t first_diagnostic = context->diagnostics.count;
        double value = steps[i].value = number_round(sweep->from + (double)i * sweep->step, 9);
        steps[i].build = build_with(context, source, options,
                                    (struct override){sweep->name, value, sweep->is_length});
        any_built |= steps[i].build != NULL;
        soften(context, first_diagnostic, sweep, value);
        context->error_count = before.error_count;
        if (sweep->progress)
            sweep->progress((double)(i + 1) / (double)sweep->count);
    }
    if (any_built)
        return steps;
    context->diagnostics.count = before.diagnostics.count;
    context->unlisted_count = before.unlisted_count;
    build_with(context, source, options,
               (struct override){sweep->name, sweep->from, sweep->is_length});
    return NULL;
}
