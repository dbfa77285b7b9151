/* Jumps, branches and loops. Every kind of loop becomes a WHILE, or a label and a jump back. */
#include "read/gcode/reader.h"

/* Nothing is placed for a label that nothing has needed. */
static void place_label(struct nc_reader *reader, const char *name, struct span span) {
    if (name && !reader->sink)
        nc_emit(reader, (struct statement){.kind = STATEMENT_LABEL, .label = nc_named(name)}, span);
}

void nc_jump(struct nc_reader *reader, expr condition, enum jump_search search, struct label target,
             struct span span) {
    nc_emit(reader, (struct statement){.kind = STATEMENT_JUMP, .jump = {condition, target, search}},
            span);
}

/* In lower case, which no label of the program is. */
struct label nc_own_label(struct nc_reader *reader, const char **label) {
    if (!*label)
        *label = arena_format(reader->arena, "loop%zu", ++reader->label_count);
    return nc_named(*label);
}

struct opening *nc_open_structure(struct nc_reader *reader, enum opening_kind kind,
                                  struct span span) {
    LIST_APPEND(reader->arena, &reader->openings, (struct opening){.kind = kind, .span = span});
    reader->stopped |= !within_limit(reader->context, span, LIMIT_NESTING, reader->openings.count);
    return &LIST_LAST(&reader->openings);
}

static void report_unclosed(struct nc_reader *reader, const struct opening *opening) {
    bool has_do = family_has(reader->family->loops, LOOP_DO_END);
    bool has_o_words = family_has(reader->family->loops, LOOP_O_WORD);
    const char *const closers[] = {[OPENING_IF] = "ENDIF",
                                   [OPENING_WHILE] = has_do ? "ENDW" : "ENDWHILE",
                                   [OPENING_DO] = "END",
                                   [OPENING_FOR] = "ENDFOR",
                                   [OPENING_LOOP] = "ENDLOOP",
                                   [OPENING_REPEAT] = has_o_words ? "WHILE" : "UNTIL",
                                   [OPENING_COUNTED] = "ENDREPEAT",
                                   [OPENING_SUB] = "ENDSUB"};
    if (!reader->lost_structure)
        diagnose_error(reader->context, opening->span, "this is never closed; add its %s",
                       closers[opening->kind]);
}

void nc_report_unclosed(struct nc_reader *reader) {
    for (size_t i = 0; i < reader->openings.count; i++)
        report_unclosed(reader, &reader->openings.items[i]);
    reader->openings.count = 0;
}

struct opening *nc_innermost(struct nc_reader *reader, enum opening_kind kind, struct span span) {
    size_t depth = reader->openings.count;
    while (depth && reader->openings.items[depth - 1].kind != kind)
        depth--;
    if (!depth) {
        if (!reader->lost_structure)
            diagnose_error(reader->context, span,
                           "nothing is open that this belongs to; remove it, or add the line that "
                           "opens it");
        return NULL;
    }
    for (; reader->openings.count > depth; reader->openings.count--)
        report_unclosed(reader, &LIST_LAST(&reader->openings));
    return &LIST_LAST(&reader->openings);
}

void nc_open_if(struct nc_reader *reader, expr condition, struct span span) {
    nc_open_structure(reader, OPENING_IF, span);
    nc_emit(reader, (struct statement){.kind = STATEMENT_IF, .condition = condition}, span);
}

void nc_else(struct nc_reader *reader, struct span span) {
    struct opening *branch = nc_innermost(reader, OPENING_IF, span);
    if (!branch)
        return;
    if (branch->has_else)
        diagnose_error(reader->context, span, "the IF of line %lu has an ELSE already; remove one",
                       (unsigned long)branch->span.line);
    branch->has_else = true;
    nc_emit(reader, (struct statement){.kind = STATEMENT_ELSE}, span);
}

void nc_open_loop(struct nc_reader *reader, enum opening_kind kind, expr condition,
                  struct span span) {
    nc_open_structure(reader, kind, span);
    nc_emit(reader, (struct statement){.kind = STATEMENT_WHILE, .condition = condition}, span);
}

void nc_close_structure(struct nc_reader *reader, enum opening_kind kind, struct span span) {
    nc_flush(reader);
    const struct opening *opening = nc_innermost(reader, kind, span);
    if (!opening)
        return;
    reader->openings.count--;
    place_label(reader, opening->next_turn, span);
    if (kind == OPENING_FOR)
        nc_emit_assignment(reader, opening->counter,
                           nc_make(reader, OPERATOR_ADD, opening->counter, expr_number(1)), span);
    for (size_t i = 0; i <= opening->else_ifs; i++)
        nc_emit(
            reader,
            (struct statement){.kind = kind == OPENING_IF ? STATEMENT_END_IF : STATEMENT_END_WHILE},
            span);
    place_label(reader, opening->exit, span);
}

void nc_open_do(struct nc_reader *reader, expr condition, expr number, struct span span) {
    nc_open_loop(reader, OPENING_DO, condition, span);
    LIST_LAST(&reader->openings).mark = nc_numbered(number);
}

void nc_close_do(struct nc_reader *reader, expr number, struct span span) {
    const struct opening *loop = nc_innermost(reader, OPENING_DO, span);
    if (!loop)
        return;
    if (!expr_same(loop->mark.number, number) && !reader->lost_structure)
        diagnose_error(reader->context, span,
                       "the loop that is open here is DO%.0f, from line %lu; end that one first",
                       loop->mark.number.number, (unsigned long)loop->span.line);
    nc_close_structure(reader, OPENING_DO, span);
}

void nc_open_for(struct nc_reader *reader, struct term counter, struct term from, struct term to,
                 struct span span) {
    nc_assign(reader, counter, from, span);
    nc_open_loop(reader, OPENING_FOR,
                 nc_apply(reader, nc_operator_of(OPERATOR_LESS_EQUAL), counter, to, span).value,
                 span);
    LIST_LAST(&reader->openings).counter = counter.value;
}

void nc_open_repeat(struct nc_reader *reader, struct span span) {
    struct opening *loop = nc_open_structure(reader, OPENING_REPEAT, span);
    place_label(reader, nc_own_label(reader, &loop->top).name, span);
}

void nc_close_repeat(struct nc_reader *reader, expr condition, struct span span) {
    const struct opening *loop = nc_innermost(reader, OPENING_REPEAT, span);
    if (!loop)
        return;
    reader->openings.count--;
    place_label(reader, loop->next_turn, span);
    nc_jump(reader, condition, SEARCH_BACKWARD, nc_named(loop->top), span);
    place_label(reader, loop->exit, span);
}
