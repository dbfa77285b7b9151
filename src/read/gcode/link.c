/* Joins the routines into one program: drops the block numbers that nothing refers to, and ties
 * the arguments of each call to the parameters of its procedure. */
#include "base/path.h"
#include "read/gcode/reader.h"

static void use_label(struct nc_reader *reader, struct label label) {
    nc_label_symbol(reader, SYMBOL_LABEL, label)->uses++;
    if (!label.name)
        LIST_APPEND(reader->arena, &reader->targets, label.number.number);
    reader->computes_labels |= !label.name && label.number.node;
}

static void use_contour_labels(struct nc_reader *reader, const struct block *block) {
    bool has_contour = false;
    for (size_t i = 0; i < block->count; i++)
        has_contour |= meaning_takes_contour(nc_meaning(reader, &block->words[i]));
    for (size_t i = 0; i < block->count && has_contour; i++)
        if (block->words[i].letter == 'P' || block->words[i].letter == 'Q')
            use_label(reader, nc_numbered(block->words[i].value));
}

static void count_uses(struct nc_reader *reader, const statement_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_JUMP ||
            (statement->kind == STATEMENT_RETURN && expr_is(statement->jump.condition, 1)))
            use_label(reader, statement->jump.target);
        else if (statement->kind == STATEMENT_BLOCK)
            use_contour_labels(reader, statement->block);
    }
}

bool nc_is_target(struct nc_reader *reader, struct label label) {
    if (label.name || reader->computes_labels)
        return true;
    return label.number.number <= INT32_MAX &&
           nc_label_symbol(reader, SYMBOL_LABEL, label)->uses > 0;
}

static void append(struct nc_reader *reader, struct statement statement) {
    statement_list *list = &reader->program->statements;
    if (!reader->stopped &&
        within_limit(reader->context, statement.span, LIMIT_PROGRAM, list->count))
        LIST_APPEND(reader->arena, list, statement);
    else
        reader->stopped = true;
}

typedef LIST(struct assignment) assignment_list;

/* An array is passed element by element. */
static void bind_argument(struct nc_reader *reader, const struct formal *formal, expr value,
                          assignment_list *arguments, assignment_list *results, struct span span) {
    const struct variable *parameter = formal->variable;
    const struct variable *given = value.node ? value.node->variable : NULL;
    if (parameter->length != (given ? given->length : 0)) {
        diagnose_error(
            reader->context, span,
            "the argument for %s differs from it in size; pass one that is declared alike",
            parameter->name);
        return;
    }
    struct variable *const *variables = reader->pool->variables.items;
    bool is_array = given && given->length;
    for (size_t i = is_array ? 1 : 0; i <= parameter->length; i++) {
        expr inner = variables[parameter->index + i]->value;
        expr outer = is_array ? variables[given->index + i]->value : value;
        LIST_APPEND(reader->arena, arguments, (struct assignment){inner, outer});
        if (formal->by_reference && (given || expr_has_kind(value, OPERATOR_ELEMENT) ||
                                     expr_has_kind(value, OPERATOR_INDIRECT)))
            LIST_APPEND(reader->arena, results, (struct assignment){outer, inner});
    }
}

static void append_call(struct nc_reader *reader, struct statement statement) {
    struct call *call = &statement.call;
    const struct routine *routine = nc_label_symbol(reader, SYMBOL_ROUTINE, call->routine)->routine;
    assignment_list arguments = {0};
    assignment_list results = {0};
    if (routine && call->argument_count > routine->formals.count)
        diagnose_error(reader->context, statement.span,
                       "the subprogram takes %zu arguments; pass no more than its PROC line lists",
                       routine->formals.count);
    for (size_t i = 0; routine && i < routine->formals.count; i++)
        bind_argument(reader, &routine->formals.items[i],
                      i < call->argument_count ? call->arguments[i].value : expr_number(0),
                      &arguments, &results, statement.span);
    reader->statement_count += arguments.count;
    reader->stopped |=
        !within_limit(reader->context, statement.span, LIMIT_PROGRAM, reader->statement_count);
    call->arguments = arguments.items;
    call->argument_count = arguments.count;
    call->own_locals = routine && routine->has_locals;
    call->restores_modes = routine && routine->restores_modes;
    append(reader, statement);
    for (size_t i = 0; i < results.count; i++)
        append(reader, (struct statement){.kind = STATEMENT_ASSIGN,
                                          .origin = statement.origin,
                                          .span = statement.span,
                                          .assign = results.items[i]});
}

static bool has_end(const struct nc_reader *reader) {
    const statement_list *list = &reader->routines.items[0]->statements;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].kind == STATEMENT_BLOCK && nc_always_ends(reader, &list->items[i]))
            return true;
    return false;
}

static bool ends_incremental(const struct nc_reader *reader) {
    const statement_list *list = &reader->program->statements;
    for (size_t i = list->count; i-- > 0;) {
        const struct block *block =
            list->items[i].kind == STATEMENT_BLOCK ? list->items[i].block : NULL;
        for (size_t k = block ? block->count : 0; k-- > 0;) {
            enum meaning meaning = nc_meaning(reader, &block->words[k]);
            if (meaning == MEANING_ABSOLUTE || meaning == MEANING_INCREMENTAL)
                return meaning == MEANING_INCREMENTAL;
        }
    }
    return false;
}

/* The main program has no caller: it jumps or ends instead. */
static void append_main_return(struct nc_reader *reader, struct statement statement) {
    if (expr_is(statement.jump.condition, 1)) {
        statement.kind = STATEMENT_JUMP;
    } else {
        if (reader->dialect->calls.form != CALL_NAME)
            diagnose_warning(reader->context, statement.span,
                             "a return in the main program starts it again without end; it is "
                             "taken as the end here");
        /* Where a return also ends a main program, only the file's name tells the two apart. */
        bool may_be_called = reader->dialect->calls.form != CALL_NAME ||
                             has_extension(statement.span.source->name, ".spf");
        reader->program->is_subprogram |= may_be_called && !statement.skippable && !has_end(reader);
        reader->program->leaves_incremental = ends_incremental(reader);
        statement.kind = STATEMENT_STOP;
        statement.stop = (struct stop){STOP_END, NULL};
    }
    append(reader, statement);
}

static bool is_needless(struct nc_reader *reader, const struct statement *statement) {
    for (size_t i = 0; i < RESULT_COUNT && statement->kind == STATEMENT_ASSIGN; i++)
        if (statement->assign.place.node == reader->results[i].node)
            return !reader->reads_result[i];
    return (statement->kind == STATEMENT_COMMENT && !statement->comment) ||
           (statement->kind == STATEMENT_LABEL && !nc_is_target(reader, statement->label));
}

static void append_optional_jump(struct nc_reader *reader, struct statement statement,
                                 const struct routine *routine) {
    struct label target = statement.jump.target;
    statement.jump.search = SEARCH_BOTH_WAYS;
    if (!target.name ||
        symbol_find(&reader->symbols, SYMBOL_PLACED_LABEL, target.name, routine->serial_of_labels))
        append(reader, statement);
}

static void append_body(struct nc_reader *reader, const struct routine *routine) {
    for (size_t i = 0; i < routine->statements.count && !reader->stopped; i++) {
        const struct statement *statement = &routine->statements.items[i];
        if (is_needless(reader, statement))
            continue;
        if (statement->kind == STATEMENT_CALL && reader->family->words == WORDS_NAMED &&
            statement->call.timing != TIMING_CANCEL)
            append_call(reader, *statement);
        else if (statement->kind == STATEMENT_JUMP && statement->jump.search == SEARCH_IF_THERE)
            append_optional_jump(reader, *statement, routine);
        else if (statement->kind == STATEMENT_RETURN && !routine->serial)
            append_main_return(reader, *statement);
        else
            append(reader, *statement);
    }
}

static bool does_nothing(const struct routine *routine) {
    for (size_t i = 0; i < routine->statements.count; i++)
        if (routine->statements.items[i].kind != STATEMENT_COMMENT)
            return false;
    return true;
}

void nc_link(struct nc_reader *reader) {
    struct routine *const *routines = reader->routines.items;
    for (size_t i = 0; i < reader->routines.count; i++)
        count_uses(reader, &routines[i]->statements);
    nc_copy_sections(reader);
    /* A file that holds only a subprogram is taken to run it. */
    if (reader->routines.count > 1 && !reader->family->marked_routines && does_nothing(routines[0]))
        LIST_APPEND(
            reader->arena, &routines[0]->statements,
            (struct statement){.kind = STATEMENT_CALL,
                               .span = routines[1]->span,
                               .call = {.routine = routines[1]->label, .repeats = expr_number(1)}});
    /* A large program is not held twice: unless linking lengthens it, it is linked in place. */
    if (!reader->has_references && !reader->reads_result[RESULT_VALUE] &&
        !reader->reads_result[RESULT_RETURNED]) {
        reader->program->statements = routines[0]->statements;
        reader->program->statements.count = 0;
    }
    for (enum result result = RESULT_VALUE; result < RESULT_COUNT; result++)
        if (reader->reads_result[result])
            append(reader, (struct statement){.kind = STATEMENT_ASSIGN,
                                              .assign.place = nc_result(reader, result)});
    append_body(reader, routines[0]);
    for (size_t i = 1; i < reader->routines.count; i++) {
        struct statement mark = {
            .kind = STATEMENT_ROUTINE, .span = routines[i]->span, .label = routines[i]->label};
        append(reader, mark);
        append_body(reader, routines[i]);
        append(reader, (struct statement){.kind = STATEMENT_END_ROUTINE, .span = mark.span});
    }
}
