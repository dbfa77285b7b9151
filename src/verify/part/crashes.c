/* Holds a written program against the stock and the fixtures that its part states. */
#include "control/dialect.h"
#include "ir/expr/algebra.h"
#include "ir/lathe.h"
#include "ir/mill.h"
#include "verify/part/checks.h"

/* Every sample is cut, so all but the first get a coarse field. */
enum { NOMINAL_CELLS = 2000000, SAMPLE_CELLS = 60000 };

static bool taps(const struct trial *trial, const struct visit *visit) {
    for (size_t i = 0; i < visit->stroke_count; i++) {
        const struct statement *statement =
            part_statement_of(trial->part, visit->strokes[i].origin);
        if (statement && statement->kind == STATEMENT_HOLE)
            return statement->hole->kind == HOLE_TAP;
    }
    return false;
}

/* What the operation says of its tool counts for more than the tool's own line. */
static struct tool_shape shape_for(const struct trial *trial, const struct visit *visit,
                                   long number) {
    const struct program *program = trial->part->program;
    const struct tool_data *listed = tool_find(program->tools, number);
    struct tool_data tool =
        listed ? tool_at(listed, visit->values) : (struct tool_data){.number = number};
    const struct mill_design *mill = operation_design(visit->operation, DESIGN_MILL);
    const struct lathe_design *lathe = operation_design(visit->operation, DESIGN_LATHE);
    if (mill && !expr_is(mill->offset, 0))
        tool_set(&tool, TOOL_DIAMETER, 2 * fabs(expr_evaluate(mill->offset, visit->values)));
    struct tool_shape shape = tool_shape_of(&tool, program->kind);
    shape.compensates_wear = true;
    if (visit->operation->makes == DESIGN_HOLES && (taps(trial, visit) || shape.use == USE_UNKNOWN))
        shape.use = taps(trial, visit) ? USE_TAPPING : USE_DRILLING;
    if (lathe) {
        shape.use = lathe->work == LATHE_GROOVE ? USE_GROOVING : USE_TURNING;
        shape.edge = visit_lathe_tool(visit);
        shape.back_angle = 0; /* the operation has judged its contour by it */
    }
    shape.edge.inner |= visit->operation->makes == DESIGN_HOLES;
    shape.has_side |= lathe || shape.edge.inner;
    return shape;
}

struct cut_stock *trial_cut_stock(struct trial *trial, const struct setup *setup, bool is_fine) {
    struct crash_options *options = NEW(trial->scratch, struct crash_options);
    *options = (struct crash_options){
        trial->part->program->kind,
        setup,
        trial->machine,
        dialect_variant(trial->dialect, trial->part->program->kind)->words.rapids_dog_leg,
        trial->part->program->inch,
        .is_part = true,
        .when = trial->when,
        .most_cells = is_fine             ? 0
                      : trial->is_nominal ? NOMINAL_CELLS
                                          : SAMPLE_CELLS};
    struct crash_check *check = crash_open(trial->context, trial->scratch, options);
    struct cut_stock *stock = crash_finish(check);
    for (size_t k = 0; k < trial->visits.count; k++) {
        const struct visit *visit = &trial->visits.items[k];
        double removed_before = stock->removed_volume;
        stock->peak_removal = 0;
        for (size_t i = 0; i < visit->stroke_count; i++) {
            struct stroke stroke = visit->strokes[i];
            stroke.span = visit->operation->span;
            if (i == 0 || stroke.state.tool != visit->strokes[i - 1].state.tool) {
                struct tool_shape shape = shape_for(trial, visit, stroke.state.tool);
                crash_use_tool(check, &shape);
            }
            crash_take(check, &stroke);
        }
        crash_finish(check);
        if (trial->is_nominal && !is_fine && stock->field && stock->is_whole)
            cut_stock_record(trial->context->arena, visit->operation,
                             stock->removed_volume - removed_before, stock->peak_removal);
    }
    return stock;
}

bool trial_setup(struct trial *trial, struct setup *setup) {
    const struct program *program = trial->part->program;
    *setup = (struct setup){0};
    return trial->visits.count == 0 ||
           (setup_evaluate(trial->context, trial->scratch, &program->setup, &trial->machine->setup,
                           trial->visits.items[0].values, program->inch, setup) &&
            setup_suits(trial->context, setup, program->kind));
}

bool check_crashes(struct trial *trial) {
    size_t errors_before = trial->context->error_count;
    struct setup *setup = NEW(trial->scratch, struct setup);
    if (trial_setup(trial, setup) && setup_is_known(setup))
        trial->stock = trial_cut_stock(trial, setup, false);
    return trial->context->error_count == errors_before;
}
