/* Readies a macro for patching. A computed coordinate is only ever added to, so it becomes a
 * variable that quotes its text, and the author's expression is never taken apart. */
#include <stdlib.h>

#include "base/characters.h"
#include "patch/macro.h"

static bool is_own(const struct macro *macro, const struct statement *statement) {
    return statement->span.source == macro->source;
}

static void index_lines(struct macro *macro) {
    LIST(const char *) lines = {0};
    const char *end = macro->source->text + macro->source->length;
    for (const char *text = macro->source->text; text < end; text = end_of_line(text, end) + 1)
        LIST_APPEND(macro->context->arena, &lines, text);
    macro->lines = lines.items;
}

static expr quote(struct macro *macro, const struct statement *statement, const struct word *word) {
    const char *line = macro->lines[statement->span.line - 1];
    const char *end = end_of_line(line, macro->source->text + macro->source->length);
    struct text_line *words = &macro->patcher->piece;
    const char *text = "";
    size_t length = 0;
    if (line_read(words, macro->patcher->family, (struct raw_text){line, end}))
        for (size_t i = 0; i < words->count; i++)
            if (words->words[i].start == line + word->offset)
                length = (size_t)(words->words[i].value_end - (text = words->words[i].value));
    for (size_t i = macro->quotations.count; i-- > 0;) {
        const struct quotation *known = &macro->quotations.items[i];
        if (expr_same(known->written, word->value) && strlen(known->variable->name) == length &&
            memcmp(known->variable->name, text, length) == 0)
            return known->variable->value;
    }
    struct variable *variable = pool_add_variable(
        macro->pool, VARIABLE_TEMPORARY, arena_copy_text(macro->context->arena, text, length));
    LIST_APPEND(macro->context->arena, &macro->quotations,
                (struct quotation){word->value, variable});
    return variable->value;
}

/* A tool, a speed or a dwell is no concern of the passes, and any number will do for it. */
static const struct block *quote_block(struct macro *macro, const struct statement *statement) {
    const struct block *written = statement->block;
    struct word *words = NULL;
    for (size_t i = 0; i < written->count; i++) {
        const struct word *word = &written->words[i];
        if (!word->value.node || word->letter == 'G')
            continue;
        if (!words)
            words = memcpy(NEW_ARRAY(macro->context->arena, struct word, written->count),
                           written->words, written->count * sizeof *words);
        if (word->letter && strchr("DHMPQST", word->letter))
            words[i].value = expr_number(1);
        else if (is_own(macro, statement))
            words[i].value = quote(macro, statement, word);
    }
    if (!words)
        return written;
    struct block *block = NEW(macro->context->arena, struct block);
    *block = (struct block){.words = words, .count = written->count};
    return block;
}

/* A system variable, or one that is chosen by its number, may change at any time. */
static bool may_change(expr written, const struct variable *assigned) {
    const struct node *node = written.node;
    if (!node)
        return false;
    if (node->variable)
        return node->variable == assigned || node->variable->role == VARIABLE_SYSTEM;
    return node->kind == OPERATOR_INDIRECT || node->kind == OPERATOR_ELEMENT ||
           may_change(node->left, assigned) || may_change(node->right, assigned);
}

bool macro_is_spoilt(const struct macro *macro, expr value, expr place) {
    const struct node *node = value.node;
    if (!node)
        return false;
    if (!node->variable)
        return macro_is_spoilt(macro, node->left, place) ||
               macro_is_spoilt(macro, node->right, place);
    /* The quotations follow the holders in the pool. */
    size_t first = macro->holders[AXIS_Z]->index + 1;
    if (node->variable->index < first)
        return node->variable->role != VARIABLE_TEMPORARY;
    return (place.node && !place.node->variable) ||
           may_change(macro->quotations.items[node->variable->index - first].written,
                      place.node ? place.node->variable : NULL);
}

static bool names_axis(const struct block *block) {
    for (size_t i = 0; i < block->count; i++)
        if (block->words[i].letter >= 'X' && block->words[i].letter <= 'Z')
            return true;
    return false;
}

/* A modal call becomes a call after each block that names an axis. */
static void spell_out_modal_calls(struct macro *macro) {
    const statement_list written = macro->list;
    const struct statement *modal = NULL;
    size_t first = 0;
    while (first < written.count && (written.items[first].kind != STATEMENT_CALL ||
                                     written.items[first].call.timing == TIMING_AT_ONCE))
        first++;
    if (first == written.count)
        return;
    macro->list = (statement_list){0};
    for (const struct statement *each = written.items; each < written.items + written.count;
         each++) {
        if (each->kind == STATEMENT_CALL && each->call.timing != TIMING_AT_ONCE) {
            modal = each->call.timing == TIMING_CANCEL ? NULL : each;
            continue;
        }
        modal = each->kind == STATEMENT_ROUTINE ? NULL : modal;
        LIST_APPEND(macro->context->arena, &macro->list, *each);
        if (modal && each->kind == STATEMENT_BLOCK && names_axis(each->block)) {
            LIST_APPEND(macro->context->arena, &macro->list, *modal);
            LIST_LAST(&macro->list).span = each->span;
        }
    }
}

struct text_place {
    uint64_t key;
    size_t index;
};

static int compare_places(const void *first, const void *second) {
    const struct text_place *one = first;
    const struct text_place *other = second;
    if (one->key != other->key)
        return one->key < other->key ? -1 : 1;
    return one->index < other->index ? -1 : one->index > other->index;
}

/* The statements of other files come last. */
static void find_order(struct macro *macro) {
    const statement_list *list = &macro->list;
    struct arena *scratch = arena_create_like(macro->context->arena);
    struct text_place *places = NEW_ARRAY(scratch, struct text_place, list->count);
    for (size_t i = 0; i < list->count; i++)
        places[i] = (struct text_place){
            is_own(macro, &list->items[i]) ? list->items[i].span.line : UINT64_MAX, i};
    qsort(places, list->count, sizeof *places, compare_places);
    macro->order = NEW_ARRAY(macro->context->arena, size_t, list->count);
    for (size_t i = 0; i < list->count; i++)
        macro->order[i] = places[i].index;
    arena_destroy(scratch);
}

/* The reader copies a section that is called or repeated, so one block of text may be two steps. */
static void relate_line(struct macro *macro, const size_t *first, const size_t *end) {
    const struct statement *items = macro->list.items;
    for (const size_t *one = first; one < end; one++) {
        struct macro_step *step = &macro->steps[*one];
        for (const size_t *other = first; other < end && items[*one].kind == STATEMENT_BLOCK;
             other++) {
            enum statement_kind kind = items[*other].kind;
            step->shares_line |=
                kind == STATEMENT_JUMP || kind == STATEMENT_CALL || kind == STATEMENT_RETURN;
            if (other < one && kind == STATEMENT_BLOCK &&
                items[*other].span.offset == items[*one].span.offset) {
                step->twin = macro->steps[*other].twin;
                step->has_twin = macro->steps[*other].has_twin = true;
            }
        }
    }
}

static bool names_contour(const struct macro *macro, const struct block *block) {
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        const struct code *code =
            word->letter == 'G' ? dialect_code(macro->patcher->variant, 'G', word->value.number)
            : word->name        ? dialect_keyword(macro->patcher->variant, word->name)
                                : NULL;
        if (code && meaning_takes_contour(code->meaning))
            return true;
    }
    return false;
}

/* A contour runs from label to label, or is a subprogram. In a program with such cycles, all blocks
 * of that kind are taken to belong to one. */
static void find_contours(struct macro *macro) {
    const statement_list *list = &macro->list;
    bool has_cycle = false;
    for (size_t i = 0; i < list->count; i++)
        has_cycle |=
            list->items[i].kind == STATEMENT_BLOCK && names_contour(macro, list->items[i].block);
    size_t last_label = SIZE_MAX;
    bool in_routine = false;
    for (size_t i = 0; i < list->count && has_cycle; i++) {
        in_routine |= list->items[i].kind == STATEMENT_ROUTINE;
        macro->steps[i].is_contour |= in_routine;
        if (list->items[i].kind == STATEMENT_BLOCK && names_contour(macro, list->items[i].block))
            last_label = SIZE_MAX;
        if (list->items[i].kind != STATEMENT_LABEL)
            continue;
        for (size_t k = last_label < i ? last_label : i; k <= i + 1 && k < list->count; k++)
            macro->steps[k].is_contour = true;
        last_label = i;
    }
}

bool macro_prepare(struct macro *macro) {
    const statement_list *list = &macro->list;
    index_lines(macro);
    spell_out_modal_calls(macro);
    macro->steps = NEW_ARRAY(macro->context->arena, struct macro_step, list->count);
    if (!flow_trace(macro->context, list, &macro->flow))
        return false;
    for (size_t i = 0; i < list->count; i++) {
        macro->steps[i].twin = i;
        if (list->items[i].kind == STATEMENT_BLOCK)
            macro->steps[i].block = quote_block(macro, &list->items[i]);
        for (size_t way = macro->flow.first[i]; way < macro->flow.first[i + 1]; way++)
            macro->steps[macro->flow.targets.items[way]].is_meeting |=
                macro->flow.targets.items[way] != i + 1;
    }
    find_order(macro);
    for (size_t first = 0, end = 1; first < list->count; first = end++) {
        const struct statement *statement = &list->items[macro->order[first]];
        while (end < list->count && is_own(macro, &list->items[macro->order[end]]) &&
               list->items[macro->order[end]].span.line == statement->span.line)
            end++;
        relate_line(macro, macro->order + first, macro->order + end);
    }
    find_contours(macro);
    return true;
}
