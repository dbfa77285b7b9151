/* Keeps the loops and branches that the control has, within its nesting, and turns the others into
 * jumps. A condition that one block cannot hold becomes several jumps. */
#include "back/lower/stages.h"

/* A loop or branch around the instruction in hand. The labels are 0 if it stays a structure. */
struct structure {
    size_t top, end;
    long number;
    const struct instruction *tested_last; /* the WHILE of a loop that needs no test before it */
};

struct flow_lowering {
    struct rebuild rebuild;
    struct printer *printer;
    const struct dialect_flow *flow;
    LIST(struct structure) open;
    int loops, branches; /* that stay structures */
    bool in_guard;       /* the branch in hand is IF ... THEN */
    bool failed;
};

static void add(struct flow_lowering *lowering, struct instruction instruction) {
    instruction.depth = (int)lowering->open.count;
    rebuild_add(&lowering->rebuild, instruction);
}

/* Where labels are names, those of one structure have the same number. */
static size_t new_label(struct flow_lowering *lowering, const char *stem, long *number) {
    struct listing *listing = lowering->rebuild.listing;
    size_t label = listing_add_label(listing, stem);
    if (lowering->flow->jumps == JUMP_LABEL) {
        *number = *number ? *number : ++listing->last_label;
        LIST_LAST(&listing->labels).number = *number;
    }
    return label;
}

static void add_label(struct flow_lowering *lowering, size_t label) {
    add(lowering, (struct instruction){.kind = INSTRUCTION_LABEL, .label = label});
}

static bool is_one_test(struct flow_lowering *lowering, expr condition) {
    return !expr_is_junction(condition) ||
           (lowering->rebuild.listing->dialect->arithmetic.compound_conditions &&
            print_fits(lowering->printer,
                       &(struct instruction){.kind = INSTRUCTION_IF, .value = condition}));
}

static void add_jump(struct flow_lowering *lowering, expr condition, size_t label,
                     const char *comment) {
    const struct node *node = condition.node;
    if (node && operator_is_comparison(node->kind) && !node->left.node && !node->right.node)
        condition = expr_binary(node->kind, node->left, node->right);
    if (expr_is(condition, 0))
        return;
    if (!node || is_one_test(lowering, condition)) {
        add(lowering, (struct instruction){.kind = INSTRUCTION_JUMP,
                                           .value = condition,
                                           .label = label,
                                           .comment = comment,
                                           .skippable = lowering->rebuild.current->skippable});
    } else if (node->kind == OPERATOR_OR) {
        add_jump(lowering, node->left, label, comment);
        add_jump(lowering, node->right, label, NULL);
    } else {
        size_t past = new_label(lowering, "SKIP", &(long){0});
        add_jump(lowering, listing_opposite(lowering->rebuild.listing, node->left), past, comment);
        add_jump(lowering, node->right, label, NULL);
        add_label(lowering, past);
    }
}

static bool can_stay(struct flow_lowering *lowering, const struct instruction *instruction) {
    const struct dialect_flow *flow = lowering->flow;
    bool is_loop = instruction->kind == INSTRUCTION_WHILE;
    int most = is_loop ? flow->loop_depth : flow->branch_depth;
    bool is_had = is_loop ? flow->loops != LOOP_NONE
                          : flow->branches == BRANCH_ENDIF || flow->branches == BRANCH_O_WORD;
    return is_had && (!most || (is_loop ? lowering->loops : lowering->branches) < most) &&
           (flow->jumps == JUMP_NONE || is_one_test(lowering, instruction->value));
}

/* Whether the branch holds one assignment, which can follow THEN. */
static bool is_guard(struct flow_lowering *lowering, const struct instruction *instruction) {
    const struct instruction *body = lowering->rebuild.current + 1;
    bool assigns =
        body->kind == INSTRUCTION_ASSIGN ||
        (body->kind == INSTRUCTION_ALARM && lowering->rebuild.listing->dialect->variables.alarm);
    if (instruction->kind != INSTRUCTION_IF || lowering->flow->branches != BRANCH_THEN ||
        !assigns || body[1].kind != INSTRUCTION_END_IF ||
        !is_one_test(lowering, instruction->value))
        return false;
    struct instruction guarded = *body;
    guarded.guard = instruction->value;
    return print_fits(lowering->printer, &guarded);
}

static void refuse(struct flow_lowering *lowering, const struct instruction *instruction) {
    const struct listing *listing = lowering->rebuild.listing;
    lowering->failed = true;
    if (instruction->kind == INSTRUCTION_JUMP)
        diagnose_error(listing->context, instruction->span, "%s has no jumps; use --flat",
                       listing->dialect->name);
    else
        diagnose_error(
            listing->context, instruction->span,
            "this needs more loops or branches inside each other than %s has; use --flat",
            listing->dialect->name);
}

/* Whether the assignments just before a loop show that it has a first turn. */
static bool surely_turns(const struct listing *listing, const struct instruction *loop) {
    expr condition = loop->value;
    for (const struct instruction *before = loop;
         before-- > listing->instructions.items && condition.node;) {
        const struct variable *variable = instruction_assigned(before);
        if (!variable || variable->role != VARIABLE_TEMPORARY || before->skippable ||
            (before->value.node && expr_uses(condition, variable)))
            break;
        condition = expr_substitute(condition, variable, before->value);
    }
    return expr_is(condition, 1);
}

/* Each of these returns whether the instruction stays. */
static bool open_structure(struct flow_lowering *lowering, const struct instruction *instruction) {
    struct structure structure = {0};
    bool is_loop = instruction->kind == INSTRUCTION_WHILE;
    bool stays = can_stay(lowering, instruction);
    if (stays) {
        ++*(is_loop ? &lowering->loops : &lowering->branches);
    } else {
        if (lowering->flow->jumps == JUMP_NONE)
            refuse(lowering, instruction);
        structure.end = new_label(lowering, is_loop ? "DONE" : "SKIP", &structure.number);
        if (is_loop) {
            structure.top = new_label(lowering, "LOOP", &structure.number);
            add_label(lowering, structure.top);
        }
        const struct listing *listing = lowering->rebuild.listing;
        if (is_loop && listing->program->generated && !listing->program->is_explained &&
            surely_turns(listing, lowering->rebuild.current))
            structure.tested_last = lowering->rebuild.current;
        else
            add_jump(lowering, listing_opposite(listing, instruction->value), structure.end,
                     instruction->comment);
    }
    LIST_APPEND(lowering->rebuild.listing->context->arena, &lowering->open, structure);
    return stays;
}

static bool close_structure(struct flow_lowering *lowering, struct instruction *instruction) {
    struct structure structure = LIST_LAST(&lowering->open);
    size_t end = structure.end;
    if (structure.tested_last)
        add_jump(lowering, structure.tested_last->value, structure.top,
                 structure.tested_last->comment);
    else if (structure.top)
        add_jump(lowering, expr_number(1), structure.top, NULL);
    if (end && instruction->kind == INSTRUCTION_ELSE) {
        structure.end = new_label(lowering, "DONE", &structure.number);
        add_jump(lowering, expr_number(1), structure.end, NULL);
    }
    instruction->depth = (int)--lowering->open.count;
    if (end && !structure.tested_last)
        add_label(lowering, end);
    if (instruction->kind == INSTRUCTION_ELSE)
        lowering->open.items[lowering->open.count++] = structure;
    else if (!end)
        --*(instruction->kind == INSTRUCTION_END_WHILE ? &lowering->loops : &lowering->branches);
    return !end;
}

static bool lower_instruction(struct rebuild *rebuild, struct instruction *instruction) {
    struct flow_lowering *lowering = (struct flow_lowering *)rebuild;
    instruction->depth = (int)lowering->open.count;
    if (lowering->in_guard) {
        instruction->guard = rebuild->current[-1].value;
        instruction->comment =
            instruction->comment ? instruction->comment : rebuild->current[-1].comment;
        lowering->in_guard = instruction->kind != INSTRUCTION_END_IF;
        return lowering->in_guard;
    }
    switch (instruction->kind) {
    case INSTRUCTION_IF:
    case INSTRUCTION_WHILE:
        lowering->in_guard = is_guard(lowering, instruction);
        return !lowering->in_guard && open_structure(lowering, instruction);
    case INSTRUCTION_ELSE:
    case INSTRUCTION_END_IF:
    case INSTRUCTION_END_WHILE: return close_structure(lowering, instruction);
    case INSTRUCTION_JUMP:
        if (lowering->flow->jumps == JUMP_NONE)
            refuse(lowering, instruction);
        add_jump(lowering, instruction->value, instruction->label, instruction->comment);
        return false;
    case INSTRUCTION_ASSIGN: /* a copy may have been given the place of its original */
        return !expr_has_kind(instruction->value, OPERATOR_VARIABLE) ||
               rebuild->listing->places[instruction_assigned(instruction)->index] !=
                   rebuild->listing->places[instruction->value.node->variable->index];
    default: return true;
    }
}

/* Of labels that stand together, the last serves for all. */
static void merge_labels(struct listing *listing) {
    instruction_list *instructions = &listing->instructions;
    size_t *merged = NEW_ARRAY(listing->context->arena, size_t, listing->labels.count + 1);
    for (size_t i = instructions->count; i-- > 1;) {
        const struct instruction *instruction = &instructions->items[i];
        if (instruction->kind == INSTRUCTION_LABEL && instruction[-1].kind == INSTRUCTION_LABEL &&
            !instruction[-1].comment)
            merged[instruction[-1].label] =
                merged[instruction->label] ? merged[instruction->label] : instruction->label;
    }
    size_t count = 0;
    for (size_t i = 0; i < instructions->count; i++) {
        struct instruction instruction = instructions->items[i];
        if (instruction.kind == INSTRUCTION_JUMP && merged[instruction.label])
            instruction.label = merged[instruction.label];
        if (instruction.kind != INSTRUCTION_LABEL || !merged[instruction.label])
            instructions->items[count++] = instruction;
    }
    instructions->count = count;
}

bool lower_flow(struct printer *printer) {
    struct flow_lowering lowering = {
        .rebuild = {.listing = printer->listing, .change = lower_instruction, .runs_once = true},
        .printer = printer,
        .flow = &printer->listing->dialect->flow};
    rebuild_run(&lowering.rebuild);
    merge_labels(printer->listing);
    return !lowering.failed;
}
