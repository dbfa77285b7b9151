/* Removes jumps one at a time. A jump whose label lies in the same branch becomes a loop or a
 * branch around the statements between them, provided that nothing else jumps in there. Any other
 * jump sets a flag, which carries it out of its structure or past the label that is in its way. */
#include <string.h>

#include "translate/translator.h"

#define NONE SIZE_MAX

struct label_use {
    size_t position, first_jump, last_jump; /* first_jump is NONE if there is no jump */
    size_t merged;                          /* the label that stands at the same place; 0 if none */
};

struct shaper {
    struct translator *translator;
    statement_list *list;
    struct arena *scratch; /* of one round */
    struct label_use *labels;
    const size_t *partners;
    size_t *owners; /* by statement: the opener of its branch, or NONE */
};

static const char leaving[] = "leaving";

static size_t number_of(struct label label) {
    return (size_t)label.number.number;
}

static struct label_use *target_of(const struct shaper *shaper, size_t jump) {
    return &shaper->labels[number_of(shaper->list->items[jump].jump.target)];
}

static bool is_kind(const struct shaper *shaper, size_t index, enum statement_kind kind) {
    return index < shaper->list->count && shaper->list->items[index].kind == kind;
}

/* The nearest statement in that direction that is no comment. */
static size_t neighbour(const struct shaper *shaper, size_t index, int direction) {
    do
        index += (size_t)direction;
    while (is_kind(shaper, index, STATEMENT_COMMENT));
    return index;
}

static void erase(struct shaper *shaper, size_t index) {
    shaper->list->items[index].kind = STATEMENT_COMMENT;
}

/* Inserts before `index`. Earlier statements stay where they are, so changes go from the back. */
static void insert(struct shaper *shaper, size_t index, const struct statement *model,
                   struct statement statement) {
    statement_list *list = shaper->list;
    statement.span = model->span;
    statement.origin = model->origin;
    LIST_APPEND(shaper->translator->arena, list, statement);
    memmove(&list->items[index + 1], &list->items[index],
            (list->count - 1 - index) * sizeof statement);
    list->items[index] = statement;
}

static void become(struct statement *statement, enum statement_kind kind, expr condition) {
    statement->kind = kind;
    statement->condition = condition;
}

static void find_labels(struct shaper *shaper) {
    struct statement *items = shaper->list->items;
    shaper->labels =
        NEW_ARRAY(shaper->scratch, struct label_use, shaper->translator->last_label + 1);
    for (size_t i = 0; i < shaper->list->count; i++) {
        if (items[i].kind != STATEMENT_LABEL)
            continue;
        size_t before = neighbour(shaper, i, -1);
        struct label_use *use = &shaper->labels[number_of(items[i].label)];
        *use = (struct label_use){.position = i, .first_jump = NONE};
        if (is_kind(shaper, before, STATEMENT_LABEL)) {
            use->merged = number_of(items[before].label);
            erase(shaper, i);
        }
    }
    for (size_t i = 0; i < shaper->list->count; i++) {
        if (items[i].kind != STATEMENT_JUMP)
            continue;
        if (target_of(shaper, i)->merged)
            items[i].jump.target =
                items[shaper->labels[target_of(shaper, i)->merged].position].label;
        struct label_use *use = target_of(shaper, i);
        if (use->position == neighbour(shaper, i, 1) || expr_is(items[i].jump.condition, 0)) {
            erase(shaper, i);
            continue;
        }
        use->first_jump = use->first_jump == NONE ? i : use->first_jump;
        use->last_jump = i;
    }
}

static void survey(struct shaper *shaper) {
    const struct statement *items = shaper->list->items;
    find_labels(shaper);
    shaper->partners = statement_partners(shaper->scratch, shaper->list);
    shaper->owners = NEW_ARRAY(shaper->scratch, size_t, shaper->list->count);
    for (size_t i = 0, owner = NONE; i < shaper->list->count; i++) {
        if (items[i].kind == STATEMENT_LABEL &&
            shaper->labels[number_of(items[i].label)].first_jump == NONE)
            erase(shaper, i);
        if (owner != NONE && shaper->partners[owner] == i)
            owner = shaper->owners[owner];
        shaper->owners[i] = owner;
        owner = shaper->partners[i] > i ? i : owner;
    }
}

/* The first label between the two statements to which a jump leads from outside; else NONE. */
static size_t entrance(struct shaper *shaper, size_t first, size_t last) {
    shaper->translator->effort += last - first;
    for (size_t i = first + 1; i < last; i++) {
        if (!is_kind(shaper, i, STATEMENT_LABEL))
            continue;
        const struct label_use *use = &shaper->labels[number_of(shaper->list->items[i].label)];
        if (use->first_jump < first || use->last_jump > last)
            return i;
    }
    return NONE;
}

static bool can_enclose(struct shaper *shaper, size_t first, size_t last) {
    return first < last && shaper->owners[first] == shaper->owners[last] &&
           entrance(shaper, first, last) == NONE;
}

static bool is_plain_jump(const struct shaper *shaper, size_t index) {
    return is_kind(shaper, index, STATEMENT_JUMP) && !shaper->list->items[index].skippable &&
           expr_is(shaper->list->items[index].jump.condition, 1);
}

/* Each of the following tries one change to the jump, and returns whether it has made it. */

/* A: IF c GOTO B ... GOTO A, B: */
static bool make_while(struct shaper *shaper, size_t jump) {
    struct statement *items = shaper->list->items;
    size_t top = neighbour(shaper, jump, -1);
    size_t back = neighbour(shaper, target_of(shaper, jump)->position, -1);
    if (!items[jump].jump.condition.node || items[jump].skippable || !is_plain_jump(shaper, back) ||
        target_of(shaper, back)->position != top || !can_enclose(shaper, jump, back))
        return false;
    become(&items[jump], STATEMENT_WHILE, expr_not(items[jump].jump.condition));
    items[back].kind = STATEMENT_END_WHILE;
    return true;
}

/* IF c GOTO A ... A: and also IF c GOTO A ... GOTO B, A: ... B: */
static bool make_branch(struct shaper *shaper, size_t jump) {
    struct statement *items = shaper->list->items;
    const struct label_use *use = target_of(shaper, jump);
    size_t end = use->position;
    if (!can_enclose(shaper, jump, end))
        return false;
    size_t last = neighbour(shaper, end, -1);
    if (is_plain_jump(shaper, last) && last != jump && use->first_jump == use->last_jump &&
        can_enclose(shaper, end, target_of(shaper, last)->position)) {
        end = target_of(shaper, last)->position;
        items[last].kind = STATEMENT_ELSE;
    }
    const struct statement model = items[jump];
    become(&items[jump], STATEMENT_IF, expr_not(model.jump.condition));
    insert(shaper, end, &model, (struct statement){.kind = STATEMENT_END_IF});
    return true;
}

static expr new_flag(const struct shaper *shaper, const char *name) {
    return pool_add_variable(shaper->translator->program->pool, VARIABLE_TEMPORARY, name)->value;
}

static struct statement setting(expr flag, expr value) {
    return (struct statement){.kind = STATEMENT_ASSIGN, .assign = {flag, value}};
}

static expr is_up(expr flag) {
    return expr_equal(flag, expr_number(1));
}

static expr truth_of(expr condition) {
    return expr_and(condition, expr_number(1));
}

/* A jump that a flag has carried out of a structure can go on with that flag, if it is lowered
 * after `first`. Returns the statement that lowers it; else NONE. */
static size_t find_reset(const struct shaper *shaper, size_t first, size_t jump) {
    const struct statement *items = shaper->list->items;
    const struct node *test = items[jump].jump.condition.node;
    if (!test || test->kind != OPERATOR_EQUAL || !expr_is(test->right, 1) ||
        !expr_has_kind(test->left, OPERATOR_VARIABLE) || test->left.node->variable->name != leaving)
        return NONE;
    for (size_t i = jump; i > first; i--)
        if (items[i].kind == STATEMENT_ASSIGN && expr_same(items[i].assign.place, test->left) &&
            expr_is(items[i].assign.value, 0))
            return i;
    return NONE;
}

/* A: ... IF c GOTO A */
static bool make_repeat(struct shaper *shaper, size_t jump) {
    size_t top = target_of(shaper, jump)->position;
    if (!can_enclose(shaper, top, jump))
        return false;
    const struct statement model = shaper->list->items[jump];
    expr condition = model.jump.condition;
    expr flag = find_reset(shaper, top, jump) == NONE ? expr_number(0) : condition.node->left;
    shaper->list->items[jump].kind = STATEMENT_END_WHILE;
    if (condition.node && !flag.node) {
        flag = new_flag(shaper, "again");
        insert(shaper, jump, &model, setting(flag, truth_of(condition)));
    }
    insert(shaper, top + 1, &model,
           (struct statement){.kind = STATEMENT_WHILE,
                              .condition = flag.node ? is_up(flag) : condition});
    if (flag.node) {
        flag.node->variable->name = "again";
        insert(shaper, top + 1, &model, setting(flag, expr_number(1)));
        shaper->list->items[top + 1].comment = flag.node->variable->name;
    }
    return true;
}

static struct label new_label(struct shaper *shaper) {
    return (struct label){NULL, expr_number((double)++shaper->translator->last_label)};
}

static struct statement jumping(expr condition, struct label target) {
    return (struct statement){.kind = STATEMENT_JUMP,
                              .jump = {condition, target, SEARCH_BOTH_WAYS}};
}

static struct statement labelled(struct label label) {
    return (struct statement){.kind = STATEMENT_LABEL, .label = label};
}

/* Makes the jump raise a flag and go to `end`. */
static void raise_and_jump(struct shaper *shaper, size_t jump, expr flag, struct label end) {
    const struct statement model = shaper->list->items[jump];
    struct label past = new_label(shaper);
    shaper->list->items[jump].jump = jumping(expr_not(model.jump.condition), past).jump;
    insert(shaper, jump + 1, &model, labelled(past));
    insert(shaper, jump + 1, &model, jumping(expr_number(1), end));
    insert(shaper, jump + 1, &model, setting(flag, expr_number(1)));
}

/* The IF of an ELSE; any other head of a branch opens its structure itself. */
static size_t opener_of(const struct shaper *shaper, size_t head) {
    size_t opener = head;
    while (is_kind(shaper, head, STATEMENT_ELSE) && shaper->partners[opener] != head)
        opener--;
    return opener;
}

/* The jump is made after its structure instead, if the flag is up. */
static bool lift(struct shaper *shaper, size_t jump) {
    struct statement *items = shaper->list->items;
    size_t head = shaper->owners[jump];
    size_t label = target_of(shaper, jump)->position;
    if (head == NONE || items[head].kind > STATEMENT_WHILE ||
        (label > head && label < shaper->partners[head]))
        return false;
    size_t end = shaper->partners[head];
    size_t tail = items[end].kind == STATEMENT_ELSE ? shaper->partners[end] : end;
    head = opener_of(shaper, head);
    const struct statement model = items[jump];
    size_t reset = find_reset(shaper, head, jump);
    expr flag = reset == NONE ? new_flag(shaper, leaving) : items[reset].assign.place;
    if (reset != NONE)
        erase(shaper, reset);
    struct label end_of_branch = new_label(shaper);
    if (items[head].kind == STATEMENT_WHILE)
        items[head].condition = expr_and(items[head].condition, expr_equal(flag, expr_number(0)));
    insert(shaper, tail + 1, &model, jumping(is_up(flag), model.jump.target));
    insert(shaper, end, &model, labelled(end_of_branch));
    if (reset == NONE)
        raise_and_jump(shaper, jump, flag, end_of_branch);
    else
        shaper->list->items[jump].jump.target = end_of_branch;
    insert(shaper, head, &model, setting(flag, expr_number(0)));
    return true;
}

/* A forward jump stops at the label that is in its way, and goes on from there if the flag is up.
 */
static bool relay(struct shaper *shaper, size_t jump) {
    size_t label = target_of(shaper, jump)->position;
    size_t stop = label > jump && shaper->owners[jump] == shaper->owners[label]
                      ? entrance(shaper, jump, label)
                      : NONE;
    if (stop == NONE || shaper->owners[stop] != shaper->owners[jump])
        return false;
    const struct statement model = shaper->list->items[jump];
    size_t start = shaper->owners[jump] + 1; /* of the branch; NONE + 1 is 0 */
    expr flag = new_flag(shaper, "skipping");
    shaper->list->items[jump].jump = jumping(is_up(flag), shaper->list->items[stop].label).jump;
    insert(shaper, label + 1, &model, setting(flag, expr_number(0)));
    insert(shaper, stop + 1, &model, jumping(is_up(flag), model.jump.target));
    insert(shaper, jump, &model, setting(flag, truth_of(model.jump.condition)));
    insert(shaper, start, &model, setting(flag, expr_number(0)));
    return true;
}

/* False if no jump can be changed. */
static bool change_one(struct shaper *shaper) {
    static bool (*const changes[])(struct shaper *, size_t) = {make_while, make_branch, make_repeat,
                                                               lift, relay};
    const struct dialect_flow *flow = &shaper->translator->target->flow;
    /* A control with jumps keeps them, but for those that plainly are one of its loops. */
    size_t count = flow->jumps == JUMP_NONE ? COUNT_OF(changes) : flow->loops == LOOP_NONE ? 0 : 1;
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < shaper->list->count; i++)
            if (is_kind(shaper, i, STATEMENT_JUMP) && !shaper->list->items[i].skippable &&
                changes[k](shaper, i))
                return true;
    return false;
}

bool recover_structure(struct translator *translator) {
    statement_list *list = &translator->list;
    struct shaper shaper = {.translator = translator, .list = list};
    for (bool changed = true;
         changed &&
         translator_may_go_on(translator, NOWHERE, list->count + translator->last_label);) {
        shaper.scratch = arena_create_like(translator->arena);
        survey(&shaper);
        changed = change_one(&shaper);
        arena_destroy(shaper.scratch);
    }
    size_t count = 0;
    for (size_t i = 0; i < list->count && !translator->failed; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_JUMP && translator->target->flow.jumps == JUMP_NONE)
            return diagnose_error(translator->context, statement->span,
                                  "%s has no jumps, and no loop or branch does what this one does; "
                                  "jump only within a loop or branch, or out of it",
                                  translator->target->name);
        if (statement->kind != STATEMENT_COMMENT || statement->comment)
            list->items[count++] = *statement;
    }
    list->count = count;
    return !translator->failed;
}
