/* `tool` and `tools`, and the defaults that a tool gives to the operations that call it. From the
 * strongest: the operation's own settings, the part's tool, `part`, the machine file's tool. */
#include <math.h>

#include "base/angle.h"
#include "base/spelling.h"
#include "ir/expr/algebra.h"
#include "machine/tool_settings.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"

/* The settings of operations that a tool's values stand in for. */
static const char *const setting_names[TOOL_VALUE_COUNT] = {
    [TOOL_DIAMETER] = "cutter", [TOOL_NOSE] = "nose",
    [TOOL_TIP] = "tip",         [TOOL_BACK_ANGLE] = "back_angle",
    [TOOL_BLADE] = "blade",     [TOOL_PITCH] = "pitch",
    [TOOL_RPM] = "rpm",         [TOOL_SPEED] = "speed",
    [TOOL_FEED] = "feed",       [TOOL_FEED_REV] = "feed_rev"};

static bool may_describe(struct builder *builder, const struct use *use) {
    return builder_flow_depth(builder) == 0 ||
           diagnose_error(builder->context, use->span,
                          "a tool cannot depend on the way that the program takes; describe it "
                          "outside all 'for' and 'if'");
}

static bool check_order(struct builder *builder, const struct use *use) {
    const struct evaluation *evaluation = builder->evaluation;
    for (size_t i = 0; i < evaluation->called_tools.tools.count; i++) {
        const struct tool_data *called = &evaluation->called_tools.tools.items[i];
        const struct tool_data *described = tool_find(&evaluation->own_tools, called->number);
        if (described && described->span.source == use->span.source &&
            described->span.line == use->span.line)
            return diagnose_error(builder->context, use->span,
                                  "an operation above calls tool %ld already; describe the tool "
                                  "before it",
                                  called->number);
    }
    return true;
}

static bool run_tool(struct builder *builder, const struct use *use) {
    return may_describe(builder, use) &&
           tool_from_settings(builder->context, use->span, use->settings,
                              builder->valuations.items[0].values,
                              &builder->evaluation->own_tools) &&
           check_order(builder, use);
}

static bool run_tools(struct builder *builder, const struct use *use) {
    struct evaluation *evaluation = builder->evaluation;
    if (evaluation->called_tools.tools.count)
        return diagnose_error(builder->context, use->span,
                              "'tools' stands before the operations that call tools; move it up");
    return may_describe(builder, use) &&
           tools_from_settings(builder->context, use->settings, evaluation->decisions->inch,
                               &evaluation->own_tools);
}

const struct builtin tool_builtin = {
    .name = "tool",
    .help = TOOL_HELP,
    .rows = tool_rows,
    .is_declaration = true,
    .run = run_tool,
};

const struct builtin tools_builtin = {
    .name = "tools",
    .help = TOOLS_HELP,
    .rows = tools_rows,
    .is_declaration = true,
    .run = run_tools,
};

/* What is known of one tool. The machine's is left out where the part's is another. */
struct descriptions {
    const struct tool_data *own, *machines;
};

static struct descriptions descriptions_of(const struct builder *builder, expr number) {
    if (!expr_is_constant(number))
        return (struct descriptions){0};
    const struct tool_data *own = tool_find(&builder->evaluation->own_tools, (long)number.number);
    const struct tool_data *machines = tool_find(&builder->machine->tools, (long)number.number);
    return (struct descriptions){own,
                                 own && machines && tools_differ(own, machines) ? NULL : machines};
}

static struct tool_data joined(struct descriptions known, long number) {
    struct tool_data tool = {.number = number};
    if (known.machines)
        tool_refine(&tool, known.machines);
    if (known.own)
        tool_refine(&tool, known.own);
    return tool;
}

/* NULL if neither group has it. */
static struct setting *setting_named(const struct setting_group groups[2], const char *name) {
    for (size_t i = 0; i < 2 && name; i++)
        for (const struct setting_row *row = groups[i].rows; row && row->name; row++)
            if (same_word(row->name, name))
                return setting_in(groups[i].settings, row);
    return NULL;
}

static bool is_feed(enum tool_value which) {
    return which == TOOL_FEED || which == TOOL_FEED_REV;
}

static bool gives(const struct clause *clauses, enum tool_value which) {
    return is_feed(which)
               ? settings_find_clause(clauses, "feed") || settings_find_clause(clauses, "feed_rev")
               : settings_find_clause(clauses, setting_names[which]) != NULL;
}

/* Sets what the tool has, but for what these clauses give. Messages point at the operation, since
 * the tool may suit the others. */
static void apply_tool(const struct tool_data *tool, const struct use *use,
                       const struct clause *stronger, const struct setting_group groups[2]) {
    for (enum tool_value which = 0; which < TOOL_VALUE_COUNT; which++) {
        struct setting *setting = setting_named(groups, setting_names[which]);
        bool replaces = is_feed(which) ? tool_has(tool, TOOL_FEED) || tool_has(tool, TOOL_FEED_REV)
                                       : tool_has(tool, which);
        if (!setting || !replaces || gives(use->sentence->clauses, which) ||
            gives(stronger, which) || (which == TOOL_PITCH && tool->kind != TOOL_TAP))
            continue;
        expr value = tool_has(tool, which) ? tool->formula[which] : expr_number(0);
        *setting = (struct setting){tool_has(tool, which), .is_tools = true, .span = use->span,
                                    .value = value, .end = value};
    }
}

/* Where the operation takes no surface speed, that of a rotating tool still settles its rpm. */
static const struct tool_data *with_rpm(struct builder *builder, const struct tool_data *tool,
                                        const struct tool_data *whole,
                                        const struct setting_group groups[2]) {
    if (!tool_has(tool, TOOL_SPEED) || tool_has(tool, TOOL_RPM) ||
        !tool_has(whole, TOOL_DIAMETER) || setting_named(groups, "speed"))
        return tool;
    struct tool_data *copy = NEW(builder->arena, struct tool_data);
    *copy = *tool;
    copy->given |= TOOL_BIT(TOOL_RPM);
    copy->formula[TOOL_RPM] =
        expr_unary(OPERATOR_ROUND, expr_divide(expr_scale(tool->formula[TOOL_SPEED], 1000 / PI),
                                               whole->formula[TOOL_DIAMETER]));
    return copy;
}

/* A tool's sizes cannot follow a number that the control chooses. */
static bool settle_number(struct builder *builder, const struct setting *call) {
    for (size_t i = 0; i < builder->valuations.count && !expr_is_constant(call->value); i++) {
        double number = expr_evaluate(call->value, builder->valuations.items[i].values);
        struct descriptions known =
            descriptions_of(builder, expr_number(fmin(fmax(number, 0), INT32_MAX)));
        if (known.own || known.machines)
            return builder_make_constant(builder, call->span, call->value);
    }
    return true;
}

bool tools_give_defaults(struct builder *builder, const struct use *use, const struct setting *call,
                         struct setting_group own, struct setting_group common) {
    const struct setting_group groups[] = {own, common};
    const struct state *state = &builder->evaluation->modal;
    if (call->given && !settle_number(builder, call))
        return false;
    if (!call->given && !state_knows(state, MODAL_TOOL))
        return true;
    struct descriptions known =
        descriptions_of(builder, call->given ? call->value : state->value[MODAL_TOOL]);
    struct tool_data whole = joined(known, 0);
    apply_tool(with_rpm(builder, known.machines, &whole, groups), use,
               builder->evaluation->part_clauses, groups);
    apply_tool(with_rpm(builder, known.own, &whole, groups), use, NULL, groups);
    return true;
}

static void check_kind(struct builder *builder, const struct use *use, const struct setting *call,
                       const struct tool_data *tool) {
    unsigned suited = use->builtin->tools;
    if (tool->kind && suited && !(suited & TOOL_BIT(tool->kind)))
        diagnose_warning(builder->context, call->given ? call->span : use->span,
                         "tool %ld is of the kind '%s', which does not suit '%s'; check its number",
                         tool->number, _(tool_kind_name(tool->kind)), use->builtin->name);
}

const struct tool_data *tools_call(struct builder *builder, const struct use *use,
                                   const struct setting *call, enum tool_kind usual) {
    struct evaluation *evaluation = builder->evaluation;
    const struct setting_group groups[2] = {{use->builtin->rows, (void *)use->settings}};
    expr number = call->given ? call->value : evaluation->modal.value[MODAL_TOOL];
    if (!expr_is_constant(number) || !(call->given || state_knows(&evaluation->modal, MODAL_TOOL)))
        return NULL;
    struct tool_data *tool = NEW(builder->arena, struct tool_data);
    *tool = joined(descriptions_of(builder, number), (long)number.number);
    check_kind(builder, use, call, tool);
    const struct tool_data *earlier = tool_find(&evaluation->called_tools, tool->number);
    unsigned described = tool->given;
    if (earlier)
        *tool = *earlier;
    const struct setting *side = setting_named(groups, "side");
    if (usual == TOOL_TURNING && side && side->choice)
        usual = TOOL_BORING;
    tool->kind = tool->kind ? tool->kind : usual;
    for (enum tool_value which = 0; which < (enum tool_value)TOOL_SIZE_COUNT; which++) {
        const struct setting *setting = setting_named(groups, setting_names[which]);
        /* A cutter that is said to be larger than it was only leaves an allowance. */
        if (!setting || !setting->given || described & TOOL_BIT(which) ||
            (tool_has(tool, which) &&
             builder_as_written(builder, setting->value) >= tool->value[which]) ||
            (which == TOOL_PITCH && tool->kind != TOOL_TAP) ||
            (influence_on(builder, setting->value) & INFLUENCE_OF_LOOP))
            continue;
        tool_set(tool, which, builder_as_written(builder, setting->value));
        tool->formula[which] = setting->value;
    }
    if (earlier)
        *(struct tool_data *)earlier = *tool;
    else
        builder->out->failed |= !tool_table_add(builder->context, &evaluation->called_tools, tool);
    return tool;
}

bool builder_call_tool(struct builder *builder, const struct use *use, const struct setting *call,
                       enum tool_kind usual) {
    struct setting_group own = {use->builtin->rows, (void *)use->settings};
    if (!tools_give_defaults(builder, use, call, own, (struct setting_group){0}))
        return false;
    tools_call(builder, use, call, usual);
    return true;
}
