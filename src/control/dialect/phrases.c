/* The spelling of a code, and what in it could not be written or read as its author means. */
#include "control/dialect/phrases.h"

#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"

#define LARGEST_CODE 1e6

/* False unless the text up to `end` is a letter and a number. */
static bool parse_word(const char *text, const char *end, struct code_word *word) {
    double number = 0;
    if (!is_letter(*text) || !is_digit(text[1]) || number_read(text + 1, end, &number) != end ||
        number >= LARGEST_CODE)
        return false;
    *word = (struct code_word){*text, (int)lround(10 * number)};
    return true;
}

static bool is_code_letter(char letter) {
    return letter == 'G' || letter == 'M';
}

/* The reader and the fast path know these by one word. */
static bool takes_one_word(enum meaning meaning) {
    return meaning <= MEANING_PROBE ||
           (meaning >= MEANING_INCH && meaning <= MEANING_METRIC_LENGTHS) ||
           (meaning >= MEANING_TURNING_PASS && meaning <= MEANING_FINISH) ||
           meaning == MEANING_END || meaning_calls_or_returns(meaning);
}

static bool parse_phrase(struct context *context, struct span span, struct code *code, char *text) {
    if (takes_one_word(code->meaning))
        return diagnose_error(context, span, "this code must be one word, and '%s' is several",
                              text);
    for (char *end = strchr(text, '+'); end;) {
        char *start = end + 1;
        struct code_word word;
        end = strchr(start, '+');
        if (code->more_count == COUNT_OF(code->more) ||
            !parse_word(start, start + strcspn(start, "+"), &word))
            return diagnose_error(context, span,
                                  "'%s' is not a code; join up to %d words, as in G15+H1", text,
                                  MOST_CODE_WORDS);
        if (!strchr("GMDEHLPQR", word.letter))
            return diagnose_error(context, span,
                                  "%c has a meaning of its own, so it cannot be part of a code; "
                                  "give such a block as a sequence in the machine file",
                                  word.letter);
        code->more[code->more_count++] = word;
    }
    for (char *joint = text; (joint = strchr(joint, '+'));)
        *joint = ' ';
    return true;
}

bool code_parse(struct context *context, struct span span, struct code *code, char *text) {
    struct code_word first;
    bool is_word = parse_word(text, text + strcspn(text, "+"), &first);
    code->spelling = text;
    if (is_word && is_code_letter(first.letter)) {
        code->letter = first.letter;
        code->tenths = first.tenths;
        return !strchr(text, '+') || parse_phrase(context, span, code, text);
    }
    if (*text <= '9' || text[strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
        return diagnose_error(context, span,
                              "'%s' is not a code; write it like G43.4, M8 or DIAMON", text);
    /* L81 names a subprogram. A spelling that is only read does no harm. */
    if (is_word && first.letter != 'L' && code->written && code->meaning < MEANING_SETTING)
        return diagnose_error(context, span,
                              "%s is a word and no code, and a space starts another spelling; join "
                              "the words of one code with +, as in G15+H1",
                              text);
    return true;
}

/* Whether one may stand for the other with no mode changed unawares. */
static bool are_alike(enum meaning one, enum meaning other) {
    return one == other || one >= MEANING_SETTING || other >= MEANING_SETTING ||
           (one >= MEANING_COOLANT_FLOOD && one <= MEANING_COOLANT_MIST &&
            other >= MEANING_COOLANT_FLOOD && other <= MEANING_COOLANT_MIST);
}

/* What the word means by itself among these codes. */
static enum meaning meaning_alone(const struct code *codes, size_t count, struct code_word word) {
    for (size_t i = 0; word.letter && i < count; i++)
        if (codes[i].letter == word.letter && codes[i].tenths == word.tenths &&
            !codes[i].more_count)
            return codes[i].meaning;
    return MEANING_NONE;
}

static bool check_phrase(struct context *context, struct span span,
                         const struct dialect_variant *variant, const struct code *code) {
    bool has_two_codes = false;
    for (size_t i = 0; i < code->more_count; i++)
        has_two_codes |= is_code_letter(code->more[i].letter);
    for (size_t i = 0; has_two_codes && i <= code->more_count; i++) {
        struct code_word word =
            i ? code->more[i - 1] : (struct code_word){code->letter, code->tenths};
        enum meaning own = meaning_alone(variant->codes.items, variant->codes.count, word);
        if (own && !are_alike(own, code->meaning))
            return diagnose_error(context, span,
                                  "%c%g has a meaning of its own, so it cannot be part of a code; "
                                  "give such a block as a sequence in the machine file",
                                  word.letter, word.tenths / 10.0);
    }
    return true;
}

bool codes_check(struct context *context, struct span span, const struct dialect_variant *variant,
                 const struct code *codes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!check_phrase(context, span, variant, &codes[i]))
            return false;
    if (count < 2 || !codes->written || codes->more_count)
        return true;
    /* "M05 M06" is a block, if the first is taken from elsewhere and the usual code follows it. */
    const struct code *known = variant->codes.items;
    enum meaning first = meaning_alone(known, variant->codes.count,
                                       (struct code_word){codes->letter, codes->tenths});
    bool is_taken = first && !are_alike(first, codes->meaning);
    for (size_t i = 1; i < count; i++) {
        struct code_word word = {codes[i].letter, codes[i].tenths};
        bool is_usual = meaning_alone(known, variant->codes.count, word) == codes->meaning;
        if (is_usual &&
            ((is_taken && codes->meaning == MEANING_TOOL_CHANGE) ||
             (codes->letter && codes->letter != word.letter && codes->meaning < MEANING_SETTING) ||
             (is_taken && (first == MEANING_ABSOLUTE || first == MEANING_INCREMENTAL))))
            return diagnose_error(context, span,
                                  "a space starts another spelling, so only %s would be written, "
                                  "and not %s; give one code, and other blocks as a sequence in "
                                  "the machine file",
                                  codes->spelling, codes[i].spelling);
    }
    return true;
}
