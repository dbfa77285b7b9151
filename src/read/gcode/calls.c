/* Calls and returns, which are written as words of a block: M98 P, G65 P, M97 P, L12, a bare name,
 * REPEAT, M99, M17 and RET. */
#include <string.h>

#include "read/gcode/reader.h"

/* The locals that A to Z go to in a macro call; 0 for the letters that are no arguments. */
static const uint8_t macro_variables['Z' - 'A' + 1] = {
    1, 2, 3, 7, 8, 9, 0, 11, 4, 5, 6, 0, 13, 0, 0, 0, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26};

enum { LAST_MACRO_VARIABLE = 33 };

static struct statement call_of(struct label routine, struct span span) {
    return (struct statement){.kind = STATEMENT_CALL,
                              .span = span,
                              .call = {.routine = routine, .repeats = expr_number(1)}};
}

static void set_call(struct nc_reader *reader, struct statement call) {
    if (reader->line.call.kind == STATEMENT_CALL)
        diagnose_error(reader->context, call.span,
                       "this would be a second call in one block; correct the name, or give it a "
                       "block of its own");
    reader->line.call = call;
}

/* The arguments get their places when the routine is known: see link.c. */
void nc_call_by_name(struct nc_reader *reader, const char *name, size_t first, struct span span) {
    struct term_row terms = first == NO_ARGUMENTS ? (struct term_row){0} : nc_pop(reader, first);
    bool has_one_text = terms.count == 1 && terms.items[0].text;
    if (has_one_text && (strcmp(name, "CALL") == 0 || strcmp(name, "EXTCALL") == 0)) {
        set_call(reader, call_of(nc_routine_named(reader, terms.items[0].text), span));
        return;
    }
    if (strcmp(name, "SETAL") == 0) {
        nc_emit(reader, (struct statement){.kind = STATEMENT_STOP, .stop.kind = STOP_ALARM}, span);
        return;
    }
    bool has_empty_brackets = terms.count == 1 && terms.items[0].is_missing;
    size_t count = has_empty_brackets ? 0 : terms.count;
    struct statement call = call_of(nc_routine_named(reader, name), span);
    struct assignment *arguments =
        count ? NEW_ARRAY(reader->arena, struct assignment, count) : NULL;
    for (size_t i = 0; i < count; i++)
        arguments[i].value = terms.items[i].value;
    call.call.arguments = arguments;
    call.call.argument_count = count;
    set_call(reader, call);
}

static void describe_label(struct buffer *text, struct label label) {
    if (label.name)
        buffer_add(text, label.name);
    else
        buffer_format(text, "N%.0f", label.number.number);
}

/* Returns the name of the routine that the section will become. */
static struct label name_section(struct nc_reader *reader, struct section section) {
    struct buffer *text = &reader->scratch;
    buffer_set_length(text, 0);
    describe_label(text, section.first);
    if (section.kind == SECTION_BETWEEN) {
        buffer_add(text, "_to_");
        describe_label(text, section.last);
    } else if (section.kind == SECTION_TO_HERE) {
        buffer_format(text, "_to_line%lu", (unsigned long)section.span.line);
    }
    buffer_format(text, reader->routine->serial ? "_in%ld" : "_blocks", reader->routine->serial);
    struct label label = nc_named(symbol_get(&reader->symbols, SYMBOL_TEXT, text->text, 0)->name);
    if (!nc_label_symbol(reader, SYMBOL_ROUTINE, label)->routine) {
        section.within = reader->routine;
        section.called_at = reader->routine->statements.count;
        section.copy = nc_add_routine(reader, label, section.span);
        LIST_APPEND(reader->arena, &reader->sections, section);
    }
    return label;
}

void nc_repeat(struct nc_reader *reader, enum section_kind kind, struct label first,
               struct label last, struct span span) {
    struct section section = {.kind = kind, .first = first, .last = last, .span = span};
    set_call(reader, call_of(name_section(reader, section), span));
}

static expr argument_value(struct nc_reader *reader, const struct word *word) {
    if (!word->lacks_point || !reader->program->counts_increments ||
        !strchr("IJKQRUVWXYZ", word->letter) || word->value.number == 0)
        return word->value;
    double value = word->value.number / nc_increments_per_unit(reader);
    struct span span = reader->line.span;
    span.offset = word->offset;
    span.length = word->length;
    diagnose_warning(reader->context, span,
                     "this argument has no decimal point, so it counts least increments and is "
                     "%.4f; add the point, or use --integers units",
                     value);
    return expr_number(value);
}

/* I, J and K may come in up to ten sets, each of which takes the next three variables. */
static long macro_variable(char letter, long *last_of_sets) {
    long number = macro_variables[letter - 'A'];
    if (letter < 'I' || letter > 'K')
        return number ? number : -1;
    while (number <= *last_of_sets)
        number += 3;
    *last_of_sets = number;
    return number <= LAST_MACRO_VARIABLE ? number : -1;
}

/* The local that a word's value goes to; -1 if the word is no argument. */
static long local_for(const struct nc_reader *reader, char letter, bool is_macro,
                      long *last_of_sets) {
    if (letter < 'A' || letter > 'Z' || letter == 'G' || (letter == 'M' && !is_macro))
        return -1;
    return reader->dialect->calls.own_locals ? letter - 'A' : macro_variable(letter, last_of_sets);
}

/* Turns the line's words into arguments. G and M codes stay in the block of a plain call. */
static void take_arguments(struct nc_reader *reader, struct call *call, bool is_macro) {
    struct line *line = &reader->line;
    struct assignment *arguments = NEW_ARRAY(reader->arena, struct assignment, line->words.count);
    long last_of_sets = 0;
    size_t kept = 0;
    for (size_t i = 0; i < line->words.count; i++) {
        const struct word *word = &line->words.items[i];
        long number = local_for(reader, word->letter, is_macro, &last_of_sets);
        if (number < 0)
            line->words.items[kept++] = *word;
        else
            arguments[call->argument_count++] =
                (struct assignment){nc_numbered_variable(reader, number, line->span)->value,
                                    argument_value(reader, word)};
    }
    line->words.count = kept;
    call->arguments = arguments;
    call->own_locals = true;
}

static struct statement numbered_call(struct nc_reader *reader, enum meaning meaning,
                                      struct span span) {
    struct word target;
    struct word repeats;
    bool is_local = meaning == MEANING_CALL_BLOCK;
    if (!nc_take_word(reader, 'P', &target)) {
        is_local = true;
        if (meaning != MEANING_CALL ||
            !(nc_take_word(reader, 'H', &target) || nc_take_word(reader, 'Q', &target))) {
            diagnose_error(reader->context, span,
                           "this call does not say what to call; add P and the program's number");
            return (struct statement){0};
        }
    }
    struct statement call =
        call_of(target.form == WORD_TEXT ? nc_named(target.text) : nc_numbered(target.value), span);
    if (nc_take_word(reader, 'L', &repeats))
        call.call.repeats = repeats.value;
    if (is_local && target.value.node) {
        diagnose_error(reader->context, span,
                       "the block to call is computed, which is not supported; give its number");
    } else if (is_local) {
        call.call.routine = name_section(
            reader,
            (struct section){.kind = SECTION_TO_RETURN, .first = call.call.routine, .span = span});
    } else if (meaning != MEANING_CALL || reader->dialect->calls.own_locals) {
        take_arguments(reader, &call.call, meaning != MEANING_CALL);
    }
    call.call.timing = meaning == MEANING_CALL_MODAL ? TIMING_AFTER_MOVES : TIMING_AT_ONCE;
    return call;
}

static struct statement return_of(struct nc_reader *reader, struct span span) {
    struct statement back = {.kind = STATEMENT_RETURN, .span = span};
    struct word target;
    if (nc_take_word(reader, 'P', &target))
        back.jump = (struct jump){expr_number(1), nc_numbered(target.value), SEARCH_BOTH_WAYS};
    return back;
}

bool nc_transfers(const struct nc_reader *reader, enum meaning meaning) {
    /* A SINUMERIK subprogram may end as a main program does. */
    if (meaning == MEANING_END)
        return reader->routine->serial && reader->dialect->calls.form == CALL_NAME;
    return meaning_calls_or_returns(meaning);
}

static struct statement take_named_call(struct nc_reader *reader) {
    struct line *line = &reader->line;
    struct statement call = line->call;
    struct word repeats;
    line->call.kind = STATEMENT_COMMENT;
    if (nc_take_word(reader, 'P', &repeats))
        call.call.repeats = repeats.value;
    /* The word stays, since a bare MCALL ends whatever cycle was modal before. */
    if (line->words.count && nc_meaning(reader, line->words.items) == MEANING_MODAL_CYCLE) {
        call.call.timing = TIMING_AFTER_MOVES;
        reader->has_modal_call = true;
    }
    return call;
}

struct statement nc_take_transfer(struct nc_reader *reader) {
    struct line *line = &reader->line;
    if (line->call.kind == STATEMENT_CALL)
        return take_named_call(reader);
    struct statement cancellation = {
        .kind = STATEMENT_CALL, .span = line->span, .call.timing = TIMING_CANCEL};
    for (size_t i = 0; i < line->words.count; i++) {
        enum meaning meaning = nc_meaning(reader, &line->words.items[i]);
        if (meaning == MEANING_MODAL_CYCLE && reader->has_modal_call)
            return cancellation;
        if (!nc_transfers(reader, meaning))
            continue;
        struct span span = cancellation.span = nc_span_of_words(reader);
        nc_remove_word(reader, i);
        if (meaning == MEANING_CALL_MODAL_OFF)
            return reader->sink ? (struct statement){0} : cancellation;
        return meaning == MEANING_RETURN || meaning == MEANING_END
                   ? return_of(reader, span)
                   : numbered_call(reader, meaning, span);
    }
    return (struct statement){0};
}
