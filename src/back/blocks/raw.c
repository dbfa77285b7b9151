/* Words that move nothing, and are passed through. Those that only the input's own control knows
 * are kept as a comment on any other, unless that has a code of the same meaning. */
#include <string.h>

#include "back/blocks/writer.h"

/* The meaning of the text's first word. */
static enum meaning meaning_in(const struct dialect_variant *variant, const char *text) {
    const char *end = text + strcspn(text, " ");
    double number = 0;
    const struct code *code =
        number_read(text + 1, end, &number) == end ? dialect_code(variant, *text, number) : NULL;
    return code ? code->meaning : MEANING_NONE;
}

static void leave_out(struct writer *writer, const char *text) {
    buffer_set_length(&writer->raw_text, 0);
    buffer_add(&writer->raw_text, "left out: ");
    buffer_add(&writer->raw_text, text);
    const char *comment = buffer_text(&writer->raw_text);
    if (!writer->flat)
        comment = arena_copy_text(writer->listing.context->arena, comment, writer->raw_text.length);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT, .comment = comment});
}

static void put_text(struct writer *writer, const char *text, bool joins_move) {
    struct words words = {0};
    if (joins_move) {
        writer->move_codes.arena = writer->listing.context->arena;
        buffer_set_length(&writer->move_codes, 0);
        buffer_add(&writer->move_codes, text);
        return;
    }
    words_add_code(&words, text);
    put_block(writer, &words);
}

void add_move_codes(struct writer *writer, struct words *words) {
    struct buffer *codes = &writer->move_codes;
    if (!codes->length)
        return;
    /* A flat program prints the block before another can take this place. */
    if (writer->flat) {
        writer->raw_text.length = 0;
        buffer_add(&writer->raw_text, codes->text);
    }
    words_add_code(words, writer->flat ? buffer_text(&writer->raw_text)
                                       : arena_copy_text(codes->arena, codes->text, codes->length));
    buffer_set_length(codes, 0);
}

/* False if it is no message in quotes. */
static bool write_quoted_message(struct writer *writer, const char *text) {
    struct arena *arena = writer->listing.context->arena;
    const char *open = strstr(text, "(\"");
    const char *close = strrchr(text, '"');
    size_t length = strcspn(text, "(");
    char name[LONGEST_CLUE + 1] = "";
    memcpy(name, text, length < LONGEST_CLUE ? length : 0);
    const struct code *code = dialect_keyword(writer_source(writer), name);
    if (!code || code->meaning != MEANING_MESSAGE)
        return false;
    if (open && close > open + 2)
        write_message(writer, arena_copy_text(arena, open + 2, (size_t)(close - open - 2)));
    return true;
}

static void write_foreign(struct writer *writer, const struct raw *raw) {
    if (write_quoted_message(writer, raw->text))
        return;
    enum meaning meaning = meaning_in(writer_source(writer), raw->text);
    if (meaning == MEANING_WORK_ORIGIN)
        refuse_lacking(writer, N_("a change to the table of tools"));
    bool has_own = meaning >= MEANING_EXACT_STOP && meaning <= MEANING_CONTINUOUS &&
                   writer_spelling(writer, meaning);
    if (has_own)
        put_text(writer, writer_spelling(writer, meaning), writer->statement->joins_move);
    if (has_own && !strchr(raw->text, ' '))
        return;
    const char *rest = has_own ? strchr(raw->text, ' ') + 1 : raw->text;
    /* The decoder has worked any other meaning into the actions. */
    if (has_own || meaning == MEANING_NONE || meaning == MEANING_SETTING ||
        meaning == MEANING_HARMLESS)
        diagnose_warning(writer->listing.context, writer->statement->span,
                         "%s has no equal in %s, so it is kept only as a comment", rest,
                         writer->listing.dialect->name);
    leave_out(writer, rest);
}

/* Whether a builder's M code, or M19 with its own words, would stop this control, or do something
 * else there. */
static bool has_clashing_code(const struct writer *writer, const char *text) {
    if (!writer->source || dialects_are_kin(writer->listing.dialect, writer->source))
        return false;
    for (; *text; text += strcspn(text, " "), text += *text == ' ') {
        enum meaning meaning = meaning_in(writer->listing.variant, text);
        if (*text == 'M' && (meaning || writer->listing.variant->words.fixed_m_codes))
            return true;
    }
    return false;
}

void write_raw(struct writer *writer, const struct raw *raw) {
    static const enum held modes[] = {HELD_MOTION,    HELD_PLANE,   HELD_DISTANCE,
                                      HELD_FEED_MODE, HELD_RETRACT, HELD_FEED};
    if (raw->dialect && !dialect_descends_from(writer->listing.dialect, raw->dialect)) {
        if (writer->source)
            write_foreign(writer, raw);
        return;
    }
    if (has_clashing_code(writer, raw->text)) {
        diagnose_warning(writer->listing.context, writer->statement->span,
                         "%s would stop %s or do something else there, so it is left out; add the "
                         "machine's own code",
                         raw->text, writer->listing.dialect->name);
        leave_out(writer, raw->text);
        return;
    }
    if (writer->source && meaning_in(writer_source(writer), raw->text) == MEANING_WORK_ORIGIN &&
        writer_spelling(writer, MEANING_ABSOLUTE)) {
        struct words words = {0};
        add_mode(writer, &words, HELD_DISTANCE, MEANING_ABSOLUTE);
        put_block(writer, &words);
    }
    put_text(writer, raw->text, writer->statement->joins_move);
    for (size_t i = 0; raw->actions && i < raw->actions->count; i++)
        if (raw->actions->items[i].kind != STATEMENT_RAW &&
            raw->actions->items[i].kind != STATEMENT_DWELL)
            state_forget_axes(&writer->state, ALL_AXES);
    /* An input's raw words are those that set no mode. A part's, or a shop's, may be any. */
    if ((writer->listing.program->generated || raw->actions) && strpbrk(raw->text, "GgFf"))
        for (size_t i = 0; i < COUNT_OF(modes); i++)
            state_forget(&writer->state, modes[i]);
}
