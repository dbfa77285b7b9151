/* The pipeline. A pass is one file and one row here. */
#include "ir/print.h"
#include "pass/pass.h"

pass_opener unroll_open, lag_open, step_open, kinematics_open, locations_open, feed_steps_open,
    square_open, fit_arcs_open;

static const struct {
    const char *name;
    pass_opener *open;
    bool reshapes;
} pass_table[] = {
    {"unroll", unroll_open, false},      {"lag", lag_open, false},
    {"step", step_open, false},          {"kinematics", kinematics_open, true},
    {"locations", locations_open, true}, {"feed", feed_steps_open, false},
    {"square", square_open, false},      {"arcs", fit_arcs_open, false},
};

struct sink *passes_open_reshaping(const struct pass_options *options, struct sink *last) {
    for (size_t i = COUNT_OF(pass_table); i-- > 0;)
        last = pass_table[i].reshapes ? pass_table[i].open(options, last) : last;
    return last;
}

struct sink *passes_open(const struct pass_options *options, struct buffer *dump,
                         struct sink *last) {
    struct arena *arena = options->context->arena;
    struct sink *next = last;
    for (size_t i = COUNT_OF(pass_table); i-- > 0;) {
        if (pass_table[i].reshapes && options->is_reshaped)
            continue;
        const char *title = arena_format(arena, "after %s", pass_table[i].name);
        struct sink *output = dump ? print_open(arena, title, dump, next) : next;
        struct sink *pass = pass_table[i].open(options, output);
        next = pass == output ? next : pass;
    }
    return dump ? print_open(arena, "as read", dump, next) : next;
}
