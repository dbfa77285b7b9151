/* Numbered and named variables, and assignments to them. */
#include <math.h>
#include <string.h>

#include "control/system_variables.h"
#include "ir/expr/algebra.h"
#include "read/gcode/reader.h"

enum { HIGHEST_VARIABLE = 99999999 };

/* `name` is "" for a numbered variable, and `number` is -1 for a named one. */
static struct variable *variable_of(struct nc_reader *reader, const char *name, long number,
                                    enum variable_role role, struct span span) {
    struct symbol *symbol = symbol_get(&reader->symbols, SYMBOL_VARIABLE, name, number);
    if (!symbol->variable) {
        symbol->variable = pool_add_variable(reader->pool, role, number < 0 ? symbol->name : NULL);
        symbol->variable->number = number;
        symbol->variable->span = span;
    }
    return symbol->variable;
}

struct variable *nc_numbered_variable(struct nc_reader *reader, long number, struct span span) {
    return variable_of(reader, "", number, numbered_variable_role(reader->dialect, number), span);
}

struct variable *nc_system_variable(struct nc_reader *reader, const char *name, struct span span) {
    return variable_of(reader, name, -1, VARIABLE_SYSTEM, span);
}

struct term nc_variable(struct nc_reader *reader, struct term number, struct span span) {
    expr value = nc_value(reader, number, span);
    if (value.node)
        return (struct term){.value = nc_make(reader, OPERATOR_INDIRECT, value, expr_number(0))};
    if (value.number < 0 || value.number > HIGHEST_VARIABLE ||
        value.number != floor(value.number)) {
        diagnose_error(reader->context, span, "no variable has this number; use a whole one");
        value.number = 1;
    }
    if (value.number == 0 && reader->dialect->variables.vacant)
        return (struct term){.value = nc_make(reader, OPERATOR_VACANT, value, value)};
    return (struct term){.value = nc_numbered_variable(reader, (long)value.number, span)->value};
}

static const char *const result_names[] = {
    [RESULT_VALUE] = "_value", [RESULT_RETURNED] = "_value_returned"};

expr nc_result(struct nc_reader *reader, enum result result) {
    reader->results[result] =
        variable_of(reader, result_names[result], -1, VARIABLE_GLOBAL, NOWHERE)->value;
    return reader->results[result];
}

static enum variable_role role_of_name(const struct nc_reader *reader, const char *name) {
    if (*name != '_')
        return VARIABLE_LOCAL;
    bool is_system =
        strchr(name, '[') || system_variable_find(reader->dialect, reader->program->kind, name, -1);
    return is_system ? VARIABLE_SYSTEM : VARIABLE_GLOBAL;
}

/* LinuxCNC ignores the case of names. They are kept in lower case, as people write them. */
struct term nc_named_variable(struct nc_reader *reader, const char *name, struct span span) {
    buffer_set_length(&reader->scratch, 0);
    for (; *name; name++)
        buffer_add_character(&reader->scratch, in_lower_case(*name));
    name = buffer_text(&reader->scratch);
    if (!reader->dialect->variables.named)
        diagnose_error(reader->context, span,
                       "%s has no named variables; use a numbered one, or name the program's "
                       "control with --from",
                       reader->dialect->name);
    for (enum result result = RESULT_VALUE; result < RESULT_COUNT; result++)
        reader->reads_result[result] |= strcmp(name, result_names[result]) == 0;
    return (struct term){
        .value = variable_of(reader, name, -1, role_of_name(reader, name), span)->value};
}

void nc_emit_assignment(struct nc_reader *reader, expr place, expr value, struct span span) {
    nc_emit(reader, (struct statement){.kind = STATEMENT_ASSIGN, .assign = {place, value}}, span);
}

static bool has_indirection(expr value) {
    const struct node *node = value.node;
    return node && (node->kind == OPERATOR_INDIRECT || node->kind == OPERATOR_ELEMENT ||
                    has_indirection(node->left) || has_indirection(node->right));
}

static bool may_read(expr value, expr place) {
    if (!value.node)
        return false;
    return place.node->kind != OPERATOR_VARIABLE || has_indirection(value) ||
           expr_uses(value, place.node->variable);
}

/* LinuxCNC assigns once the whole line is read. Elsewhere only the words to the left of an
 * assignment see the old value. */
static bool takes_effect_later(const struct nc_reader *reader, expr place) {
    const struct line *line = &reader->line;
    if (reader->family->assigns_late || line->assignments.count)
        return true;
    for (size_t i = 0; i < line->words.count; i++)
        if (may_read(line->words.items[i].value, place))
            return true;
    return false;
}

/* Some system variables are commands. False if this is none. */
static bool obey(struct nc_reader *reader, const struct variable *variable, expr value,
                 struct span span) {
    int alarm = reader->dialect->variables.alarm;
    enum system_effect effect = system_variable_effect(reader->dialect, variable->number);
    struct statement statement = {.kind = STATEMENT_STOP};
    if (alarm && variable->number == alarm)
        statement.stop.kind = STOP_ALARM;
    else if (effect == EFFECT_PAUSE)
        statement.stop.kind = STOP_ALWAYS;
    else if (effect == EFFECT_NONE_ON_PATH && !value.node)
        statement = nc_passed_on(reader, reader->line.text + span.offset, span.length);
    else
        return false;
    nc_emit(reader, statement, span);
    return true;
}

static bool is_place(expr value) {
    return expr_has_kind(value, OPERATOR_VARIABLE) || expr_has_kind(value, OPERATOR_INDIRECT) ||
           expr_has_kind(value, OPERATOR_ELEMENT);
}

void nc_assign(struct nc_reader *reader, struct term place, struct term value, struct span span) {
    if (place.declared && place.declared->type == TYPE_TEXT) {
        place.declared->text = value.text;
        return;
    }
    if (!is_place(place.value)) {
        diagnose_error(reader->context, span, "this cannot be given a value; assign to a variable");
        return;
    }
    const struct variable *variable = place.value.node->variable;
    bool is_system = variable && variable->role == VARIABLE_SYSTEM;
    if (is_system && obey(reader, variable, value.value, span))
        return;
    struct assignment assignment = {nc_value(reader, place, span),
                                    is_system ? value.value : nc_value(reader, value, span)};
    if (place.declared && place.declared->type == TYPE_WHOLE)
        assignment.value = nc_whole(reader, assignment.value);
    if (takes_effect_later(reader, assignment.place))
        LIST_APPEND(reader->arena, &reader->line.assignments, assignment);
    else
        nc_emit_assignment(reader, assignment.place, assignment.value, span);
}

static bool reads_earlier_place(const struct assignment *assignments, size_t index) {
    /* Beyond this many on a line, a read is assumed, so that time stays linear. */
    enum { MOST_COMPARED = 32 };
    for (size_t i = 0; i < index; i++)
        if (i == MOST_COMPARED || may_read(assignments[index].value, assignments[i].place))
            return true;
    return false;
}

void nc_emit_delayed_assignments(struct nc_reader *reader) {
    struct line *line = &reader->line;
    struct assignment *assignments = line->assignments.items;
    for (size_t i = 0; i < line->assignments.count && reader->family->assigns_late; i++) {
        if (reads_earlier_place(assignments, i)) {
            expr old = pool_add_variable(reader->pool, VARIABLE_TEMPORARY, "old")->value;
            nc_emit_assignment(reader, old, assignments[i].value, line->span);
            assignments[i].value = old;
        }
    }
    for (size_t i = 0; i < line->assignments.count; i++)
        nc_emit_assignment(reader, assignments[i].place, assignments[i].value, line->span);
    line->assignments.count = 0;
}
