/* The pipeline. A pass is one file and one row here. */
#include "ir/print.h"
#include "pass/pass.h"

pass_opener unroll_open, lag_open, step_open, kinematics_open, feed_steps_open, square_open,
    fit_arcs_open;

static const struct {
    const char *name;
    pass_opener *open;
} pass_table[] = {
    {"unroll", unroll_open},         {"lag", lag_open},         {"step", step_open},
    {"kinematics", kinematics_open}, {"feed", feed_steps_open}, {"square", square_open},
    {"arcs", fit_arcs_open},
};

struct sink *passes_open(const struct pass_options *options, struct buffer *dump,
                         struct sink *last) {
    struct arena *arena = options->context->arena;
    struct sink *next = last;
    for (size_t i = COUNT_OF(pass_table); i-- > 0;) {
        const char *title = arena_format(arena, "after %s", pass_table[i].name);
        struct sink *output = dump ? print_open(arena, title, dump, next) : next;
        struct sink *pass = pass_table[i].open(options, output);
        next = pass == output ? next : pass;
    }
    return dump ? print_open(arena, "as read", dump, next) : next;
}
