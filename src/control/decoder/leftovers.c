/* The words that stand for no action. One that may move the tool is an error; the others pass. */
#include <string.h>

#include "base/number.h"
#include "control/decoder/decoder.h"

enum { WORD_DECIMALS = 6 };

static void add_value(struct buffer *text, const char *quoted, expr value) {
    if (quoted)
        buffer_format(text, "\"%s\"", quoted);
    else if (!value.node)
        number_append(text, value.number, WORD_DECIMALS, NUMBER_SHORT);
}

static void add_word(struct buffer *text, const struct word *word) {
    if (word->name)
        buffer_add(text, word->name);
    else if (word->letter >= 'a')
        buffer_format(text, ",%c", word->letter - 'a' + 'A');
    else
        buffer_add_character(text, word->letter);
    if (word->form == WORD_CALL) {
        buffer_add_character(text, '(');
        for (size_t i = 0; i < word->argument_count; i++) {
            buffer_add(text, i ? "," : "");
            if (word->arguments[i].given)
                add_value(text, word->arguments[i].text, word->arguments[i].value);
        }
        buffer_add_character(text, ')');
    } else if (word->form != WORD_KEYWORD) {
        buffer_add(text, word->name || word->form == WORD_TEXT ? "=" : "");
        add_value(text, word->form == WORD_TEXT ? word->text : NULL, word->value);
    }
}

const char *decoder_word_text(struct decoder *decoder, const struct word *word) {
    buffer_set_length(&decoder->shown_text, 0);
    add_word(&decoder->shown_text, word);
    return buffer_text(&decoder->shown_text);
}

/* `words` has a bit for each. */
static void send_words(struct decoder *decoder, uint64_t words, const char *dialect,
                       bool joins_move) {
    if (!words)
        return;
    struct buffer *text = &decoder->raw_texts[decoder->block.raw_count++];
    text->arena = decoder->context->arena;
    buffer_set_length(text, 0);
    for (; words; words &= words - 1) {
        const struct word *word = &decoder->block.words[__builtin_ctzll(words)];
        decoder_constant(decoder, word->value);
        for (size_t i = 0; i < word->argument_count; i++)
            decoder_constant(decoder, word->arguments[i].value);
        buffer_add(text, text->length ? " " : "");
        add_word(text, word);
    }
    emit(&decoder->out, (struct statement){.kind = STATEMENT_RAW,
                                           .raw = {buffer_text(text), dialect},
                                           .joins_move = joins_move});
}

static void send_raw(struct decoder *decoder, uint64_t words, const char *dialect) {
    send_words(decoder, words, dialect, false);
}

/* The G codes to pass on that may act on the block's move alone, as G09 and G60 do. */
static uint64_t codes_of_move(const struct decoder *decoder) {
    uint64_t codes = 0;
    if (!decoder_has_any(decoder, "XYZABCUVWIJK") || decoder_has_any(decoder, "PQ") ||
        decoder_code(decoder, GROUP_SPECIAL) || decoder_code(decoder, GROUP_HOLE) ||
        !decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE))
        return 0;
    for (uint64_t rest = decoder->block.native; rest; rest &= rest - 1)
        if (decoder->block.words[__builtin_ctzll(rest)].letter == 'G')
            codes |= rest & -rest;
    return decoder->variant->has_phrases ? 0 : codes;
}

/* The words that no cycle, arc or thread of this block can want. */
static uint64_t take_operands(struct decoder *decoder) {
    uint64_t before = decoder->block.unused;
    bool moves = decoder_has_any(decoder, "XYZUVWIJK");
    bool is_straight = decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE) &&
                       (decoder_mode_is(decoder, MODE_MOTION, MEANING_RAPID) ||
                        decoder_mode_is(decoder, MODE_MOTION, MEANING_LINE));
    if ((!moves || is_straight) && !decoder_code(decoder, GROUP_SPECIAL) &&
        !decoder_code(decoder, GROUP_HOLE))
        while (decoder_take_any(decoder, moves ? "PQ" : "PQRLED"))
            continue;
    return before & ~decoder->block.unused;
}

void decoder_pass_on_codes(struct decoder *decoder) {
    const struct gathered *block = &decoder->block;
    const char *own = decoder->options.dialect->name;
    uint64_t foreign = block->foreign;
    for (uint64_t rest = foreign; rest; rest &= rest - 1) {
        const struct word *word = &block->words[__builtin_ctzll(rest)];
        diagnose_warning(decoder->context, decoder_span(decoder, word),
                         "%s is not known, and is taken to move nothing; check what it does on the "
                         "machine",
                         decoder_word_text(decoder, word));
    }
    if (decoder_code(decoder, GROUP_TURN) == MEANING_SPINDLE_ORIENT &&
        decoder_has_any(decoder, "PQR"))
        foreign |= decoder->chosen[GROUP_TURN].words;
    if (decoder_code(decoder, GROUP_MESSAGE))
        send_raw(decoder, decoder->chosen[GROUP_MESSAGE].words, own);
    if (foreign)
        send_raw(decoder, foreign | take_operands(decoder), NULL);
    /* With no move, the code for machine coordinates stops the look-ahead. */
    uint64_t native = block->native;
    if (decoder_code(decoder, GROUP_MACHINE) && !decoder_has_any(decoder, "XYZABCUVW"))
        native |= decoder->chosen[GROUP_MACHINE].words;
    uint64_t of_move = codes_of_move(decoder);
    if (native & ~of_move)
        send_raw(decoder, (native & ~of_move) | take_operands(decoder), own);
    if (decoder_code(decoder, GROUP_PATH))
        send_raw(decoder, decoder->chosen[GROUP_PATH].words | take_operands(decoder), own);
    send_words(decoder, of_move, own, true);
}

void decoder_leave_to_machine(struct decoder *decoder) {
    struct gathered *block = &decoder->block;
    unsigned axes = 0;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (decoder_peek(decoder, AXIS_LETTERS[axis]) ||
            (axis <= AXIS_Z && decoder_peek(decoder, "UVW"[axis])))
            axes |= AXIS_BIT(axis);
    block->unused = 0;
    decode_leave(decoder->context, decoder_span(decoder, block->machine_code),
                 decoder_word_text(decoder, block->machine_code), decoder->options.left_to_machine);
    /* It may be a cycle that later blocks repeat. */
    if (axes && !block->probes && !decoder_code(decoder, GROUP_MOTION))
        decoder_set_mode(decoder, MODE_MOTION, MEANING_NONE);
    emit(&decoder->out,
         (struct statement){.kind = STATEMENT_RAW,
                            .raw = {"", decoder->options.dialect->name, .loses_position = axes != 0,
                                    .axes = block->probes ? 0 : axes}});
}

void decode_leave(struct context *context, struct span span, const char *name,
                  bool *left_to_machine) {
    *left_to_machine |= !context->error_count;
    diagnose_warning(context, span,
                     "only the machine knows what %s does, so it is left as it is, and is neither "
                     "corrected nor measured",
                     name);
}

/* A name may be any axis of the machine. Those known to be none are M2=3 and its like, for
 * another spindle, and a few settings. */
static bool may_move(const struct decoder *decoder, const struct word *word) {
    static const char *const settings[] = {"ADIS", "ADISPOS", "CTOL", "OTOL",
                                           "OVR",  "DISC",    "SPOS", "SPOSA"};
    if (!word->name)
        return !strchr(decoder->variant->words.incremental_uvw ? "DLOPQ" : "DHLOPQ", word->letter);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (strcmp(word->name, settings[i]) == 0)
            return false;
    return !strchr("HMST", *word->name) || word->name[1 + strspn(word->name + 1, "0123456789")];
}

static void refuse_word(struct decoder *decoder, const struct word *word) {
    const char *text = decoder_word_text(decoder, word);
    bool is_axis = word->name
                       ? word->name[1] >= '0' && word->name[1] <= '9' && !strchr("IJK", *word->name)
                       : !decoder->variant->words.incremental_uvw && strchr("UVW", word->letter);
    bool is_centre = !word->name && strchr("IJK", word->letter);
    bool is_arc = decoder->modal.mode[MODE_MOTION] == MEANING_CW ||
                  decoder->modal.mode[MODE_MOTION] == MEANING_CCW;
    const uint8_t *place = decoder->block.place;
    if (is_centre && is_arc && decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE) &&
        !decoder_code(decoder, GROUP_SPECIAL))
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%s is no centre in the plane that is selected; give G17 for I and J, G18 "
                       "for I and K, or G19 for J and K",
                       text);
    else if (is_centre && place['I' - '@'] && place['J' - '@'] && place['K' - '@'] &&
             !decoder_code(decoder, GROUP_SPECIAL) &&
             decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "I, J and K in a straight move may be the tool's direction; if so, read it "
                       "with a dialect file that has: words tool_axis = \"I J K\"");
    else if (is_axis && decoder->options.left_to_machine)
        decode_leave(decoder->context, decoder_span(decoder, word), text,
                     decoder->options.left_to_machine);
    else if (is_axis)
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%s moves an extra axis, which only its machine has; only X, Y, Z, A, B and "
                       "C are followed",
                       text);
    else
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%s has no meaning in this block, and may be meant to move the tool; remove "
                       "it, or add the code that takes it",
                       text);
}

void decoder_pass_on_words(struct decoder *decoder) {
    if (decoder->out.failed)
        return;
    for (uint64_t rest = decoder->block.unused; rest; rest &= rest - 1) {
        const struct word *word = &decoder->block.words[__builtin_ctzll(rest)];
        if (may_move(decoder, word))
            refuse_word(decoder, word);
        else
            diagnose_warning(decoder->context, decoder_span(decoder, word),
                             "%s has no known meaning in this block, and is taken to move nothing; "
                             "check what it does on the machine",
                             decoder_word_text(decoder, word));
    }
    if (!decoder->out.failed)
        send_raw(decoder, decoder->block.unused, decoder->options.dialect->name);
}
