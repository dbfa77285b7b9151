#include "job/against.h"

#include "ir/expr/algebra.h"
#include "ir/lathe.h"
#include "verify/part/checks.h"

/* A bar whose length is not given reaches this far behind all that is cut. */
static const double BAR_BEHIND = 50;

/* The bar that a part's first outer roughing names. */
static struct blank implied_bar(const struct build *build) {
    const struct trial *trial = &build->nominal;
    for (size_t i = 0; i < trial->visits.count; i++) {
        const struct visit *visit = &trial->visits.items[i];
        const struct lathe_design *design = operation_design(visit->operation, DESIGN_LATHE);
        if (!design || design->inner || design->work != LATHE_TURN || !design->has_stock)
            continue;
        double radius = expr_evaluate(design->stock, visit->values);
        return (struct blank){
            BLANK_ROUND,
            .box = {{-radius, -radius, build->summary.cutting.low[AXIS_Z] - BAR_BEHIND},
                    {radius, radius, expr_evaluate(design->face, visit->values)}}};
    }
    return (struct blank){0};
}

bool against_part(struct context *context, const struct source *source,
                  const struct build_options *options, struct survey *survey) {
    struct build *build = build_part(context, source, options);
    struct setup *setup = NEW(context->arena, struct setup);
    if (!build || !trial_setup(&build->nominal, setup))
        return false;
    if (setup->blank.shape == BLANK_UNKNOWN)
        setup->blank = implied_bar(build);
    if (setup->blank.shape == BLANK_UNKNOWN)
        return diagnose_error(context, (struct span){.source = source},
                              "this part does not say what it is made from; give it a 'stock' "
                              "line, or give --stock");
    survey->wanted = trial_cut_stock(&build->nominal, setup, true);
    if (survey->wanted->field && !survey->wanted->is_whole)
        return diagnose_error(context, (struct span){.source = source},
                              "what this part leaves cannot be worked out; give each of its tools "
                              "a diameter, and keep them upright");
    /* Each of the two may lie a tolerance off the exact shape. */
    for (size_t i = 0; i < build->part->operations.count; i++)
        survey->tolerance =
            fmax(survey->tolerance, 2 * build->part->operations.items[i]->tolerance);
    return context->error_count == 0;
}
