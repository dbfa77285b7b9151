/* A sentence that begins with a name: a user's `def`, an operation, or a builtin inside one. */
#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/spelling.h"
#include "base/tolerance.h"
#include "machine/tool_list.h"
#include "part/evaluator/evaluation.h"
#include "part/operations.h"
#include "part/tooling.h"

static const double usual_tolerance = 0.005;
enum { DEEPEST_TOLD_CALL = 4 };

/* Unlike the names of settings, a user's own tell upper from lower case. */
static const struct clause *find_argument(const struct clause *clause, const char *name) {
    while (clause && strcmp(clause->name, name) != 0)
        clause = clause->next;
    return clause;
}

static bool check_argument(struct builder *builder, const struct sentence *call,
                           const struct sentence *definition, const struct clause *given) {
    struct context *context = builder->context;
    if (find_argument(call->clauses, given->name) != given)
        return diagnose_error(context, given->span, "%s is given twice; remove one", given->name);
    if (!given->value || given->range)
        return diagnose_error(context, given->span, "%s takes a plain value; write %s = 10",
                              given->name, given->name);
    if (find_argument(definition->clauses, given->name))
        return true;
    struct suggestion suggestion = {.wanted = given->name};
    for (const struct clause *name = definition->clauses; name; name = name->next)
        suggestion_offer(&suggestion, name->name);
    if (suggestion.nearest)
        return diagnose_error(context, given->span, "'%s' has no %s; did you mean %s?", call->name,
                              given->name, suggestion.nearest);
    return diagnose_error(context, given->span, "'%s' has no %s; see its def on line %u",
                          call->name, given->name, (unsigned)definition->span.line);
}

static void tell_of_call(struct builder *builder, const struct sentence *call,
                         const struct scope *inner) {
    struct buffer values = {.arena = builder->arena};
    for (const struct clause *given = call->clauses; given; given = given->next)
        buffer_format(&values, "%s%s = %g", values.length ? ", " : "", given->name,
                      builder_as_written(builder, scope_find(inner, given->name)->value));
    if (values.length)
        diagnose_note(builder->context, call->span, "'%s' was called from line %u, with %s",
                      call->name, (unsigned)call->span.line, values.text);
    else
        diagnose_note(builder->context, call->span, "'%s' was called from line %u", call->name,
                      (unsigned)call->span.line);
}

static bool call_definition(struct builder *builder, const struct sentence *sentence,
                            const struct scope *scope, const struct scope *defined,
                            struct sentence_place place) {
    const struct sentence *definition = defined->definition;
    bool sound = !sentence->has_block ||
                 diagnose_error(builder->context, sentence->span,
                                "'%s' takes no block; remove the braces", sentence->name);
    const struct scope *inner = defined;
    for (const struct clause *given = sentence->clauses; given; given = given->next) {
        struct scope binding = {.name = given->name,
                                .span = given->span,
                                .power_of_pi =
                                    given->value ? scope_power_of_pi(scope, given->value) : 0};
        sound &= check_argument(builder, sentence, definition, given) &&
                 scope_evaluate(builder->context, scope, given->value, &binding.value);
        inner = scope_extend(builder->arena, inner, binding);
    }
    for (const struct clause *name = definition->clauses; name && sound; name = name->next)
        if (!find_argument(sentence->clauses, name->name))
            sound = diagnose_error(builder->context, sentence->span, "'%s' needs %s; add %s = ...",
                                   sentence->name, name->name, name->name);
    struct evaluation *evaluation = builder->evaluation;
    if (!sound || !builder_within(builder, sentence->span, LIMIT_CALLS, evaluation->call_depth + 1))
        return false;
    size_t listed = builder->context->diagnostics.count;
    evaluation->call_depth++;
    sound = evaluate_block(builder, definition->block, inner, place);
    if (!sound && builder->context->diagnostics.count > listed &&
        evaluation->call_depth <= DEEPEST_TOLD_CALL)
        tell_of_call(builder, sentence, inner);
    evaluation->call_depth--;
    return sound;
}

static const struct builtin *find_in(const struct builtin *const *builtins, const char *name) {
    for (; builtins && *builtins; builtins++)
        if (same_word((*builtins)->name, name))
            return *builtins;
    return NULL;
}

static bool refuse_builtin(struct builder *builder, const struct sentence *sentence,
                           const struct scope *scope, struct sentence_place place) {
    struct context *context = builder->context;
    const char *name = sentence->name;
    if (place.owner && (find_in(operation_table, name) || same_word(name, part_builtin.name)))
        return diagnose_error(context, sentence->span,
                              "'%s' cannot stand inside '%s'; close that with } first", name,
                              place.owner);
    for (const struct builtin *const *owner = operation_table; *owner && !place.owner; owner++)
        if (find_in((*owner)->body, name))
            return diagnose_error(context, sentence->span,
                                  "'%s' belongs inside an operation; put it in the block of one "
                                  "such as '%s'",
                                  name, (*owner)->name);
    struct suggestion suggestion = {.wanted = name};
    const char *known = NULL;
    for (const struct builtin *const *builtin = place.builtins; builtin && *builtin; builtin++) {
        suggestion_offer(&suggestion, (*builtin)->name);
        known = known ? arena_format(builder->arena, "%s, %s", known, (*builtin)->name)
                      : (*builtin)->name;
    }
    if (!place.owner)
        suggestion_offer(&suggestion, part_builtin.name);
    for (; scope; scope = scope->outer)
        if (scope->definition && scope->definition->has_block)
            suggestion_offer(&suggestion, scope->name);
    if (suggestion.nearest)
        return diagnose_error(context, sentence->span, "unknown word '%s'; did you mean '%s'?",
                              name, suggestion.nearest);
    return diagnose_error(context, sentence->span, "unknown word '%s'; the words here are: %s",
                          name, known ? known : "");
}

/* The tables can only judge constants. */
static bool check_variable_settings(struct builder *builder, struct setting_group group) {
    bool sound = true;
    slips_check_settings(builder, group);
    for (const struct setting_row *row = group.rows; row && row->name; row++) {
        const struct setting *setting = setting_in(group.settings, row);
        bool positive = row->rules & SETTING_POSITIVE;
        if (!setting->given || expr_is_constant(setting->value) ||
            !(positive || (row->rules & SETTING_NOT_NEGATIVE)))
            continue;
        expr holds = expr_binary(positive ? OPERATOR_GREATER : OPERATOR_GREATER_EQUAL,
                                 setting->value, expr_number(0));
        const char *alarm = program_format(
            builder->program, positive ? N_("%s must be above 0") : N_("%s must not be negative"),
            row->name);
        const char *translated = arena_format(
            builder->arena, positive ? _("%s must be above 0") : _("%s must not be negative"),
            row->name);
        sound &= require_with_text(builder, setting->span, holds, alarm, translated);
    }
    return sound;
}

static bool bind_name(struct builder *builder, struct use *use, const struct clause **clauses) {
    const struct clause *head = *clauses;
    if (!head || head->value || !head->range)
        return diagnose_error(builder->context, head ? head->span : use->span,
                              "'%s' begins with a name and its range; write %s t in 0..90, ...",
                              use->builtin->name, use->builtin->name);
    *clauses = head->next;
    bool sound = evaluate_range(builder, use->scope, head->range, &use->from, &use->to);
    use->variable = pool_add_variable(builder->program->pool, VARIABLE_TEMPORARY, head->name);
    use->variable->span = head->span;
    use->variable->is_users = true;
    use->variable->runs_along_curve = true;
    use->scope =
        scope_extend(builder->arena, use->scope,
                     (struct scope){.name = head->name,
                                    .span = head->span,
                                    .value = use->variable->value,
                                    .power_of_pi = scope_power_of_pi(use->scope, head->range)});
    return sound;
}

/* The tool's defaults go in first, since they may be what an operation cannot do without. A fault
 * in its number is left for the reading of all settings to report. */
static bool fill_defaults(struct builder *builder, const struct use *use,
                          const struct setting_group groups[2]) {
    const struct clause *clause = settings_find_clause(use->sentence->clauses, "tool");
    struct setting call = builder->evaluation->defaults.tool;
    struct context quiet = context_aside(builder->context);
    if (clause) {
        call = (struct setting){.given = true, .span = clause->span};
        if (clause->value)
            scope_evaluate(&quiet, use->scope, clause->value, &call.value);
        call.value.number = fmin(fmax(round(call.value.number), 0), INT32_MAX);
    }
    return defaults_fill(builder, use, groups[0].settings) &&
           tools_give_defaults(builder, use, &call, groups[0], groups[1]);
}

/* Fills in the use's settings, and `common` if the builtin takes those too. */
static bool read_use(struct builder *builder, struct use *use, struct common_settings *common) {
    const struct builtin *builtin = use->builtin;
    const struct clause *clauses = use->sentence->clauses;
    if (builtin->binds_name && !bind_name(builder, use, &clauses))
        return false;
    valuations_make_room(builder);
    void *settings = settings_create(builder->arena, builtin->rows);
    use->settings = settings;
    struct setting_group groups[] = {{builtin->rows, settings}, {common_rows, common}};
    if (builtin == &part_builtin)
        clauses = defaults_set_aside(builder, use);
    else if (common && !fill_defaults(builder, use, groups))
        return false;
    bool sound =
        settings_read(builder->context, use->scope, use->sentence, clauses, groups, common ? 2 : 1);
    if (use->sentence->has_block && !builtin->body)
        sound = diagnose_error(builder->context, use->span,
                               "'%s' takes no block; remove the braces", builtin->name);
    if (common)
        sound &= tooling_check_feeds(builder, &common->feed, &common->feed_rev);
    return sound && check_variable_settings(builder, groups[0]) &&
           (!common || check_variable_settings(builder, groups[1]));
}

static bool settle_kind(struct builder *builder, const struct use *use) {
    struct decisions *decisions = builder->evaluation->decisions;
    enum machine_kind needed = use->sentence->has_block && use->builtin->kind_with_block
                                   ? use->builtin->kind_with_block
                                   : use->builtin->kind;
    if (needed == MACHINE_UNKNOWN || needed == decisions->kind)
        return true;
    if (decisions->kind == MACHINE_UNKNOWN) {
        decisions->kind = needed;
        decisions->kind_operation = use->builtin->name;
        decisions->is_new |= needed != builder->program->kind;
        return needed == builder->program->kind;
    }
    if (decisions->kind_operation)
        return diagnose_error(builder->context, use->span,
                              "'%s' and '%s' need different machines; put them in two part files",
                              use->builtin->name, decisions->kind_operation);
    if (needed == MACHINE_LATHE)
        return diagnose_error(builder->context, use->span,
                              "'%s' needs a lathe, and the machine is a mill; choose another "
                              "machine file",
                              use->builtin->name);
    return diagnose_error(builder->context, use->span,
                          "'%s' needs a mill, and the machine is a lathe; choose another machine "
                          "file",
                          use->builtin->name);
}

static bool settle_tolerance(struct builder *builder, struct operation *operation) {
    const struct setting *setting = &builder->common.tolerance;
    struct span span = setting->given ? setting->span : operation->span;
    if (!builder_fix(builder, span, setting_or(setting, usual_tolerance), &operation->tolerance))
        return false;
    return operation->tolerance >= builder->resolution * (1 - ROUNDING_NOISE) ||
           diagnose_error(builder->context, span,
                          "a tolerance of %g mm is finer than the control's resolution of %g mm; "
                          "loosen it, or give the machine file's 'resolution' if the control is "
                          "finer",
                          operation->tolerance, builder->resolution);
}

/* After faulty settings, the body is still read for faults of its own. */
static bool ignore_use(struct builder *builder, const struct use *use) {
    if (use->builtin->body) {
        bool was_dry = builder->evaluation->is_dry;
        builder->evaluation->is_dry = true;
        builder_run_body(builder, use, BODY_STRUCTURED, NULL);
        builder->evaluation->is_dry = was_dry;
    }
    return false;
}

/* As in "operation 3: Relief, T4 grooving tool 3". The first two words are what a program is
 * searched for, so they are the same in every language. */
static const char *heading_of(struct builder *builder, const struct builtin *builtin,
                              const struct operation *operation, const struct tool_data *tool) {
    const struct program *program = builder->program;
    struct buffer text = {.arena = builder->arena};
    buffer_format(&text, "operation %zu: %s", builder->evaluation->operation_count,
                  operation->name     ? operation->name
                  : program->language ? message_in(program->language, builtin->help)
                                      : builtin->name);
    if (operation->name && !builder_can_show(builder, operation->name))
        buffer_format(&text, ", %s", operation->kind);
    if (tool && builder->common.tool.given)
        buffer_format(&text, ", %s",
                      tool_brief(builder->arena, tool,
                                 (struct tool_wording){program->inch, program->language}));
    return text.text;
}

bool run_operation(struct builder *builder, struct use *use, bool is_as_written) {
    struct operation *operation = NEW(builder->arena, struct operation);
    *operation = (struct operation){.kind = use->builtin->name,
                                    .makes = use->builtin->makes,
                                    .span = use->span,
                                    .is_other_case = !is_as_written};
    builder->common = (struct common_settings){0};
    bool sound = settle_kind(builder, use);
    sound &= read_use(builder, use, &builder->common);
    defaults_inherit(builder, &builder->common);
    if (!sound || !settle_tolerance(builder, operation))
        return ignore_use(builder, use);
    LIST_APPEND(builder->arena, &builder->part->operations, operation);
    operation->name =
        builder->common.name.text && *builder->common.name.text ? builder->common.name.text : NULL;
    const struct tool_data *tool =
        tools_call(builder, use, &builder->common.tool, use->builtin->usual_tool);
    emit_comment(builder->out, heading_of(builder, use->builtin, operation, tool));
    builder->role = ROLE_FINISH;
    operation->first_origin = *builder->out->counter;
    builder->operation = operation;
    if (builder->program->inch && operation->makes >= DESIGN_HELICAL &&
        operation->makes <= DESIGN_WALL)
        emit_comment(builder->out, "the sizes in these comments are in mm");
    sound = use->builtin->run(builder, use);
    builder->operation = NULL;
    operation->last_origin = *builder->out->counter;
    return sound;
}

static bool run_part(struct builder *builder, struct use *use, struct sentence_place place) {
    struct evaluation *evaluation = builder->evaluation;
    if (evaluation->has_part_sentence || builder->part->operations.count || !place.is_outermost)
        return diagnose_error(builder->context, use->span,
                              "'part' stands once, before the operations; move it to the top");
    evaluation->has_part_sentence = true;
    return read_use(builder, use, &evaluation->defaults) && use->builtin->run(builder, use);
}

/* Only a `def` with a block can begin a sentence, so a value of the same name hides no builtin. */
static const struct scope *find_definition(const struct scope *scope, const char *name) {
    while ((scope = scope_find(scope, name)) &&
           !(scope->definition && scope->definition->has_block))
        scope = scope->outer;
    return scope;
}

bool survey_builtin(struct builder *builder, const struct sentence *sentence,
                    const struct scope *scope) {
    struct use use = {&require_builtin, sentence->span, .sentence = sentence, .scope = scope};
    const struct clause *units = settings_find_clause(sentence->clauses, "units");
    if (find_definition(scope, sentence->name))
        return true;
    if (same_word(sentence->name, part_builtin.name) && units && units->value && units->value->text)
        builder->evaluation->decisions->inch |= same_word(units->value->text, "inch");
    if (same_word(sentence->name, require_builtin.name) && read_use(builder, &use, NULL))
        requirements_gather(builder, &use);
    return true;
}

bool evaluate_builtin(struct builder *builder, const struct sentence *sentence,
                      const struct scope *scope, struct sentence_place place) {
    const struct scope *defined = find_definition(scope, sentence->name);
    if (defined)
        return call_definition(builder, sentence, scope, defined, place);
    struct use use = {.builtin = find_in(place.builtins, sentence->name),
                      .span = sentence->span,
                      .sentence = sentence,
                      .scope = scope,
                      .data = place.data};
    if (!place.owner && same_word(sentence->name, part_builtin.name)) {
        use.builtin = &part_builtin;
        return run_part(builder, &use, place);
    }
    if (same_word(sentence->name, require_builtin.name))
        use.builtin = &require_builtin;
    if (!use.builtin)
        return refuse_builtin(builder, sentence, scope, place);
    if (!place.owner && !use.builtin->is_declaration)
        return evaluate_operation(builder, &use);
    if ((!place.owner && !settle_kind(builder, &use)) || !read_use(builder, &use, NULL) ||
        builder->evaluation->is_dry)
        return ignore_use(builder, &use);
    return use.builtin->run(builder, &use);
}
