/* Stands on both sides of the simulator, so that it knows the action that each stroke came from. */
#include "verify/crash/watch.h"

#include "control/dialect.h"
#include "sim/motion.h"
#include "verify/crash/slips.h"

struct watch {
    struct sink actions;
    struct stroke_sink strokes;
    struct context *context;
    struct watch_options options;
    struct sink *motion;
    struct stroke_sink *next;
    struct slips *slips;
    struct setup setup;
    struct crash_options crashing;
    struct crash_check *check;
    const struct cut_stock *stock;
    bool has_looked_for_stock, has_tool, is_tapping, was_tapping;
    long tool;
    struct span file;
};

/* By the first stroke, the program has said its units, and its head what it knows of the stock. */
static bool open_check(struct watch *watch) {
    const struct watch_options *options = &watch->options;
    const struct program *program = options->program;
    struct arena *arena = watch->context->arena;
    watch->has_looked_for_stock = true;
    if (options->wanted)
        watch->setup = *options->wanted->setup;
    else if (!setup_evaluate(watch->context, arena, &program->setup, &options->machine->setup, NULL,
                             program->inch, &watch->setup))
        return false;
    if (options->wanted && options->wanted->kind != program->kind)
        return diagnose_error(watch->context, NOWHERE,
                              "the program and the part are for different kinds of machine; if the "
                              "program's is mistaken, give --lathe or --mill");
    if (!setup_is_known(&watch->setup))
        return true;
    if (!setup_suits(watch->context, &watch->setup, program->kind))
        return false;
    const struct setup_item *own = program->setup.count ? program->setup.items : NULL;
    if (own && own->is_placed_by_custom &&
        watch->setup.spans[SETUP_STOCK].source == own->span.source)
        diagnose_note(watch->context, own->span,
                      "this stock is taken to have its zero at the lower left corner of its top; "
                      "if not, give --stock");
    watch->crashing = (struct crash_options){
        program->kind,    &watch->setup,
        options->machine, dialect_variant(options->dialect, program->kind)->words.rapids_dog_leg,
        program->inch,    .loads = options->loads};
    watch->check = crash_open(watch->context, arena, &watch->crashing);
    watch->stock = crash_finish(watch->check);
    return true;
}

static struct tool_shape shape_of(const struct watch *watch, long number) {
    const struct watch_options *options = &watch->options;
    const struct tool_data *tool = tool_find(options->program->tools, number);
    if (!tool)
        tool = tool_find(&options->machine->tools, number);
    for (size_t i = 0; !tool && options->wanted && i < options->wanted->tools.count; i++)
        if (options->wanted->tools.items[i].number == number || options->wanted->tools.count == 1)
            return options->wanted->tools.items[i];
    return tool_shape_of(tool ? tool : &(struct tool_data){.number = number},
                         options->program->kind);
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct watch *watch = OWNER_OF(sink, struct watch, strokes);
    if (!watch->has_looked_for_stock && !open_check(watch))
        return false;
    if (watch->slips)
        slips_see_stroke(watch->slips, stroke);
    if (watch->check) {
        if (!watch->has_tool || watch->tool != stroke->state.tool ||
            (watch->is_tapping && !watch->was_tapping)) {
            struct tool_shape shape = shape_of(watch, stroke->state.tool);
            shape.use = watch->is_tapping ? USE_TAPPING : shape.use;
            crash_use_tool(watch->check, &shape);
            watch->has_tool = true;
            watch->tool = stroke->state.tool;
            watch->was_tapping = watch->is_tapping;
        }
        watch->file.source = stroke->span.source;
        crash_take(watch->check, stroke);
    }
    return !watch->next || watch->next->take(watch->next, stroke);
}

static bool take_records(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count) {
    struct stroke_sink *next = OWNER_OF(sink, struct watch, strokes)->next;
    return next->take_records(next, lead, records, count);
}

static bool take_action(struct sink *sink, const struct statement *statement) {
    struct watch *watch = (struct watch *)sink;
    if (watch->slips)
        slips_see_action(watch->slips, statement);
    watch->is_tapping = statement->kind == STATEMENT_HOLE && statement->hole->kind == HOLE_TAP;
    if (watch->check && statement->kind == STATEMENT_TOOL && statement->tool.changes)
        crash_change_tool(watch->check, statement->span);
    if (watch->check && statement->kind == STATEMENT_STOP && statement->stop.kind == STOP_ALWAYS)
        crash_pause(watch->check, statement->span);
    return sink_take(watch->motion, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct watch *watch = (struct watch *)sink;
    if (watch->check || !watch->has_looked_for_stock)
        return 0;
    struct batch head =
        batch_head(batch, watch->slips ? slips_see_batch(watch->slips, batch) : batch->count);
    return head.count ? batch_pass_on(watch->motion, &head) : 0;
}

static bool finish(struct sink *sink) {
    struct watch *watch = (struct watch *)sink;
    if (!sink_finish(watch->motion) || (!watch->has_looked_for_stock && !open_check(watch)))
        return false;
    if (watch->check)
        crash_finish(watch->check);
    if (watch->slips)
        slips_finish(watch->slips);
    if (watch->options.wanted)
        crash_compare(watch->check, watch->options.wanted, watch->options.tolerance, watch->file);
    return true;
}

struct watch *watch_open(struct context *context, const struct watch_options *options,
                         struct stroke_sink *next) {
    struct watch *watch = NEW(context->arena, struct watch);
    enum machine_kind kind = options->program->kind;
    *watch = (struct watch){
        .actions = {take_action, finish, take_batch},
        .strokes = {take_stroke, next && next->take_records ? take_records : NULL},
        .context = context,
        .options = *options,
        .next = next,
        .slips = options->ignores_slips ? NULL : slips_open(context, options->dialect, kind)};
    watch->motion = motion_open(
        context,
        &(struct motion_options){kind, options->dialect, .lints = !options->ignores_slips,
                                 .inherits_modes = options->program->is_subprogram},
        &watch->strokes);
    return watch;
}

struct sink *watch_actions(struct watch *watch) {
    return &watch->actions;
}

void watch_settle(struct watch *watch) {
    if (watch->check)
        crash_settle(watch->check);
}

const struct cut_stock *watch_stock(const struct watch *watch) {
    return watch->stock;
}
