/* The names of tools' kinds, and the table. */
#include "machine/tool.h"

#include <math.h>

#include "ir/expr/algebra.h"

/* A size that has been through inches and a few decimals is still the same size. */
static const double same_size = 0.01;

const char *tool_kind_name(enum tool_kind kind) {
    static const char *const names[TOOL_KIND_COUNT] = {[TOOL_UNKNOWN] = "",
                                                       [TOOL_END_MILL] = N_("end mill"),
                                                       [TOOL_BALL_MILL] = N_("ball mill"),
                                                       [TOOL_BULL_MILL] = N_("bull mill"),
                                                       [TOOL_FACE_MILL] = N_("face mill"),
                                                       [TOOL_CHAMFER_MILL] = N_("chamfer mill"),
                                                       [TOOL_THREAD_MILL] = N_("thread mill"),
                                                       [TOOL_DRILL] = N_("drill"),
                                                       [TOOL_SPOT_DRILL] = N_("spot drill"),
                                                       [TOOL_REAMER] = N_("reamer"),
                                                       [TOOL_TAP] = N_("tap"),
                                                       [TOOL_TURNING] = N_("turning tool"),
                                                       [TOOL_BORING] = N_("boring bar"),
                                                       [TOOL_GROOVING] = N_("grooving tool"),
                                                       [TOOL_THREADING] = N_("threading tool")};
    return names[kind];
}

struct tool_data tool_at(const struct tool_data *tool, const double *values) {
    struct tool_data bound = *tool;
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT; which++)
        if (tool_has(tool, which))
            tool_set(&bound, which, expr_evaluate(tool->formula[which], values));
    return bound;
}

const struct tool_data *tool_find(const struct tool_table *table, long number) {
    for (size_t i = 0; table && i < table->tools.count; i++)
        if (table->tools.items[i].number == number)
            return &table->tools.items[i];
    return NULL;
}

bool tools_differ(const struct tool_data *one, const struct tool_data *other) {
    return (one->kind && other->kind && one->kind != other->kind) ||
           (tool_has(one, TOOL_DIAMETER) && tool_has(other, TOOL_DIAMETER) &&
            fabs(one->value[TOOL_DIAMETER] - other->value[TOOL_DIAMETER]) > same_size);
}

void tool_refine(struct tool_data *tool, const struct tool_data *news) {
    tool->kind = news->kind ? news->kind : tool->kind;
    tool->name = news->name ? news->name : tool->name;
    tool->span = news->span;
    if (tool_has(news, TOOL_FEED) || tool_has(news, TOOL_FEED_REV))
        tool->given &= ~(TOOL_BIT(TOOL_FEED) | TOOL_BIT(TOOL_FEED_REV));
    tool->given |= news->given;
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT; which++) {
        if (tool_has(news, which) || !tool_has(tool, which)) {
            tool->value[which] = news->value[which];
            tool->formula[which] = news->formula[which];
        }
    }
}

bool tool_table_add(struct context *context, struct tool_table *table,
                    const struct tool_data *tool) {
    const struct tool_data *found = tool_find(table, tool->number);
    if (!found) {
        LIST_APPEND(context->arena, &table->tools, *tool);
        return within_limit(context, tool->span, LIMIT_TOOLS, table->tools.count);
    }
    struct tool_data *earlier = &table->tools.items[found - table->tools.items];
    if (tools_differ(earlier, tool))
        *earlier = *tool;
    else
        tool_refine(earlier, tool);
    return true;
}

bool tool_table_add_all(struct context *context, struct tool_table *table,
                        const struct tool_table *other) {
    for (size_t i = 0; other && i < other->tools.count; i++)
        if (!tool_table_add(context, table, &other->tools.items[i]))
            return false;
    return true;
}
