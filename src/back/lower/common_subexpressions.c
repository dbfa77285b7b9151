/* Shares terms by value numbering. A term is a node together with the values that its variables
 * have there, so an assignment starts new terms. The first walk finds each term and where it can
 * be computed; then those that are worth a line and a variable get one. */
#include "back/lower/stages.h"

enum { FUNCTION_COST = 6 /* in operations */ };

struct term {
    expr value; /* as it is read: at first the node, in the end its variable if it is kept */
    struct term *left, *right;
    size_t position;           /* of the instruction before which it is computed */
    size_t scope;              /* the index of the instruction that ends its life */
    size_t depth, deepest_use; /* in loops */
    size_t uses, cost;
    struct instruction *holder; /* assigns it to a variable that nothing else assigns */
    bool is_kept;
};

/* A loop around the instruction in hand. */
struct loop {
    size_t position, outer_scope;
};

struct numbering {
    struct listing *listing;
    struct arena *scratch;
    bool thrifty;
    size_t worth;
    const size_t *partners;
    struct term **latest; /* by node */
    size_t *assignments;  /* by variable */
    LIST(struct term *) terms;
    LIST(struct term *) roots; /* of all instructions' operands, in order */
    LIST(struct loop) loops;
    LIST(size_t) scopes;
    size_t position;
};

/* Whether it has a value for all operands, and so may be computed where it is not needed. */
static bool is_total(const struct node *node) {
    switch (node->kind) {
    case OPERATOR_DIVIDE:
    case OPERATOR_MOD:
    case OPERATOR_REMAINDER: return !node->right.node;
    case OPERATOR_POWER:
        return !node->right.node && node->right.number >= 0 &&
               node->right.number == (double)(int)node->right.number;
    case OPERATOR_TAN:
    case OPERATOR_ASIN:
    case OPERATOR_ACOS:
    case OPERATOR_SQRT:
    case OPERATOR_EXP:
    case OPERATOR_LN: return false;
    default: return true;
    }
}

static void use(struct term *term, size_t uses, size_t depth) {
    if (!term)
        return;
    term->uses += uses;
    term->deepest_use = depth > term->deepest_use ? depth : term->deepest_use;
}

static void renew(struct numbering *numbering, const struct variable *variable) {
    struct term *term = NEW(numbering->scratch, struct term);
    *term = (struct term){.value = variable->value, .depth = numbering->loops.count};
    numbering->latest[variable->value.node->serial] = term;
}

static struct term *add_term(struct numbering *numbering, expr value, struct term *left,
                             struct term *right) {
    const struct instruction *instruction =
        &numbering->listing->instructions.items[numbering->position];
    enum operator_kind kind = value.node->kind;
    size_t own_cost = kind == OPERATOR_NEGATE                           ? 0
                      : kind <= OPERATOR_DIVIDE || kind == OPERATOR_ABS ? 1
                                                                        : FUNCTION_COST;
    struct term *term = NEW(numbering->scratch, struct term);
    *term = (struct term){.value = value,
                          .left = left,
                          .right = right,
                          .position = numbering->position,
                          .scope = numbering->thrifty ? numbering->position + 1
                                                      : LIST_LAST(&numbering->scopes),
                          .depth = numbering->loops.count,
                          .cost = own_cost + (left ? left->cost : 0) + (right ? right->cost : 0)};
    size_t depth = left ? left->depth : 0;
    depth = right && right->depth > depth ? right->depth : depth;
    if (depth < term->depth && is_total(value.node) && !numbering->thrifty) {
        term->depth = depth;
        term->position = numbering->loops.items[depth].position;
        term->scope = numbering->loops.items[depth].outer_scope;
    } else if (instruction->kind == INSTRUCTION_WHILE || instruction->joined ||
               instruction->skippable) {
        term->scope = 0; /* there is no place for its assignment */
    }
    LIST_APPEND(numbering->scratch, &numbering->terms, term);
    return numbering->latest[value.node->serial] = term;
}

/* NULL for a constant. */
static struct term *find_term(struct numbering *numbering, expr value) {
    const struct node *node = value.node;
    if (!node || node->kind == OPERATOR_PI)
        return NULL;
    if (node->variable)
        return numbering->latest[node->serial];
    struct term *left = find_term(numbering, node->left);
    struct term *right =
        expr_same(node->left, node->right) ? left : find_term(numbering, node->right);
    struct term *term = numbering->latest[node->serial];
    bool is_at_hand =
        term && term->left == left && term->right == right && numbering->position < term->scope;
    return is_at_hand ? term : add_term(numbering, value, left, right);
}

static void renew_between(struct numbering *numbering, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (numbering->listing->instructions.items[i].kind == INSTRUCTION_ASSIGN)
            renew(numbering, instruction_assigned(&numbering->listing->instructions.items[i]));
}

static void find_in_operands(struct numbering *numbering, struct instruction *instruction) {
    const struct variable *variable = instruction_assigned(instruction);
    size_t known_terms = numbering->terms.count;
    for (size_t i = 0; instruction_operand(instruction, i); i++) {
        struct term *term = find_term(numbering, *instruction_operand(instruction, i));
        if (term && variable && variable->role == VARIABLE_TEMPORARY &&
            numbering->assignments[variable->index] == 1 && !instruction->skippable &&
            numbering->terms.count > known_terms && term == LIST_LAST(&numbering->terms))
            term->holder = instruction;
        use(term, 1, numbering->loops.count);
        LIST_APPEND(numbering->scratch, &numbering->roots, term);
    }
    if (variable)
        renew(numbering, variable);
}

static void find_in_instruction(struct numbering *numbering, struct instruction *instruction) {
    size_t partner = numbering->partners[numbering->position];
    enum instruction_kind kind = instruction->kind;
    if (instruction->restarts)
        renew_between(numbering, 0, numbering->position);
    if (kind == INSTRUCTION_WHILE)
        LIST_APPEND(numbering->scratch, &numbering->loops,
                    (struct loop){numbering->position, LIST_LAST(&numbering->scopes)});
    if (kind == INSTRUCTION_WHILE || kind == INSTRUCTION_CONTOUR)
        renew_between(numbering, numbering->position, partner);
    if (kind == INSTRUCTION_END_WHILE) {
        numbering->loops.count--;
        renew_between(numbering, partner, numbering->position);
    }
    find_in_operands(numbering, instruction);
    if (numbering->position == LIST_LAST(&numbering->scopes))
        numbering->scopes.count--;
    if (kind == INSTRUCTION_IF || kind == INSTRUCTION_ELSE || kind == INSTRUCTION_WHILE ||
        kind == INSTRUCTION_CONTOUR)
        LIST_APPEND(numbering->scratch, &numbering->scopes, partner);
}

/* Users come after their operands, so going backwards each term knows how often it is written. */
static void choose_terms(struct numbering *numbering) {
    size_t worth = dialect_family(numbering->listing->dialect)->open ? numbering->worth : 1;
    for (size_t i = numbering->terms.count; i-- > 0;) {
        struct term *term = numbering->terms.items[i];
        size_t saved = (term->uses - 1 + (term->deepest_use > term->depth)) * term->cost;
        bool is_hoisted = term->deepest_use > term->depth && term->cost >= FUNCTION_COST;
        term->is_kept = term->uses && term->scope && !expr_is_truth(term->value) &&
                        (is_hoisted || saved >= (term->holder ? 1 : worth));
        size_t uses = term->is_kept ? 1 : term->uses;
        size_t depth = term->is_kept ? term->depth : term->deepest_use;
        use(term->left, uses, depth);
        use(term->right, uses, depth);
    }
}

static expr written_out(const struct numbering *numbering, const struct term *term) {
    const struct node *node = term->value.node;
    return listing_make(numbering->listing, node->kind, term->left ? term->left->value : node->left,
                        term->right ? term->right->value : node->right);
}

/* Gives each term its final form. Returns the assignments to put before each instruction. */
static instruction_list *settle_terms(struct numbering *numbering) {
    struct listing *listing = numbering->listing;
    instruction_list *before =
        NEW_ARRAY(numbering->scratch, instruction_list, listing->instructions.count);
    for (size_t i = 0; i < numbering->terms.count; i++) {
        struct term *term = numbering->terms.items[i];
        term->value = written_out(numbering, term);
        if (!term->is_kept)
            continue;
        const struct instruction *user = &listing->instructions.items[term->position];
        struct instruction instruction = {
            .kind = INSTRUCTION_ASSIGN, .origin = user->origin, .span = user->span};
        if (term->holder)
            instruction = *term->holder;
        else
            instruction.place =
                pool_add_variable(listing->program->pool, VARIABLE_TEMPORARY, NULL)->value;
        instruction.value = term->value;
        term->value = instruction.place;
        LIST_APPEND(numbering->scratch, &before[term->position], instruction);
    }
    return before;
}

struct rewriter {
    struct rebuild rebuild;
    const instruction_list *before;
    struct term *const *root;
    const struct instruction *first;
};

static bool rewrite_instruction(struct rebuild *rebuild, struct instruction *instruction) {
    struct rewriter *rewriter = (struct rewriter *)rebuild;
    for (size_t i = 0; instruction_operand(instruction, i); i++, rewriter->root++)
        if (*rewriter->root)
            *instruction_operand(instruction, i) = (*rewriter->root)->value;
    const instruction_list *before = &rewriter->before[rebuild->current - rewriter->first];
    for (size_t i = 0; i < before->count; i++)
        LIST_APPEND(rebuild->listing->context->arena, &rebuild->instructions, before->items[i]);
    return instruction->kind != INSTRUCTION_ASSIGN ||
           !expr_same(instruction->place, instruction->value);
}

void eliminate_common_subexpressions(struct listing *listing, size_t worth, bool thrifty) {
    const struct pool *pool = listing->program->pool;
    struct arena *scratch = arena_create_like(listing->context->arena);
    struct numbering numbering = {.listing = listing,
                                  .scratch = scratch,
                                  .thrifty = thrifty,
                                  .worth = worth,
                                  .partners = instruction_partners(scratch, &listing->instructions),
                                  .latest = NEW_ARRAY(scratch, struct term *, pool->node_count),
                                  .assignments = NEW_ARRAY(scratch, size_t, pool->variables.count)};
    LIST_APPEND(scratch, &numbering.scopes, listing->instructions.count);
    for (size_t i = 0; i < pool->variables.count; i++)
        renew(&numbering, pool->variables.items[i]);
    for (size_t i = 0; i < listing->instructions.count; i++)
        if (listing->instructions.items[i].kind == INSTRUCTION_ASSIGN)
            numbering.assignments[instruction_assigned(&listing->instructions.items[i])->index]++;
    for (; numbering.position < listing->instructions.count; numbering.position++)
        find_in_instruction(&numbering, &listing->instructions.items[numbering.position]);
    choose_terms(&numbering);
    struct rewriter rewriter = {
        {.listing = listing, .change = rewrite_instruction, .runs_once = true},
        settle_terms(&numbering),
        numbering.roots.items,
        listing->instructions.items};
    rebuild_run(&rewriter.rebuild);
    arena_destroy(scratch);
}
