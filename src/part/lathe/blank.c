/* What a lathe's operations take from the part's `stock`. */
#include "base/message.h"
#include "machine/tool.h"
#include "part/contour/certify.h"
#include "part/contour/segment.h"
#include "part/lathe/lathe.h"
#include "part/setup.h"

static const double TRACE_TOLERANCE = 0.01;

bool lathe_blank_corner(const struct lathe *lathe, pair *corner) {
    struct builder *builder = lathe->builder;
    const struct setup_item *stock = setup_stock(builder);
    if (!stock || !(stock->settings.d.given || stock->outline.segments.count))
        return false;
    const struct setup_settings *given = &stock->settings;
    if (given->d.given) {
        *corner = (pair){lathe_greater(lathe, given->z.value, given->z.end),
                         expr_divide(given->d.value, expr_number(2))};
        return true;
    }
    vector most = {-INFINITY, -INFINITY, 0};
    for (size_t i = 0; i < builder->valuations.count; i++) {
        struct trace trace = contour_trace(builder->arena, &stock->outline,
                                           builder->valuations.items[i].values, TRACE_TOLERANCE);
        for (size_t k = 0; k < trace.points.count; k++)
            most = (vector){fmax(most.x, trace.points.items[k].x),
                            fmax(most.y, trace.points.items[k].y), 0};
    }
    *corner = (pair){expr_number(most.x), expr_number(most.y)};
    for (size_t i = 0; i < stock->outline.segments.count; i++) {
        const struct segment *segment = &stock->outline.segments.items[i];
        if (!segment_varies(builder, segment))
            continue;
        pair excess = pair_subtract(segment_rover(builder, segment, PLANE_ZX).point, *corner);
        if (!builder_confirm(builder, expr_at_most(expr_max(excess.u, excess.v),
                                                   expr_number(2 * TRACE_TOLERANCE))))
            builder_rest_on_samples(builder, N_("how high and low the contour reaches"));
    }
    return true;
}

/* The widest drill that has run so far, or else the tube's own bore. */
static bool find_hole(const struct builder *builder, expr *diameter) {
    const statement_list *statements = &builder->program->statements;
    const struct setup_item *stock = setup_stock(builder);
    const struct tool_data *tool = NULL;
    double widest = stock ? builder_as_written(builder, stock->settings.bore.value) : 0;
    *diameter = stock ? stock->settings.bore.value : expr_number(0);
    for (size_t i = 0; i < statements->count; i++) {
        const struct statement *statement = &statements->items[i];
        if (statement->kind == STATEMENT_TOOL && statement->tool.selects)
            tool = tool_find(builder->program->tools,
                             (long)builder_as_written(builder, statement->tool.number));
        if (statement->kind == STATEMENT_HOLE && tool && tool->kind == TOOL_DRILL &&
            tool->value[TOOL_DIAMETER] > widest) {
            widest = tool->value[TOOL_DIAMETER];
            *diameter = tool->formula[TOOL_DIAMETER];
        }
    }
    return widest > 0;
}

bool lathe_default_stock(const struct lathe *lathe, struct span span, struct setting *stock) {
    pair corner;
    if (stock->given)
        return true;
    *stock = (struct setting){.given = true, .span = span};
    if (lathe->design->inner)
        return find_hole(lathe->builder, &stock->value) ||
               diagnose_error(lathe->builder->context, span,
                              "the hole that this starts from is not known; add stock = ..., or "
                              "drill it with a tool whose diameter is given");
    if (!lathe_blank_corner(lathe, &corner))
        return diagnose_error(lathe->builder->context, span,
                              "the diameter that this starts from is not known; add stock = ..., "
                              "or give the part a 'stock' line");
    stock->value = expr_scale(corner.v, 2);
    return true;
}
