/* Variables that a program declares with DEF, or as a procedure's parameters. Each element of an
 * array is a variable of its own, so that a fixed index costs nothing. */
#include <math.h>
#include <string.h>

#include "read/gcode/reader.h"

struct symbol *nc_declared(const struct nc_reader *reader, const char *name) {
    if (!reader->has_declarations)
        return NULL;
    struct symbol *own =
        symbol_find(&reader->symbols, SYMBOL_VARIABLE, name, reader->routine->serial);
    return own ? own : symbol_find(&reader->symbols, SYMBOL_VARIABLE, name, 0);
}

void nc_set_type(struct nc_reader *reader, const char *name, size_t first, struct span span) {
    static const struct {
        const char *name;
        enum value_type type;
    } types[] = {{"REAL", TYPE_REAL},  {"INT", TYPE_WHOLE}, {"BOOL", TYPE_WHOLE},
                 {"CHAR", TYPE_WHOLE}, {"AXIS", TYPE_TEXT}, {"STRING", TYPE_TEXT},
                 {"FRAME", TYPE_TEXT}};
    nc_pop(reader, first); /* the length of a string does not matter */
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(types[i].name, name) == 0) {
            reader->line.type = types[i].type;
            return;
        }
    }
    diagnose_error(reader->context, span, "unknown type '%s'; write REAL, INT, BOOL or STRING",
                   name);
}

/* Returns the number of elements; 0 if it is no array. */
static size_t read_dimensions(struct nc_reader *reader, struct symbol *symbol, size_t first,
                              struct span span) {
    struct term_row sizes = nc_pop(reader, first);
    double elements = sizes.count ? 1 : 0;
    for (size_t i = 0; i < sizes.count; i++) {
        double size = sizes.items[i].value.number;
        if (i >= MOST_DIMENSIONS || size < 1)
            return diagnose_error(reader->context, span,
                                  "an array has one to three dimensions; give each a size");
        elements = fmin(elements * size, UINT32_MAX);
        symbol->dimensions[i] = (size_t)fmin(size, UINT32_MAX);
    }
    if (!within_limit(reader->context, span, LIMIT_POINTS,
                      reader->array_elements + (size_t)elements))
        return 0;
    reader->array_elements += (size_t)elements;
    symbol->dimension_count = sizes.count;
    return (size_t)elements;
}

/* A VAR parameter is copied back after the call, so it must outlast it. */
struct term nc_declare(struct nc_reader *reader, const char *name, size_t first, bool by_reference,
                       struct span span) {
    enum variable_role role =
        reader->routine->serial && !by_reference ? VARIABLE_LOCAL : VARIABLE_GLOBAL;
    struct symbol *symbol =
        symbol_get(&reader->symbols, SYMBOL_VARIABLE, name, reader->routine->serial);
    if (symbol->variable) {
        nc_pop(reader, first);
        diagnose_error(reader->context, span, "%s is defined twice; rename one of them", name);
        return (struct term){.value = symbol->variable->value};
    }
    reader->has_declarations = true;
    reader->routine->has_locals |= role == VARIABLE_LOCAL;
    symbol->type = reader->line.type;
    symbol->variable = pool_add_variable(reader->pool, role, name);
    symbol->variable->span = span;
    symbol->variable->length = read_dimensions(reader, symbol, first, span);
    for (size_t i = 0; i < symbol->variable->length; i++)
        pool_add_variable(reader->pool, role, arena_format(reader->arena, "%s_%zu", name, i))
            ->span = span;
    return (struct term){.value = symbol->variable->value, .declared = symbol};
}

void nc_add_parameter(struct nc_reader *reader, const char *name, size_t first, bool by_reference,
                      struct span span) {
    struct term term = nc_declare(reader, name, first, by_reference, span);
    reader->has_references |= by_reference;
    LIST_APPEND(reader->arena, &reader->routine->formals,
                (struct formal){term.value.node->variable, by_reference});
}

/* Gives the elements from `place` on the listed values. The rest get `filler`, if there is one. */
static void fill(struct nc_reader *reader, struct term place, struct term_row values,
                 const struct term *filler, struct span span) {
    const struct variable *array = place.declared->variable;
    const struct variable *start = place.value.node->variable;
    size_t index = start->index + (start->length > 0);
    size_t room = array->index + array->length + 1 - index;
    if (values.count > room)
        diagnose_error(reader->context, span, "%s has room for %zu values here; list no more",
                       array->name, room);
    for (size_t i = 0; i < room; i++) {
        const struct term *value =
            i < values.count && !values.items[i].is_missing ? &values.items[i] : filler;
        place.value = reader->pool->variables.items[index + i]->value;
        if (value)
            nc_assign(reader, place, *value, span);
    }
}

void nc_clear(struct nc_reader *reader, struct term place, struct span span) {
    if (place.declared)
        fill(reader, place, (struct term_row){0}, &(struct term){0}, span);
}

void nc_fill(struct nc_reader *reader, struct term place, bool repeats, size_t first,
             struct span span) {
    struct term_row values = nc_pop(reader, first);
    const struct variable *start = place.value.node ? place.value.node->variable : NULL;
    if (start && place.declared && repeats && values.count == 1) {
        fill(reader, place, (struct term_row){0}, values.items, span);
    } else if (start && place.declared && !repeats) {
        fill(reader, place, values, start->length ? &(struct term){0} : NULL, span);
    } else if (start && start->number >= 0 && !repeats) {
        for (size_t i = 0; i < values.count; i++) {
            place.value = nc_numbered_variable(reader, start->number + (long)i, span)->value;
            nc_assign(reader, place, values.items[i], span);
        }
    } else {
        diagnose_error(reader->context, span,
                       "this use of SET or REP is not understood; assign the values one by one");
    }
}

struct term nc_name(struct nc_reader *reader, const char *name, struct span span) {
    struct symbol *symbol = nc_declared(reader, name);
    if (!symbol)
        return (struct term){.value = nc_system_variable(reader, name, span)->value};
    if (symbol->type == TYPE_TEXT)
        return (struct term){.text = symbol->text ? symbol->text : "", .declared = symbol};
    return (struct term){.value = symbol->variable->value, .declared = symbol};
}

static expr flat_index(struct nc_reader *reader, const struct symbol *array,
                       struct term_row indices, struct span span) {
    expr flat = expr_number(0);
    for (size_t i = 0; i < indices.count; i++) {
        expr index = nc_value(reader, indices.items[i], span);
        double size = (double)array->dimensions[i];
        if (!index.node && (round(index.number) < 0 || round(index.number) >= size)) {
            diagnose_error(reader->context, span, "the index of %s must be from 0 to %.0f",
                           array->name, size - 1);
            return expr_number(0);
        }
        index = index.node ? index : nc_whole(reader, index);
        flat = i == 0 ? index : expr_add(expr_scale(flat, size), index);
    }
    return flat;
}

struct term nc_element(struct nc_reader *reader, const char *name, size_t first, struct span span) {
    struct term_row indices = nc_pop(reader, first);
    struct symbol *array = nc_declared(reader, name);
    if (!array || array->type == TYPE_TEXT)
        return nc_name(reader, name, span);
    if (indices.count != array->dimension_count) {
        diagnose_error(reader->context, span, "%s has %zu dimensions; give an index for each", name,
                       array->dimension_count);
        return (struct term){.value = nc_system_variable(reader, name, span)->value};
    }
    expr index = flat_index(reader, array, indices, span);
    if (index.node)
        return (struct term){.value =
                                 nc_make(reader, OPERATOR_ELEMENT, array->variable->value, index),
                             .declared = array};
    size_t position = array->variable->index + 1 + (size_t)index.number;
    return (struct term){.value = reader->pool->variables.items[position]->value,
                         .declared = array};
}

struct term nc_axis_name(struct nc_reader *reader, char letter) {
    return (struct term){.text = nc_intern(reader, &letter, &letter + 1)};
}
