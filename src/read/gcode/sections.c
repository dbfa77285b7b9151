/* M97 and REPEAT run some of a routine's own blocks. Those are copied into a routine, so that the
 * IR needs one kind of call only. Blocks that nothing else can reach are moved instead. */
#include <string.h>

#include "read/gcode/reader.h"

#define NOT_FOUND SIZE_MAX

struct stretch {
    size_t first, end;
};

struct copier {
    struct nc_reader *reader;
    const struct section *section;
    const statement_list *list;
    size_t *work; /* statements searched so far, which a limit bounds */
};

static bool is_label(const struct copier *copier, size_t index, struct label label) {
    const struct statement *statement = &copier->list->items[index];
    ++*copier->work;
    return statement->kind == STATEMENT_LABEL && labels_match(statement->label, label);
}

static size_t find_label(const struct copier *copier, struct label label, size_t from) {
    for (size_t i = from; i < copier->list->count; i++)
        if (is_label(copier, i, label))
            return i;
    return NOT_FOUND;
}

static size_t after_line(const statement_list *list, size_t index) {
    uint32_t origin = list->items[index].origin;
    while (index < list->count && list->items[index].origin == origin)
        index++;
    return index;
}

static int change_of_depth(const struct statement *statement) {
    return (statement->kind == STATEMENT_IF || statement->kind == STATEMENT_WHILE) -
           (statement->kind == STATEMENT_END_IF || statement->kind == STATEMENT_END_WHILE);
}

/* Up to the first return that no branch avoids and no jump passes. */
static size_t end_at_return(const struct copier *copier, size_t first) {
    const statement_list *list = copier->list;
    size_t reach = first;
    int depth = 0;
    for (size_t i = first; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        depth += change_of_depth(statement);
        if (statement->kind == STATEMENT_JUMP &&
            *copier->work <= copier->reader->context->limits[LIMIT_STATEMENTS]) {
            size_t target = find_label(copier, statement->jump.target, i);
            reach = target != NOT_FOUND && target > reach ? target : reach;
        }
        if (depth == 0 && i >= reach && nc_always_ends(copier->reader, statement))
            return i + 1;
    }
    return list->count;
}

/* Up to ENDLABEL if that comes first, else up to the REPEAT itself. */
static size_t end_at_repeat(const struct copier *copier, size_t first) {
    const statement_list *list = copier->list;
    for (size_t i = first + 1; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_LABEL && statement->label.name &&
            strcmp(statement->label.name, "ENDLABEL") == 0)
            return after_line(list, i);
        if (statement->span.line == copier->section->span.line)
            return i;
    }
    return NOT_FOUND;
}

/* REPEAT takes the nearest label before it, if there is one. */
static size_t find_start(const struct copier *copier) {
    const struct section *section = copier->section;
    if (section->kind == SECTION_TO_RETURN)
        return find_label(copier, section->first, 0);
    for (size_t i = section->called_at; i-- > 0;)
        if (is_label(copier, i, section->first))
            return i;
    return find_label(copier, section->first, section->called_at);
}

static size_t find_end(const struct copier *copier, size_t first) {
    if (copier->section->kind == SECTION_TO_RETURN)
        return end_at_return(copier, first);
    if (copier->section->kind == SECTION_TO_HERE)
        return end_at_repeat(copier, first);
    size_t last = find_label(copier, copier->section->last, first);
    return last == NOT_FOUND ? NOT_FOUND : after_line(copier->list, last);
}

static bool is_well_nested(const statement_list *list, struct stretch extent) {
    int depth = 0;
    for (size_t i = extent.first; i < extent.end && depth >= 0; i++) {
        if (depth == 0 && list->items[i].kind == STATEMENT_ELSE)
            return false;
        depth += change_of_depth(&list->items[i]);
    }
    return depth == 0;
}

static bool locate(const struct copier *copier, struct stretch *extent) {
    struct context *context = copier->reader->context;
    struct span span = copier->section->span;
    extent->first = find_start(copier);
    extent->end = extent->first == NOT_FOUND ? NOT_FOUND : find_end(copier, extent->first);
    if (extent->end == NOT_FOUND)
        return diagnose_error(
            context, span, "the blocks to run here are not found; check their labels or numbers");
    if (!is_well_nested(copier->list, *extent))
        return diagnose_error(
            context, span,
            "the blocks to run here hold only part of a loop or a branch; take in "
            "all of it");
    copier->reader->statement_count += extent->end - extent->first;
    return within_limit(context, span, LIMIT_STATEMENTS, *copier->work) &&
           within_limit(context, span, LIMIT_PROGRAM, copier->reader->statement_count);
}

static void count_jumps(struct nc_reader *reader, const statement_list *list, bool add) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].kind == STATEMENT_JUMP) {
            struct symbol *label =
                nc_label_symbol(reader, SYMBOL_LABEL, list->items[i].jump.target);
            label->uses = add ? label->uses + 1 : label->uses - 1;
        }
    }
}

/* Whether no block runs on into the section, and no jump from outside enters it. */
static bool is_only_called(struct nc_reader *reader, const struct section *section, size_t first) {
    const struct statement *before = section->within->statements.items + first;
    for (; first && before[-1].kind == STATEMENT_COMMENT; first--)
        before--;
    if (section->kind != SECTION_TO_RETURN || !first || !nc_always_ends(reader, &before[-1]))
        return false;
    const statement_list *copy = &section->copy->statements;
    count_jumps(reader, copy, false);
    bool entered = false;
    for (size_t i = 0; i < copy->count; i++)
        entered |=
            copy->items[i].kind == STATEMENT_LABEL && nc_is_target(reader, copy->items[i].label);
    count_jumps(reader, copy, true);
    return !entered;
}

void nc_copy_sections(struct nc_reader *reader) {
    size_t count = reader->sections.count;
    struct stretch *moved = NEW_ARRAY(reader->arena, struct stretch, count);
    size_t work = 0;
    for (size_t i = 0; i < count; i++) {
        const struct section *section = &reader->sections.items[i];
        const struct copier copier = {reader, section, &section->within->statements, &work};
        struct stretch extent;
        if (!locate(&copier, &extent))
            return;
        section->copy->serial_of_labels = section->within->serial;
        for (size_t index = extent.first; index < extent.end; index++)
            LIST_APPEND(reader->arena, &section->copy->statements, copier.list->items[index]);
        if (is_only_called(reader, section, extent.first))
            moved[i] = extent;
    }
    /* What is left is a comment with no text, which the linker drops. */
    for (size_t i = 0; i < count; i++)
        for (size_t index = moved[i].first; index < moved[i].end; index++)
            reader->sections.items[i].within->statements.items[index] = (struct statement){0};
}
