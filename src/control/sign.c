#include "control/sign.h"

#include <math.h>
#include <string.h>

#include "base/characters.h"
#include "base/number.h"
#include "base/spelling.h"

#define MARK_NAME(name) #name,
static const char *const mark_names[MARK_COUNT] = {"", MARKS(MARK_NAME)};

static enum clue_kind read_code(struct clue *clue, const char *end) {
    double number = 0;
    const char *text = number_read(clue->text + 1, end, &number);
    clue->letter = *clue->text;
    clue->tenths = (int)lround(fmin(number, INT16_MAX) * 10);
    for (; (*text == '+' || *text == '-') && is_letter(text[1]); text += 2)
        *(*text == '+' ? &clue->with : &clue->without) |= 1U << (in_upper_case(text[1]) - 'A');
    return text == end ? CLUE_CODE : CLUE_FAULTY;
}

static enum clue_kind read_clue(struct clue *clue, size_t length) {
    const char *text = clue->text;
    if (*text == '.')
        return CLUE_ENDING;
    if ((*text == 'G' || *text == 'M') && is_digit(text[1]))
        return read_code(clue, text + length);
    if (*text == in_upper_case(*text))
        return is_letter(text[1]) && !*after_name(text, text + length) ? CLUE_WORD : CLUE_FAULTY;
    while (++clue->mark < MARK_COUNT)
        if (same_word(text, mark_names[clue->mark]))
            return CLUE_MARK;
    return CLUE_FAULTY;
}

bool sign_next_clue(const char **list, struct clue *clue) {
    const char *text = *list ? *list + strspn(*list, " ") : "";
    size_t length = strcspn(text, " ");
    *list = text + length;
    *clue = (struct clue){0};
    memcpy(clue->text, text, length < LONGEST_CLUE ? length : LONGEST_CLUE);
    if (length > 0 && length <= LONGEST_CLUE)
        clue->kind = read_clue(clue, length);
    return length > 0;
}

bool sign_check(struct context *context, const struct sign *sign, struct span span) {
    const char *lists[] = {sign->any, sign->also, sign->unless};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (struct clue clue; sign_next_clue(&lists[i], &clue);)
            if (clue.kind == CLUE_FAULTY)
                return diagnose_error(
                    context, span,
                    "'%s' is no sign; write a mark that docs/dialects.md lists, an "
                    "ending such as .nc, a word in capitals, or a code such as G4+P-X",
                    clue.text);
    return true;
}
