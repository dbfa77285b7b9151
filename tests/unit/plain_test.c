/* The short cut for plain blocks, held against the grammar on random lines. */
#include <string.h>

#include "base/source.h"
#include "read/gcode/reader.h"
#include "unit.h"

enum { LINE_COUNT = 4000 };

static size_t below(uint64_t *seed, size_t count) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*seed >> 33) % count;
}

static char one_of(uint64_t *seed, const char *characters) {
    return characters[below(seed, strlen(characters))];
}

static void add_digits(struct buffer *line, uint64_t *seed) {
    size_t most = below(seed, 20) ? 4 : 18;
    for (size_t count = below(seed, most); count; count--)
        buffer_add_character(line, one_of(seed, "0123456789"));
}

static void add_word(struct buffer *line, uint64_t *seed) {
    static const char *const codes[] = {"G1",  "G02", "g3",  "G20", "G21", "G65", "G43.4",
                                        "M30", "M2",  "M98", "M99", "M17", "M3",  "N10"};
    if (!below(seed, 5)) {
        buffer_add(line, codes[below(seed, COUNT_OF(codes))]);
        return;
    }
    buffer_add_character(line, one_of(seed, "XYZXYZxyzIJKFSTABCDEHLNOPQRUVW"));
    if (!below(seed, 3))
        buffer_add_character(line, one_of(seed, "--+"));
    add_digits(line, seed);
    buffer_add_character(line, one_of(seed, "....07"));
    add_digits(line, seed);
}

/* Mostly plain, with now and then a sign that makes it another kind of line or a faulty one. */
static const char *random_line(struct arena *arena, uint64_t *seed) {
    struct buffer line = {.arena = arena};
    for (size_t count = 1 + below(seed, below(seed, 30) ? 4 : 20); count; count--) {
        if (!below(seed, 25))
            buffer_add_character(&line, one_of(seed, "/\t=.,;(#:[ "));
        add_word(&line, seed);
        buffer_add(&line, below(seed, 3) ? " " : "");
    }
    return buffer_text(&line);
}

static void describe(struct buffer *text, const struct statement *statement) {
    buffer_format(text, "\n%d %d %u %u+%u %s:", statement->kind, statement->skippable,
                  statement->origin, statement->span.offset, statement->span.length,
                  statement->comment ? statement->comment : "");
    for (size_t i = 0; statement->kind == STATEMENT_BLOCK && i < statement->block->count; i++) {
        const struct word *word = &statement->block->words[i];
        buffer_format(text, " %d %a %d %d %d %u+%u", word->letter, word->value.number,
                      word->lacks_point, word->form, word->distance, word->offset, word->length);
    }
}

static const char *reading_of(struct context *context, const struct dialect *dialect,
                              const char *line, bool uses_grammar_only) {
    struct program *program = program_create(context->arena);
    struct nc_reader *reader = nc_open(context, dialect, program, NULL);
    reader->uses_grammar_only = uses_grammar_only;
    context->diagnostics.count = context->error_count = reader->earlier_errors = 0;
    nc_read_into(reader, source_wrap(context->arena, "no such file", line, strlen(line)));
    struct buffer text = {.arena = context->arena};
    buffer_format(&text, "%zu diagnostics", context->diagnostics.count);
    for (size_t i = 0; i < program->statements.count; i++)
        describe(&text, &program->statements.items[i]);
    return buffer_text(&text);
}

static void the_short_cut_agrees_with_the_grammar(void **state) {
    static const char *const names[] = {"linuxcnc", "fanuc", "hnc", "siemens810", "siemens810m"};
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct dialect *dialect = dialect_load(*state, names[i]);
        size_t sound = 0;
        for (size_t count = 0; count < LINE_COUNT; count++) {
            struct context context = context_branch(*state);
            const char *line = random_line(context.arena, &seed);
            const char *quick = reading_of(&context, dialect, line, false);
            const char *thorough = reading_of(&context, dialect, line, true);
            if (strcmp(quick, thorough) != 0)
                fail_msg("%s reads '%s' as %s\nand as %s", names[i], line, quick, thorough);
            sound += !context.error_count;
            context_discard(&context);
        }
        assert_in_range(sound, LINE_COUNT / 2, LINE_COUNT - 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {UNIT_TEST(the_short_cut_agrees_with_the_grammar)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
