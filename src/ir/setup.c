/* The settings of the blank and the fixtures, and their values. */
#include "ir/setup.h"

#include <string.h>

#include "base/source.h"
#include "ir/expr/algebra.h"

/* No stock is as long, and none is thinner. */
static const double LONGEST = 1e5;
static const double THINNEST = 1e-3;
static const double OUTLINE_TOLERANCE = 0.001;

#define ROW(member, type, rules, help) SETTING(struct setup_settings, member, type, rules, help)

const struct setting_row stock_rows[] = {
    ROW(x, SETTING_VALUE_OR_RANGE, 0, N_("a block's extent, as in 0..100, or a cylinder's centre")),
    ROW(y, SETTING_VALUE_OR_RANGE, 0, N_("a block's extent, as in 0..60, or a cylinder's centre")),
    ROW(z, SETTING_RANGE, 0, N_("from the bottom or the back end to the top or the face")),
    ROW(d, SETTING_VALUE, SETTING_POSITIVE, N_("the diameter of a bar or a cylinder")),
    ROW(bore, SETTING_VALUE, SETTING_NOT_NEGATIVE, N_("the inside diameter of a tube (0)")),
    {0},
};

const struct setting_row chuck_rows[] = {
    ROW(z, SETTING_VALUE, SETTING_REQUIRED, N_("the front of the jaws")),
    ROW(d, SETTING_VALUE, SETTING_POSITIVE, N_("the diameter over the jaws (no limit)")),
    {0},
};

const struct setting_row tailstock_rows[] = {
    ROW(z, SETTING_VALUE, SETTING_REQUIRED, N_("the point of the 60 degree centre")),
    ROW(d, SETTING_VALUE, SETTING_REQUIRED | SETTING_POSITIVE,
        N_("the diameter of the centre's body")),
    {0},
};

const struct setting_row clamp_rows[] = {
    ROW(x, SETTING_RANGE, SETTING_REQUIRED, N_("the clamp's extent, as in -20..5")),
    ROW(y, SETTING_RANGE, SETTING_REQUIRED, N_("the clamp's extent, as in -20..5")),
    ROW(z, SETTING_RANGE, SETTING_REQUIRED, N_("the clamp's extent, as in -20..5")),
    {0},
};

bool setup_item_check(struct context *context, const struct setup_item *item) {
    const struct setup_settings *given = &item->settings;
    if (item->kind != SETUP_STOCK)
        return true;
    if (item->outline.segments.count)
        return !(given->x.given || given->y.given || given->z.given || given->d.given) ||
               diagnose_error(context, item->span,
                              "the contour gives this stock its size; only bore may go with it");
    bool is_block = !given->d.given && !given->bore.given && given->x.is_range && given->y.is_range;
    bool is_round = given->d.given && !given->x.is_range && !given->y.is_range;
    return (given->z.given && (is_block || is_round)) ||
           diagnose_error(context, item->span,
                          "this stock has no one shape; give a bar as d = 40, z = -70..0, or a "
                          "block as x = 0..100, y = 0..60, z = -20..0");
}

bool setup_item_read(struct context *context, enum setup_kind kind, const char *text,
                     struct setup_item *item) {
    const char *flag = kind == SETUP_STOCK ? "--stock" : "--chuck";
    const char *line = arena_format(context->arena, "%s %s", flag + 2, text);
    size_t errors_before = context->error_count;
    const struct source *source = source_decode(context, flag, line, strlen(line));
    const struct sentence *sentence = source ? syntax_parse(context, source) : NULL;
    if (!sentence || context->error_count > errors_before)
        return false;
    *item = (struct setup_item){.kind = kind, .span = sentence->span, .in_program_units = true};
    if (sentence->next || sentence->has_block)
        return diagnose_error(context, sentence->span,
                              "%s takes only settings; put commas between them", flag);
    struct setting_group group = {kind == SETUP_STOCK ? stock_rows : chuck_rows, &item->settings};
    return settings_read(context, NULL, sentence, sentence->clauses, &group, 1) &&
           setup_item_check(context, item);
}

static struct cuboid cuboid_of(const struct setup_item *item, const double *values, double unit) {
    const struct setup_settings *given = &item->settings;
    vector a = {expr_evaluate(given->x.value, values), expr_evaluate(given->y.value, values),
                expr_evaluate(given->z.value, values)};
    vector b = {expr_evaluate(given->x.end, values), expr_evaluate(given->y.end, values),
                expr_evaluate(given->z.end, values)};
    double radius = expr_evaluate(given->d.value, values) / 2;
    if (item->kind == SETUP_CHUCK && !given->d.given)
        radius = LONGEST / 2 / unit;
    vector low = {fmin(a.x, b.x) - radius, fmin(a.y, b.y) - radius, fmin(a.z, b.z)};
    vector high = {fmax(a.x, b.x) + radius, fmax(a.y, b.y) + radius, fmax(a.z, b.z)};
    return (struct cuboid){vector_scale(low, unit), vector_scale(high, unit)};
}

static void trace_casting(struct arena *arena, const struct setup_item *item, const double *values,
                          struct blank *blank) {
    struct trace trace = contour_trace(arena, &item->outline, values, OUTLINE_TOLERANCE);
    struct cuboid *box = &blank->box;
    *box = (struct cuboid){{0, 0, INFINITY}, {0, 0, -INFINITY}};
    for (size_t i = 0; i < trace.points.count; i++) {
        vector point = trace.points.items[i];
        LIST_APPEND(arena, &blank->outline, point);
        box->high.x = box->high.y = fmax(box->high.x, point.y);
        box->low.x = box->low.y = -box->high.x;
        box->low.z = fmin(box->low.z, point.x);
        box->high.z = fmax(box->high.z, point.x);
    }
}

static bool evaluate_blank(struct context *context, struct arena *arena,
                           const struct setup_item *item, const double *values, double unit,
                           struct blank *blank) {
    *blank = (struct blank){.shape = item->settings.x.is_range ? BLANK_BLOCK : BLANK_ROUND,
                            .box = cuboid_of(item, values, unit),
                            .bore = unit * expr_evaluate(item->settings.bore.value, values) / 2};
    if (item->outline.segments.count)
        trace_casting(arena, item, values, blank);
    vector sides = vector_subtract(blank->box.high, blank->box.low);
    if (!(fmin(fmin(sides.x - 2 * blank->bore, sides.y), sides.z) >= THINNEST))
        return diagnose_error(context, item->span,
                              "this stock holds no material; give each range two different ends, "
                              "and a bore that is smaller than d");
    return (vector_length(blank->box.low) < LONGEST && vector_length(sides) < LONGEST) ||
           diagnose_error(context, item->span,
                          "this stock lies beyond any machine; check its sizes and their unit");
}

bool setup_evaluate(struct context *context, struct arena *arena, const setup_item_list *items,
                    const setup_item_list *further, const double *values, bool inch,
                    struct setup *setup) {
    *setup = (struct setup){0};
    for (size_t i = 0; i < items->count + further->count; i++) {
        const struct setup_item *item =
            i < items->count ? &items->items[i] : &further->items[i - items->count];
        double unit = inch && item->in_program_units ? MILLIMETRES_PER_INCH : 1;
        setup->spans[item->kind] = item->span;
        if (item->kind != SETUP_STOCK)
            LIST_APPEND(arena, &setup->fixtures,
                        (struct fixture){item->kind, cuboid_of(item, values, unit)});
        else if (!evaluate_blank(context, arena, item, values, unit, &setup->blank))
            return false;
    }
    return true;
}

bool setup_suits(struct context *context, const struct setup *setup, enum machine_kind kind) {
    const struct blank *blank = &setup->blank;
    if (kind != MACHINE_LATHE)
        return true;
    if (blank->shape == BLANK_BLOCK || vector_reach(cuboid_middle(&blank->box)) > THINNEST)
        return diagnose_error(context, setup->spans[SETUP_STOCK],
                              "a lathe's stock is round about the spindle's axis; give only d, z "
                              "and bore");
    return !setup->spans[SETUP_CLAMP].source ||
           diagnose_error(context, setup->spans[SETUP_CLAMP],
                          "a clamp is for a mill; on a lathe, give chuck or tailstock");
}
