/* Takes a source line by line: first what stands before a block (the skip mark, number and label),
 * then the block, by the short cut or the grammar. Then it delivers the line's statements. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "read/gcode/reader.h"

enum { MOST_ERRORS = 100, WORDS_PER_STATEMENT = 8, TERMS_PER_STATEMENT = 4 };

void nc_emit(struct nc_reader *reader, struct statement statement, struct span span) {
    statement.span = span;
    statement.origin = reader->line_count;
    statement.skippable = reader->line.skippable;
    LIST_APPEND(reader->arena, &reader->line.statements, statement);
}

struct statement nc_passed_on(struct nc_reader *reader, const char *text, size_t length) {
    return (struct statement){
        .kind = STATEMENT_RAW,
        .raw = {nc_intern(reader, text, text + length), reader->dialect->name}};
}

void nc_add_comment(struct nc_reader *reader, const char *text, const char *end) {
    struct buffer *comment = &reader->line.comment;
    text = after_blanks(text, end);
    while (end > text && is_blank(end[-1]))
        end--;
    if (comment->length && text < end)
        buffer_add_character(comment, ' ');
    buffer_add_bytes(comment, text, (size_t)(end - text));
}

static const struct block *keep_block(struct arena *arena, const struct block *block) {
    struct word *words = NEW_ARRAY(arena, struct word, block->count);
    for (size_t i = 0; i < block->count; i++) {
        words[i] = block->words[i];
        if (words[i].form == WORD_CALL)
            words[i].arguments =
                memcpy(NEW_ARRAY(arena, struct argument, words[i].argument_count),
                       words[i].arguments, words[i].argument_count * sizeof(struct argument));
    }
    struct block *copy = NEW(arena, struct block);
    *copy = *block;
    copy->words = words;
    return copy;
}

/* Terms and names are held even while a program streams, so they count by the room they take. */
static bool has_room(struct nc_reader *reader, struct span span) {
    size_t held = reader->statement_count + reader->pool->node_count / TERMS_PER_STATEMENT +
                  reader->symbols.count;
    reader->stopped |= !within_limit(reader->context, span, LIMIT_PROGRAM, held);
    return !reader->stopped;
}

static void keep(struct nc_reader *reader, const struct statement *statement) {
    size_t words = statement->kind == STATEMENT_BLOCK ? statement->block->count : 0;
    size_t copies = reader->routine->serial ? 2 : 1; /* the linker copies a subprogram */
    reader->statement_count += copies + words / WORDS_PER_STATEMENT;
    if (!has_room(reader, statement->span))
        return;
    statement_keep(reader->arena, &reader->routine->statements, statement);
    if (statement->kind == STATEMENT_BLOCK)
        LIST_LAST(&reader->routine->statements).block = keep_block(reader->arena, statement->block);
}

static unsigned mode_stated_by(enum meaning meaning) {
    switch (meaning) {
    case MEANING_PLANE_XY:
    case MEANING_PLANE_ZX:
    case MEANING_PLANE_YZ: return STATED_PLANE;
    case MEANING_INCH:
    case MEANING_METRIC:
    case MEANING_INCH_LENGTHS:
    case MEANING_METRIC_LENGTHS: return STATED_UNITS;
    case MEANING_ABSOLUTE: return STATED_ABSOLUTE;
    case MEANING_FEED_PER_MINUTE: return STATED_FEED_MODE;
    case MEANING_CUTTER_OFF: return STATED_CUTTER_OFF;
    case MEANING_CYCLE_OFF: return STATED_CYCLE_OFF;
    default: return 0;
    }
}

static void note_stated_modes(struct nc_reader *reader, const struct block *block) {
    struct line_head *head = line_heads_note(reader->heads, reader->line_count);
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        enum meaning meaning = word->letter == 'G' ? nc_meaning(reader, word) : MEANING_NONE;
        head->stated |= (uint8_t)mode_stated_by(meaning);
        head->has_axes |= word->letter >= 'U' && word->letter <= 'Z';
        if (mode_stated_by(meaning) == STATED_PLANE)
            head->plane = (uint8_t)(meaning - MEANING_PLANE_XY);
    }
}

void nc_deliver(struct nc_reader *reader, const struct statement *statement) {
    if (reader->heads && statement->kind == STATEMENT_BLOCK && !statement->skippable)
        note_stated_modes(reader, statement->block);
    reader->has_begun |= statement->kind != STATEMENT_COMMENT;
    if (!reader->sink)
        keep(reader, statement);
    else if (!reader->has_faults && !sink_take(reader->sink, statement))
        reader->stopped = true;
}

bool nc_always_ends(const struct nc_reader *reader, const struct statement *statement) {
    if (statement->skippable)
        return false;
    for (size_t i = 0; statement->kind == STATEMENT_BLOCK && i < statement->block->count; i++)
        if (nc_meaning(reader, &statement->block->words[i]) == MEANING_END)
            return true;
    return statement->kind == STATEMENT_RETURN;
}

/* Brackets, and after ';' words or a path, need a closer look too. */
bool nc_is_idle_comment(const char *text, const char *end, char mark) {
    size_t length = (size_t)(end - text);
    return !memchr(text, '(', length) && !memchr(text, ')', length) &&
           !after_word(text, end, "ABORT,") && !after_word(text, end, "MSG,") &&
           (mark == '(' || (length > 1 && is_letter(text[1])) || length == 0) && *text != '$';
}

/* The comment goes with the first statement, or is the message of an alarm. */
static void place_comment(struct nc_reader *reader) {
    struct line *line = &reader->line;
    const char *comment = line->comment.length ? line->comment.text : NULL;
    const char *end = comment ? comment + line->comment.length : NULL;
    const char *alarm_text = comment ? after_word(comment, end, "ABORT,") : NULL;
    if (alarm_text && reader->family->abort_comment) {
        nc_emit(reader, (struct statement){.kind = STATEMENT_STOP, .stop.kind = STOP_ALARM},
                line->span);
        comment = after_blanks(alarm_text, end);
    }
    for (size_t i = 0; i < line->statements.count; i++) {
        struct statement *statement = &line->statements.items[i];
        if (statement->kind == STATEMENT_STOP) {
            statement->stop.message = comment ? comment : "";
            return;
        }
    }
    if (comment && !line->statements.count)
        nc_emit(reader, (struct statement){.kind = STATEMENT_COMMENT}, line->span);
    if (comment)
        line->statements.items[0].comment = comment;
}

static void deliver_line(struct nc_reader *reader) {
    struct line *line = &reader->line;
    place_comment(reader);
    for (size_t i = 0; i < line->statements.count && !reader->stopped; i++) {
        nc_deliver(reader, &line->statements.items[i]);
        if (!reader->openings.count && nc_always_ends(reader, &line->statements.items[i]))
            reader->has_ended = true;
    }
    reader->skips_rest |= reader->has_ended && reader->sink;
}

static void parse(struct nc_reader *reader, const char *text) {
    struct line *line = &reader->line;
    line->parsed = line->token = line->token_end = line->supplied = text;
    line->previous_token = NULL;
    line->in_address = line->initialises = line->follows_arc_tangent = false;
    line->has_open_string = line->ends_subroutine = false;
    line->depth = line->arc_tangents = 0;
    line->terms.count = line->words.count = line->arguments.count = line->assignments.count = 0;
    line->statements.count = 0;
    line->call.kind = STATEMENT_COMMENT;
    buffer_set_length(&line->comment, 0);
    size_t earlier_errors = reader->context->error_count;
    if (nc_parse_line(reader))
        nc_flush(reader);
    else
        reader->lost_structure |= !reader->has_ended;
    if (has_room(reader, line->span) && reader->context->error_count == earlier_errors)
        deliver_line(reader);
    else
        reader->has_faults |= !reader->has_ended;
    if (line->ends_subroutine)
        reader->routine = reader->outermost;
}

/* A control never gets to what follows the end of a program, so people keep notes there. */
static void parse_past_end(struct nc_reader *reader, const char *text) {
    struct context *context = reader->context;
    struct context unheard = context_branch(context);
    size_t depth = reader->openings.count;
    struct opening *openings = NEW_ARRAY(unheard.arena, struct opening, depth);
    for (size_t i = 0; i < depth; i++)
        openings[i] = reader->openings.items[i];
    reader->context = &unheard;
    parse(reader, text);
    reader->context = context;
    /* A note's statements are dropped, so it must not open or close a loop or branch either. */
    if (unheard.error_count && reader->has_ended) {
        reader->openings.count = depth;
        for (size_t i = 0; i < depth; i++)
            reader->openings.items[i] = openings[i];
    }
    if (!reader->has_ended || reader->stopped)
        context_merge(context, &unheard);
    context_discard(&unheard);
}

static void deliver_label(struct nc_reader *reader, struct label label, struct span span) {
    reader->has_ended = false;
    if (label.name)
        symbol_get(&reader->symbols, SYMBOL_PLACED_LABEL, label.name, reader->routine->serial);
    keep(reader,
         &(struct statement){
             .kind = STATEMENT_LABEL, .origin = reader->line_count, .span = span, .label = label});
}

static const char *read_skip_mark(struct line *line, const char *text) {
    if (*text != '/')
        return text;
    line->skippable = true;
    return after_blanks(text + 1 + is_digit(text[1]), line->end);
}

static const char *read_block_number(struct nc_reader *reader, const char *text) {
    const char *end = reader->line.end;
    if ((*text | ' ') != 'n' && *text != ':')
        return text;
    const char *digits = after_blanks(text + 1, end);
    const char *rest = after_digits(digits, end);
    if (rest == digits)
        return text;
    if (*rest == '.' && reader->family->fractional_numbers)
        rest = after_digits(rest + 1, end);
    bool is_header = *text == ':' && reader->family->o_numbers;
    if (reader->heads && !is_header) {
        double number = 0;
        number_read(digits, after_digits(digits, end), &number);
        line_heads_note(reader->heads, reader->line_count)->number =
            (uint32_t)fmin(number + 1, INT32_MAX);
    }
    if (is_header || !reader->sink) {
        struct label label = {0};
        number_read(digits, rest, &label.number.number);
        if (is_header)
            nc_begin_program(reader, label, false, nc_span_of(reader, text, rest));
        else
            deliver_label(reader, label, nc_span_of(reader, text, rest));
    }
    return after_blanks(rest, end);
}

static const char *read_label(struct nc_reader *reader, const char *text) {
    const char *end = reader->line.end;
    const char *name_end = after_name(text, end);
    if (name_end == text || is_digit(*text) || *name_end != ':')
        return text;
    if (!reader->sink)
        deliver_label(reader, nc_named(nc_intern(reader, text, name_end)),
                      nc_span_of(reader, text, name_end));
    return after_blanks(name_end + 1, end);
}

/* Some posts write // before prose. Before anything that may be code, these are skip marks. */
static bool read_slash_comment(struct nc_reader *reader, const char *text) {
    static const char *const openers[] = {"IF", "GOTO", "WHILE", "END", "DO", "ELSE"};
    struct line *line = &reader->line;
    if (line->end - text < 2 || text[0] != '/' || text[1] != '/' ||
        reader->family->words != WORDS_JOINED)
        return false;
    const char *first = after_blanks(text + 2, line->end);
    if (!is_letter(character_at(first, line->end)) ||
        !is_letter(character_at(first + 1, line->end)))
        return false;
    for (size_t i = 0; i < COUNT_OF(openers); i++)
        if (after_word(first, line->end, openers[i]))
            return false;
    line->statements.count = 0;
    buffer_set_length(&line->comment, 0);
    nc_add_comment(reader, first, line->end);
    if (has_room(reader, line->span) && !reader->has_ended)
        deliver_line(reader);
    return true;
}

static void read_line(struct nc_reader *reader) {
    struct line *line = &reader->line;
    line->skippable = line->is_expanded = false;
    const char *text = after_blanks(line->text, line->end);
    if (read_slash_comment(reader, text))
        return;
    text = read_skip_mark(line, text);
    text = read_skip_mark(line, read_block_number(reader, text));
    if (!reader->has_macros && !reader->uses_grammar_only && nc_read_plain(reader, text))
        return;
    if (*text == '%')
        text = nc_read_header(reader, text + 1);
    if (reader->family->words == WORDS_NAMED) {
        text = read_label(reader, text);
        if (nc_define_macro(reader, text))
            return;
        if (reader->has_macros)
            text = nc_expand_macros(reader, text);
    }
    if (text == line->end || reader->skips_rest)
        return;
    if (reader->has_ended)
        parse_past_end(reader, text);
    else
        parse(reader, text);
    reader->stopped |= reader->context->error_count >= reader->earlier_errors + MOST_ERRORS;
}

void nc_read_source(struct nc_reader *reader, const struct source *source) {
    struct line *line = &reader->line;
    const char *end = source->text + source->length;
    line->span = (struct span){.source = source, .line = source->lines_before};
    for (const char *text = source->text; text < end && !reader->stopped && !reader->skips_rest;) {
        const char *line_end = memchr(text, '\n', (size_t)(end - text));
        size_t length = (size_t)((line_end ? line_end : end) - text);
        line->span.line++;
        reader->line_count++;
        if (!within_limit(reader->context, line->span, LIMIT_LINE_LENGTH, length)) {
            reader->stopped = true;
            return;
        }
        line->text = line_end ? text : arena_copy_text(reader->arena, text, length);
        line->end = line->text + length;
        read_line(reader);
        text += length + (line_end != NULL);
        if (line_end)
            text = reader->excerpt ? nc_pass_excerpts(reader, text) : nc_read_batches(reader, text);
    }
}
