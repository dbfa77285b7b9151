/* Keeps the loops and branches that the control has, within its nesting, and turns the others into
 * jumps. A condition that one block cannot hold becomes several jumps. */
#include "back/lower/stages.h"

/* A loop or branch around the step in hand. The labels are 0 if it stays a structure. */
struct structure {
    size_t top, end;
    long number;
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

static void add(struct flow_lowering *lowering, struct step step) {
    step.depth = (int)lowering->open.count;
    rebuild_add(&lowering->rebuild, step);
}

/* Where labels are names, those of one structure have the same number. */
static size_t new_label(struct flow_lowering *lowering, const char *stem, long *number) {
    struct draft *draft = lowering->rebuild.draft;
    size_t label = draft_add_label(draft, stem);
    if (lowering->flow->jumps == JUMP_LABEL) {
        *number = *number ? *number : ++draft->last_label;
        LIST_LAST(&draft->labels).number = *number;
    }
    return label;
}

static void add_label(struct flow_lowering *lowering, size_t label) {
    add(lowering, (struct step){.kind = STEP_LABEL, .label = label});
}

static bool is_one_test(struct flow_lowering *lowering, expr condition) {
    return !expr_is_junction(condition) ||
           (lowering->rebuild.draft->dialect->arithmetic.compound_conditions &&
            print_fits(lowering->printer, &(struct step){.kind = STEP_IF, .value = condition}));
}

static void add_jump(struct flow_lowering *lowering, expr condition, size_t label,
                     const char *comment) {
    const struct node *node = condition.node;
    if (node && operator_is_comparison(node->kind) && !node->left.node && !node->right.node)
        condition = expr_binary(node->kind, node->left, node->right);
    if (expr_is(condition, 0))
        return;
    if (!node || is_one_test(lowering, condition)) {
        add(lowering, (struct step){.kind = STEP_JUMP,
                                    .value = condition,
                                    .label = label,
                                    .comment = comment,
                                    .skippable = lowering->rebuild.current->skippable});
    } else if (node->kind == OPERATOR_OR) {
        add_jump(lowering, node->left, label, comment);
        add_jump(lowering, node->right, label, NULL);
    } else {
        size_t past = new_label(lowering, "SKIP", &(long){0});
        add_jump(lowering, draft_opposite(lowering->rebuild.draft, node->left), past, comment);
        add_jump(lowering, node->right, label, NULL);
        add_label(lowering, past);
    }
}

static bool can_stay(struct flow_lowering *lowering, const struct step *step) {
    const struct dialect_flow *flow = lowering->flow;
    bool is_loop = step->kind == STEP_WHILE;
    int most = is_loop ? flow->loop_depth : flow->branch_depth;
    bool is_had = is_loop ? flow->loops != LOOP_NONE
                          : flow->branches == BRANCH_ENDIF || flow->branches == BRANCH_O_WORD;
    return is_had && (!most || (is_loop ? lowering->loops : lowering->branches) < most) &&
           (flow->jumps == JUMP_NONE || is_one_test(lowering, step->value));
}

/* Whether the branch holds one assignment, which can follow THEN. */
static bool is_guard(struct flow_lowering *lowering, const struct step *step) {
    const struct step *body = lowering->rebuild.current + 1;
    bool assigns = body->kind == STEP_ASSIGN ||
                   (body->kind == STEP_ALARM && lowering->rebuild.draft->dialect->variables.alarm);
    if (step->kind != STEP_IF || lowering->flow->branches != BRANCH_THEN || !assigns ||
        body[1].kind != STEP_END_IF || !is_one_test(lowering, step->value))
        return false;
    struct step guarded = *body;
    guarded.guard = step->value;
    return print_fits(lowering->printer, &guarded);
}

static void refuse(struct flow_lowering *lowering, const struct step *step) {
    const struct draft *draft = lowering->rebuild.draft;
    lowering->failed = true;
    if (step->kind == STEP_JUMP)
        diagnose_error(draft->context, step->span, "%s has no jumps; use --flat",
                       draft->dialect->name);
    else
        diagnose_error(
            draft->context, step->span,
            "this needs more loops or branches inside each other than %s has; use --flat",
            draft->dialect->name);
}

/* Each of these returns whether the step stays. */
static bool open_structure(struct flow_lowering *lowering, const struct step *step) {
    struct structure structure = {0};
    bool is_loop = step->kind == STEP_WHILE;
    bool stays = can_stay(lowering, step);
    if (stays) {
        ++*(is_loop ? &lowering->loops : &lowering->branches);
    } else {
        if (lowering->flow->jumps == JUMP_NONE)
            refuse(lowering, step);
        structure.end = new_label(lowering, is_loop ? "DONE" : "SKIP", &structure.number);
        if (is_loop) {
            structure.top = new_label(lowering, "LOOP", &structure.number);
            add_label(lowering, structure.top);
        }
        add_jump(lowering, draft_opposite(lowering->rebuild.draft, step->value), structure.end,
                 step->comment);
    }
    LIST_APPEND(lowering->rebuild.draft->context->arena, &lowering->open, structure);
    return stays;
}

static bool close_structure(struct flow_lowering *lowering, struct step *step) {
    struct structure structure = LIST_LAST(&lowering->open);
    size_t end = structure.end;
    if (structure.top)
        add_jump(lowering, expr_number(1), structure.top, NULL);
    if (end && step->kind == STEP_ELSE) {
        structure.end = new_label(lowering, "DONE", &structure.number);
        add_jump(lowering, expr_number(1), structure.end, NULL);
    }
    step->depth = (int)--lowering->open.count;
    if (end)
        add_label(lowering, end);
    if (step->kind == STEP_ELSE)
        lowering->open.items[lowering->open.count++] = structure;
    else if (!end)
        --*(step->kind == STEP_END_WHILE ? &lowering->loops : &lowering->branches);
    return !end;
}

static bool lower_step(struct rebuild *rebuild, struct step *step) {
    struct flow_lowering *lowering = (struct flow_lowering *)rebuild;
    step->depth = (int)lowering->open.count;
    if (lowering->in_guard) {
        step->guard = rebuild->current[-1].value;
        step->comment = step->comment ? step->comment : rebuild->current[-1].comment;
        lowering->in_guard = step->kind != STEP_END_IF;
        return lowering->in_guard;
    }
    switch (step->kind) {
    case STEP_IF:
    case STEP_WHILE:
        lowering->in_guard = is_guard(lowering, step);
        return !lowering->in_guard && open_structure(lowering, step);
    case STEP_ELSE:
    case STEP_END_IF:
    case STEP_END_WHILE: return close_structure(lowering, step);
    case STEP_JUMP:
        if (lowering->flow->jumps == JUMP_NONE)
            refuse(lowering, step);
        add_jump(lowering, step->value, step->label, step->comment);
        return false;
    case STEP_ASSIGN: /* a copy may have been given the place of its original */
        return step->comment || !expr_has_kind(step->value, OPERATOR_VARIABLE) ||
               rebuild->draft->places[step_assigned(step)->index] !=
                   rebuild->draft->places[step->value.node->variable->index];
    default: return true;
    }
}

/* Of labels that stand together, the last serves for all. */
static void merge_labels(struct draft *draft) {
    step_list *steps = &draft->steps;
    size_t *merged = NEW_ARRAY(draft->context->arena, size_t, draft->labels.count + 1);
    for (size_t i = steps->count; i-- > 1;) {
        const struct step *step = &steps->items[i];
        if (step->kind == STEP_LABEL && step[-1].kind == STEP_LABEL && !step[-1].comment)
            merged[step[-1].label] = merged[step->label] ? merged[step->label] : step->label;
    }
    size_t count = 0;
    for (size_t i = 0; i < steps->count; i++) {
        struct step step = steps->items[i];
        if (step.kind == STEP_JUMP && merged[step.label])
            step.label = merged[step.label];
        if (step.kind != STEP_LABEL || !merged[step.label])
            steps->items[count++] = step;
    }
    steps->count = count;
}

bool lower_flow(struct printer *printer) {
    struct flow_lowering lowering = {
        .rebuild = {.draft = printer->draft, .change = lower_step, .runs_once = true},
        .printer = printer,
        .flow = &printer->draft->dialect->flow};
    rebuild_run(&lowering.rebuild);
    merge_labels(printer->draft);
    return !lowering.failed;
}
