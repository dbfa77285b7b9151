/* Runs the statements of a machine file. What each one means is in settings.c. */
#include "machine/machine.h"

#include <string.h>

#include "base/source.h"
#include "base/spelling.h"
#include "machine/settings.h"

struct machine_reader {
    struct context *context;
    struct machine *machine;
    const struct scope *scope;
    size_t depth; /* of included files */
    bool stopped;
};

static void read_file(struct machine_reader *reader, const struct source *source);

static void refuse_word(struct context *context, const struct sentence *sentence) {
    struct suggestion suggestion = {.wanted = sentence->name};
    const char *known = "";
    for (const struct machine_word *word = machine_words; word->name; word++) {
        suggestion_offer(&suggestion, word->name);
        known = arena_format(context->arena, "%s%s, ", known, word->name);
    }
    if (suggestion.nearest && sentence->kind == SENTENCE_WORD)
        diagnose_error(context, sentence->span, "unknown word '%s'; did you mean '%s'?",
                       sentence->name, suggestion.nearest);
    else
        diagnose_error(context, sentence->span,
                       "'%s' has no place in a machine file; its words are %slet and include",
                       sentence->name, known);
}

/* In the file of a machine that works in inches, `change z = 8` would bring the tool to 8 mm. */
static void doubt_bare_lengths(struct context *context, const struct sentence *sentence) {
    static const char *const lengths[] = {"x",
                                          "y",
                                          "z",
                                          "r",
                                          "d",
                                          "min",
                                          "max",
                                          "origin",
                                          "diameter",
                                          "corner",
                                          "flute_length",
                                          "stickout",
                                          "holder",
                                          "nose",
                                          "blade",
                                          "pitch",
                                          "feed",
                                          "feed_rev"};
    static const double most_inches = 40;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        const struct clause *clause = settings_find_clause(sentence->clauses, lengths[i]);
        const struct term *term = clause ? clause->value : NULL;
        if (term && term->kind == TERM_OPERATION && term->operation == OPERATOR_NEGATE)
            term = term->operands;
        if (term && term->kind == TERM_NUMBER && !term->is_length && term->number > 0 &&
            term->number < most_inches)
            diagnose_warning(context, term->span,
                             "a bare length in a machine file is in millimetres, though its "
                             "programs are in inches; write %gmm or %ginch",
                             term->number, term->number);
    }
}

static void read_word(struct machine_reader *reader, const struct sentence *sentence) {
    struct context *context = reader->context;
    const struct machine_word *word = machine_words;
    while (word->name && !same_word(word->name, sentence->name))
        word++;
    if (!word->name) {
        refuse_word(context, sentence);
        return;
    }
    struct setting_group group = {word->rows, settings_create(context->arena, word->rows)};
    if (sentence->has_block)
        diagnose_error(context, sentence->span, "'%s' takes no block; put its settings on its line",
                       sentence->name);
    else if (settings_read(context, reader->scope, sentence, sentence->clauses, &group, 1))
        word->apply(context, sentence->span, group.settings, reader->machine);
    if (reader->machine->inch)
        doubt_bare_lengths(context, sentence);
}

static void read_let(struct machine_reader *reader, const struct sentence *sentence) {
    struct context *context = reader->context;
    for (const struct clause *clause = sentence->clauses; clause; clause = clause->next) {
        struct scope binding = {.name = clause->name, .span = clause->span};
        binding.faulty =
            clause->range
                ? !diagnose_error(context, clause->span, "'let' takes a value, and no range")
                : !scope_evaluate(context, reader->scope, clause->value, &binding.value);
        reader->scope = scope_extend(context->arena, reader->scope, binding);
    }
}

static void read_include(struct machine_reader *reader, const struct sentence *sentence) {
    struct context *context = reader->context;
    reader->stopped = !within_limit(context, sentence->span, LIMIT_INCLUDES, reader->depth + 1);
    if (reader->stopped)
        return;
    const char *path =
        source_path_beside(context->arena, sentence->span.source->name, sentence->name);
    const struct source *source = source_load(context, path, sentence->span);
    reader->depth++;
    if (source)
        read_file(reader, source);
    reader->depth--;
}

static void read_file(struct machine_reader *reader, const struct source *source) {
    for (const struct sentence *sentence = syntax_parse(reader->context, source);
         sentence && !reader->stopped; sentence = sentence->next) {
        if (sentence->kind == SENTENCE_INCLUDE)
            read_include(reader, sentence);
        else if (sentence->kind == SENTENCE_LET && !sentence->has_block)
            read_let(reader, sentence);
        else
            read_word(reader, sentence);
    }
}

bool machine_read(struct context *context, const struct source *source, struct machine *machine) {
    size_t errors = context->error_count;
    read_file(&(struct machine_reader){.context = context, .machine = machine}, source);
    return context->error_count == errors;
}

bool machine_read_square(struct context *context, const char *text, struct squareness *square) {
    struct machine machine = {.square = *square};
    const char *line = arena_format(context->arena, "square %s", text);
    const struct source *source = source_decode(context, "--square", line, strlen(line));
    if (!source || !machine_read(context, source, &machine))
        return false;
    *square = machine.square;
    return true;
}
