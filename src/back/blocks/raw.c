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

static void write_foreign(struct writer *writer, const char *text) {
    enum meaning meaning =
        meaning_in(dialect_variant(writer->source, writer->listing.program->kind), text);
    bool has_own = (meaning == MEANING_EXACT_STOP || meaning == MEANING_CONTINUOUS) &&
                   writer_spelling(writer, meaning);
    if (has_own)
        put_meaning(writer, meaning);
    if (has_own && !strchr(text, ' '))
        return;
    buffer_set_length(&writer->raw_text, 0);
    buffer_add(&writer->raw_text, "left out: ");
    buffer_add(&writer->raw_text, has_own ? strchr(text, ' ') + 1 : text);
    const char *comment = buffer_text(&writer->raw_text);
    if (!writer->flat)
        comment = arena_copy_text(writer->listing.context->arena, comment, writer->raw_text.length);
    put_instruction(writer, (struct instruction){.kind = INSTRUCTION_COMMENT, .comment = comment});
}

void write_raw(struct writer *writer, const struct raw *raw) {
    static const enum held modes[] = {HELD_MOTION,    HELD_PLANE,   HELD_DISTANCE,
                                      HELD_FEED_MODE, HELD_RETRACT, HELD_FEED};
    if (raw->dialect && !dialect_descends_from(writer->listing.dialect, raw->dialect)) {
        if (writer->source)
            write_foreign(writer, raw->text);
        return;
    }
    struct words words = {0};
    words_add_code(&words, raw->text);
    put_block(writer, &words);
    /* An input's raw words are those that set no mode. A part's may be any. */
    if (writer->listing.program->generated && strpbrk(raw->text, "GgFf"))
        for (size_t i = 0; i < COUNT_OF(modes); i++)
            state_forget(&writer->state, modes[i]);
}
