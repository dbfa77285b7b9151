/* Compiles expressions to a list of instructions over an array of cells, and runs it. */
#include "ir/expr/tape.h"

#include <math.h>

struct instruction {
    enum operator_kind kind;
    size_t result, left, right; /* cells */
};

struct compiled_node {
    const struct node *node;
    size_t cell;
};

struct tape {
    LIST(struct instruction) instructions;
    LIST(double) cells;         /* the free variable is cell 0 */
    struct bounds *term_bounds; /* by cell */
    size_t *outputs;
    size_t output_count;
};

struct compiler {
    struct arena *arena;
    struct tape *tape;
    const struct variable *free_variable;
    const double *values;
    LIST(bool) varies; /* by cell */
    struct compiled_node *seen;
    size_t seen_mask;
};

static size_t add_cell(struct compiler *compiler, double value, bool varies) {
    LIST_APPEND(compiler->arena, &compiler->tape->cells, value);
    LIST_APPEND(compiler->arena, &compiler->varies, varies);
    return compiler->tape->cells.count - 1;
}

static size_t compile(struct compiler *compiler, expr value);

static size_t compile_node(struct compiler *compiler, const struct node *node) {
    if (node->variable == compiler->free_variable && node->variable)
        return 0;
    if (node->variable)
        return add_cell(compiler, compiler->values ? compiler->values[node->variable->index] : NAN,
                        false);
    size_t left = compile(compiler, node->left);
    size_t right = compile(compiler, node->right);
    const double *cells = compiler->tape->cells.items;
    if (!compiler->varies.items[left] && !compiler->varies.items[right])
        return add_cell(compiler, operator_compute(node->kind, cells[left], cells[right]), false);
    size_t result = add_cell(compiler, 0, true);
    LIST_APPEND(compiler->arena, &compiler->tape->instructions,
                (struct instruction){node->kind, result, left, right});
    return result;
}

static size_t compile(struct compiler *compiler, expr value) {
    if (!value.node)
        return add_cell(compiler, value.number, false);
    /* A cache, not a map: a collision only costs a term computed twice. */
    struct compiled_node *seen = &compiler->seen[value.node->serial & compiler->seen_mask];
    if (seen->node != value.node) {
        size_t cell = compile_node(compiler, value.node);
        *seen = (struct compiled_node){value.node, cell};
    }
    return seen->cell;
}

struct tape *tape_compile(struct arena *arena, const expr *outputs, size_t count,
                          const struct variable *free_variable, const double *values) {
    size_t terms = 0;
    for (size_t i = 0; i < count; i++)
        terms += expr_size(outputs[i]);
    size_t slots = 64;
    while (slots < 2 * terms && slots < 8192)
        slots *= 2;
    struct arena *scratch = arena_create_like(arena);
    struct tape *tape = NEW(arena, struct tape);
    struct compiler compiler = {.arena = arena,
                                .tape = tape,
                                .free_variable = free_variable,
                                .values = values,
                                .seen = NEW_ARRAY(scratch, struct compiled_node, slots),
                                .seen_mask = slots - 1};
    add_cell(&compiler, 0, true);
    tape->outputs = NEW_ARRAY(arena, size_t, count);
    tape->output_count = count;
    for (size_t i = 0; i < count; i++)
        tape->outputs[i] = compile(&compiler, outputs[i]);
    tape->term_bounds = NEW_ARRAY(arena, struct bounds, tape->cells.count);
    for (size_t i = 0; i < tape->cells.count; i++)
        tape->term_bounds[i].value = (struct interval){tape->cells.items[i], tape->cells.items[i]};
    arena_destroy(scratch);
    return tape;
}

bool tape_run(struct tape *tape, double at, double *results) {
    double *cells = tape->cells.items;
    cells[0] = at;
    for (size_t i = 0; i < tape->instructions.count; i++) {
        const struct instruction *instruction = &tape->instructions.items[i];
        double left = cells[instruction->left];
        double right = cells[instruction->right];
        cells[instruction->result] = instruction->kind == OPERATOR_MULTIPLY ? left * right
                                     : instruction->kind == OPERATOR_ADD
                                         ? left + right
                                         : operator_compute(instruction->kind, left, right);
    }
    bool finite = true;
    for (size_t i = 0; i < tape->output_count; i++) {
        results[i] = cells[tape->outputs[i]];
        finite &= isfinite(results[i]) != 0;
    }
    return finite;
}

void tape_bound(struct tape *tape, double low, double high, struct bounds *results) {
    struct bounds *cells = tape->term_bounds;
    cells[0] = (struct bounds){{low, high}, {1, 1}};
    for (size_t i = 0; i < tape->instructions.count; i++) {
        const struct instruction *instruction = &tape->instructions.items[i];
        cells[instruction->result] =
            bound(instruction->kind, &cells[instruction->left], &cells[instruction->right]);
    }
    for (size_t i = 0; i < tape->output_count; i++)
        results[i] = cells[tape->outputs[i]];
}
