/* Shares terms by value numbering. A term is a node together with the values that its variables
 * have there, so an assignment starts new terms. The first walk finds each term and where it can
 * be computed; then those that are worth a line and a variable get one. */
#include "back/lower/stages.h"

enum {
    FUNCTION_COST = 6, /* in operations */
    WORTH_A_LINE = 3   /* operations saved */
};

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

struct sharer {
    struct listing *listing;
    struct arena *scratch;
    bool thrifty;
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

static void renew(struct sharer *sharer, const struct variable *variable) {
    struct term *term = NEW(sharer->scratch, struct term);
    *term = (struct term){.value = variable->value, .depth = sharer->loops.count};
    sharer->latest[variable->value.node->serial] = term;
}

static struct term *add_term(struct sharer *sharer, expr value, struct term *left,
                             struct term *right) {
    const struct instruction *instruction = &sharer->listing->instructions.items[sharer->position];
    enum operator_kind kind = value.node->kind;
    size_t own_cost = kind == OPERATOR_NEGATE                           ? 0
                      : kind <= OPERATOR_DIVIDE || kind == OPERATOR_ABS ? 1
                                                                        : FUNCTION_COST;
    struct term *term = NEW(sharer->scratch, struct term);
    *term =
        (struct term){.value = value,
                      .left = left,
                      .right = right,
                      .position = sharer->position,
                      .scope = sharer->thrifty ? sharer->position + 1 : LIST_LAST(&sharer->scopes),
                      .depth = sharer->loops.count,
                      .cost = own_cost + (left ? left->cost : 0) + (right ? right->cost : 0)};
    size_t depth = left ? left->depth : 0;
    depth = right && right->depth > depth ? right->depth : depth;
    if (depth < term->depth && is_total(value.node) && !sharer->thrifty) {
        term->depth = depth;
        term->position = sharer->loops.items[depth].position;
        term->scope = sharer->loops.items[depth].outer_scope;
    } else if (instruction->kind == INSTRUCTION_WHILE || instruction->joined ||
               instruction->skippable) {
        term->scope = 0; /* there is no place for its assignment */
    }
    LIST_APPEND(sharer->scratch, &sharer->terms, term);
    return sharer->latest[value.node->serial] = term;
}

/* NULL for a constant. */
static struct term *find_term(struct sharer *sharer, expr value) {
    const struct node *node = value.node;
    if (!node || node->kind == OPERATOR_PI)
        return NULL;
    if (node->variable)
        return sharer->latest[node->serial];
    struct term *left = find_term(sharer, node->left);
    struct term *right = expr_same(node->left, node->right) ? left : find_term(sharer, node->right);
    struct term *term = sharer->latest[node->serial];
    bool is_at_hand =
        term && term->left == left && term->right == right && sharer->position < term->scope;
    return is_at_hand ? term : add_term(sharer, value, left, right);
}

static void renew_between(struct sharer *sharer, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (sharer->listing->instructions.items[i].kind == INSTRUCTION_ASSIGN)
            renew(sharer, instruction_assigned(&sharer->listing->instructions.items[i]));
}

static void find_in_operands(struct sharer *sharer, struct instruction *instruction) {
    const struct variable *variable = instruction_assigned(instruction);
    size_t known_terms = sharer->terms.count;
    for (size_t i = 0; instruction_operand(instruction, i); i++) {
        struct term *term = find_term(sharer, *instruction_operand(instruction, i));
        if (term && variable && variable->role == VARIABLE_TEMPORARY &&
            sharer->assignments[variable->index] == 1 && !instruction->skippable &&
            sharer->terms.count > known_terms && term == LIST_LAST(&sharer->terms))
            term->holder = instruction;
        use(term, 1, sharer->loops.count);
        LIST_APPEND(sharer->scratch, &sharer->roots, term);
    }
    if (variable)
        renew(sharer, variable);
}

static void find_in_instruction(struct sharer *sharer, struct instruction *instruction) {
    size_t partner = sharer->partners[sharer->position];
    enum instruction_kind kind = instruction->kind;
    if (kind == INSTRUCTION_WHILE)
        LIST_APPEND(sharer->scratch, &sharer->loops,
                    (struct loop){sharer->position, LIST_LAST(&sharer->scopes)});
    if (kind == INSTRUCTION_WHILE || kind == INSTRUCTION_CONTOUR)
        renew_between(sharer, sharer->position, partner);
    if (kind == INSTRUCTION_END_WHILE) {
        sharer->loops.count--;
        renew_between(sharer, partner, sharer->position);
    }
    find_in_operands(sharer, instruction);
    if (sharer->position == LIST_LAST(&sharer->scopes))
        sharer->scopes.count--;
    if (kind == INSTRUCTION_IF || kind == INSTRUCTION_ELSE || kind == INSTRUCTION_WHILE ||
        kind == INSTRUCTION_CONTOUR)
        LIST_APPEND(sharer->scratch, &sharer->scopes, partner);
}

/* Users come after their operands, so going backwards each term knows how often it is written. */
static void choose_terms(struct sharer *sharer) {
    size_t worth = sharer->listing->dialect->family == FAMILY_AT ? 1 : WORTH_A_LINE;
    for (size_t i = sharer->terms.count; i-- > 0;) {
        struct term *term = sharer->terms.items[i];
        size_t saved = (term->uses - 1 + (term->deepest_use > term->depth)) * term->cost;
        term->is_kept = term->uses && term->scope && !expr_is_truth(term->value) &&
                        saved >= (term->holder ? 1 : worth);
        size_t uses = term->is_kept ? 1 : term->uses;
        size_t depth = term->is_kept ? term->depth : term->deepest_use;
        use(term->left, uses, depth);
        use(term->right, uses, depth);
    }
}

static expr written_out(const struct sharer *sharer, const struct term *term) {
    const struct node *node = term->value.node;
    return listing_make(sharer->listing, node->kind, term->left ? term->left->value : node->left,
                        term->right ? term->right->value : node->right);
}

/* Gives each term its final form. Returns the assignments to put before each instruction. */
static instruction_list *settle_terms(struct sharer *sharer) {
    struct listing *listing = sharer->listing;
    instruction_list *before =
        NEW_ARRAY(sharer->scratch, instruction_list, listing->instructions.count);
    for (size_t i = 0; i < sharer->terms.count; i++) {
        struct term *term = sharer->terms.items[i];
        term->value = written_out(sharer, term);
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
        LIST_APPEND(sharer->scratch, &before[term->position], instruction);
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

void share_terms(struct listing *listing, bool thrifty) {
    const struct pool *pool = listing->program->pool;
    struct arena *scratch = arena_create_like(listing->context->arena);
    struct sharer sharer = {.listing = listing,
                            .scratch = scratch,
                            .thrifty = thrifty,
                            .partners = instruction_partners(scratch, &listing->instructions),
                            .latest = NEW_ARRAY(scratch, struct term *, pool->node_count),
                            .assignments = NEW_ARRAY(scratch, size_t, pool->variables.count)};
    LIST_APPEND(scratch, &sharer.scopes, listing->instructions.count);
    for (size_t i = 0; i < pool->variables.count; i++)
        renew(&sharer, pool->variables.items[i]);
    for (size_t i = 0; i < listing->instructions.count; i++)
        if (listing->instructions.items[i].kind == INSTRUCTION_ASSIGN)
            sharer.assignments[instruction_assigned(&listing->instructions.items[i])->index]++;
    for (; sharer.position < listing->instructions.count; sharer.position++)
        find_in_instruction(&sharer, &listing->instructions.items[sharer.position]);
    choose_terms(&sharer);
    struct rewriter rewriter = {
        {.listing = listing, .change = rewrite_instruction, .runs_once = true},
        settle_terms(&sharer),
        sharer.roots.items,
        listing->instructions.items};
    rebuild_run(&rewriter.rebuild);
    arena_destroy(scratch);
}
