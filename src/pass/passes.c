/* The pipeline. A pass is one file and one row here. */
#include "ir/path/tracker.h"
#include "ir/print.h"
#include "pass/pass.h"

/* In the order in which they run: the name for --dump-ir, the pass_opener, and whether the pass
 * reshapes (see passes_open_reshaping). */
#define PASSES(ROW)                                                                                \
    ROW("guards", guards_open, false)        /* tests of the parameters, to the head */            \
    ROW("tool list", tool_list_open, false)  /* as comments */                                     \
    ROW("sequence", sequence_open, false)    /* retracts, and all that a tool needs */             \
    ROW("unroll", unroll_open, false)        /* a part's loops, for --flat */                      \
    ROW("lag", lag_open, false)              /* cams to rows */                                    \
    ROW("step", step_open, false)            /* curves to moves or loops */                        \
    ROW("kinematics", kinematics_open, true) /* tool axes to a table's angles */                   \
    ROW("locations", locations_open, true)   /* whole points, for APT */                           \
    ROW("feed", feed_steps_open, false)      /* --feed-law */                                      \
    ROW("square", square_open, false)        /* axes that are out of square */                     \
    ROW("arcs", fit_arcs_open, false)        /* --fit-arcs */                                      \
    ROW("inches", inches_open, false)        /* a macro that computes in them */                   \
    ROW("restart", restart_open, false)      /* variables, for a restart */

#define DECLARATION(name, open, reshapes) pass_opener open;
#define ENTRY(name, open, reshapes) {name, open, reshapes},

PASSES(DECLARATION)

static const struct {
    const char *name;
    pass_opener *open;
    bool reshapes;
} pass_table[] = {PASSES(ENTRY)};

bool pass_may_reshape(const struct pass_options *options, const struct move *move,
                      const struct tracker *start) {
    if (!options->keeps_blocks)
        return true;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (target_has(&move->to, axis) && (move->to.value[axis].node || start->at[axis].node))
            return false;
    return !move->is_fixed;
}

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
