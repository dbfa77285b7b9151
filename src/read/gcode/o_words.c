/* LinuxCNC's flow, in which each statement starts with an o-word that ties it to its structure. */
#include "read/gcode/reader.h"

enum { MOST_ARGUMENTS = 30 };

static bool check_values(struct nc_reader *reader, enum o_keyword keyword, size_t count,
                         struct span span) {
    bool needs_one =
        keyword == O_IF || keyword == O_ELSE_IF || keyword == O_WHILE || keyword == O_REPEAT;
    size_t most = keyword == O_CALL                                          ? MOST_ARGUMENTS
                  : needs_one || keyword == O_RETURN || keyword == O_END_SUB ? 1
                                                                             : 0;
    if (needs_one && !count)
        return diagnose_error(reader->context, span,
                              "a value is missing; add it in square brackets");
    return count <= most || diagnose_error(reader->context, span,
                                           "this takes at most %zu values; remove the rest", most);
}

static struct opening *own_structure(struct nc_reader *reader, struct label mark,
                                     enum opening_kind kind, struct span span) {
    struct opening *opening = nc_innermost(reader, kind, span);
    if (opening && !labels_match(opening->mark, mark) && !reader->lost_structure)
        diagnose_error(reader->context, span,
                       "this o-word differs from that of line %lu, which is open here; make them "
                       "the same",
                       (unsigned long)opening->span.line);
    return opening;
}

static void call(struct nc_reader *reader, struct label routine, struct term_row values,
                 struct span span) {
    struct assignment *arguments = NEW_ARRAY(reader->arena, struct assignment, values.count);
    for (size_t i = 0; i < values.count; i++)
        arguments[i] = (struct assignment){nc_numbered_variable(reader, (long)i + 1, span)->value,
                                           values.items[i].value};
    nc_emit(reader,
            (struct statement){.kind = STATEMENT_CALL,
                               .call = {.routine = routine,
                                        .repeats = expr_number(1),
                                        .own_locals = true,
                                        .arguments = arguments,
                                        .argument_count = values.count}},
            span);
}

static void begin_subroutine(struct nc_reader *reader, struct label mark, struct span span) {
    nc_report_unclosed(reader);
    reader->routine = nc_add_routine(reader, mark, span);
    nc_open_structure(reader, OPENING_SUB, span)->mark = mark;
}

static void leave_subroutine(struct nc_reader *reader, struct label mark, bool ends,
                             const struct term *value, struct span span) {
    nc_emit_assignment(reader, nc_result(reader, RESULT_VALUE),
                       value ? value->value : expr_number(0), span);
    nc_emit_assignment(reader, nc_result(reader, RESULT_RETURNED), expr_number(value != NULL),
                       span);
    if (!ends) {
        nc_emit(reader, (struct statement){.kind = STATEMENT_RETURN}, span);
    } else if (own_structure(reader, mark, OPENING_SUB, span)) {
        reader->openings.count--;
        reader->line.ends_subroutine = true;
    }
}

static void else_if(struct nc_reader *reader, struct label mark, expr condition, struct span span) {
    struct opening *branch = own_structure(reader, mark, OPENING_IF, span);
    if (!branch)
        return;
    nc_else(reader, span);
    nc_emit(reader, (struct statement){.kind = STATEMENT_IF, .condition = condition}, span);
    branch->has_else = false;
    branch->else_ifs++;
}

/* The count is rounded, and the counter is local, so that the routine may call itself. */
static void open_counted(struct nc_reader *reader, expr count, struct span span) {
    expr left = pool_add_variable(reader->pool, VARIABLE_LOCAL, "turns_left")->value;
    nc_emit_assignment(reader, left, count, span);
    nc_open_loop(reader, OPENING_COUNTED,
                 nc_make(reader, OPERATOR_GREATER_EQUAL, left, expr_number(0.5)), span);
    nc_emit_assignment(reader, left, nc_make(reader, OPERATOR_SUBTRACT, left, expr_number(1)),
                       span);
}

static void leave_turn(struct nc_reader *reader, struct label mark, bool breaks, struct span span) {
    for (size_t depth = reader->openings.count; depth--;) {
        struct opening *loop = &reader->openings.items[depth];
        if (labels_match(loop->mark, mark) && loop->kind != OPENING_IF &&
            loop->kind != OPENING_SUB) {
            struct label target = nc_own_label(reader, breaks ? &loop->exit : &loop->next_turn);
            nc_jump(reader, expr_number(1), SEARCH_FORWARD, target, span);
            return;
        }
    }
    diagnose_error(reader->context, span, "no loop with this o-word is open; use that of the loop");
}

static bool closes_do(const struct nc_reader *reader, struct label mark) {
    return reader->openings.count && LIST_LAST(&reader->openings).kind == OPENING_REPEAT &&
           labels_match(LIST_LAST(&reader->openings).mark, mark);
}

static void close_own(struct nc_reader *reader, struct label mark, enum opening_kind kind,
                      struct span span) {
    if (own_structure(reader, mark, kind, span))
        nc_close_structure(reader, kind, span);
}

void nc_o_word(struct nc_reader *reader, struct label mark, enum o_keyword keyword, size_t first,
               struct span span) {
    struct term_row values = nc_pop(reader, first);
    bool is_sound = check_values(reader, keyword, values.count, span);
    expr value = is_sound && values.count ? values.items[0].value : expr_number(0);
    size_t depth = reader->openings.count;
    switch (keyword) {
    case O_SUB: begin_subroutine(reader, mark, span); break;
    case O_END_SUB:
    case O_RETURN: leave_subroutine(reader, mark, keyword == O_END_SUB, values.items, span); break;
    case O_CALL: call(reader, mark, values, span); break;
    case O_IF: nc_open_if(reader, value, span); break;
    case O_ELSE_IF: else_if(reader, mark, value, span); break;
    case O_ELSE:
        if (own_structure(reader, mark, OPENING_IF, span))
            nc_else(reader, span);
        break;
    case O_END_IF: close_own(reader, mark, OPENING_IF, span); break;
    case O_DO: nc_open_repeat(reader, span); break;
    case O_WHILE:
        if (closes_do(reader, mark))
            nc_close_repeat(reader, value, span);
        else
            nc_open_loop(reader, OPENING_WHILE, value, span);
        break;
    case O_END_WHILE: close_own(reader, mark, OPENING_WHILE, span); break;
    case O_REPEAT: open_counted(reader, value, span); break;
    case O_END_REPEAT: close_own(reader, mark, OPENING_COUNTED, span); break;
    case O_BREAK:
    case O_CONTINUE: leave_turn(reader, mark, keyword == O_BREAK, span); break;
    }
    if (reader->openings.count > depth)
        LIST_LAST(&reader->openings).mark = mark;
}
