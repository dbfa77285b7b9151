/* Parses lists of spellings, and lets later sentences override earlier ones. */
#include "control/dialect/spellings.h"

#include <string.h>

#include "base/characters.h"
#include "base/spelling.h"
#include "control/dialect/phrases.h"
#include "control/dialect/settings.h"

enum { MOST_CODES = 2000 };

/* The next of the words in `*list`, in upper case; NULL after the last. */
static char *next_spelling(struct arena *arena, const char **list) {
    *list += strspn(*list, " ");
    size_t length = strcspn(*list, " ");
    if (length == 0)
        return NULL;
    char *word = arena_copy_text(arena, *list, length);
    *list += length;
    for (char *letter = word; *letter; letter++)
        *letter = in_upper_case(*letter);
    return word;
}

static bool same_code(const struct code *a, const struct code *b) {
    bool is_same = a->letter == b->letter && a->more_count == b->more_count &&
                   (a->letter ? a->tenths == b->tenths : strcmp(a->spelling, b->spelling) == 0);
    for (size_t i = 0; is_same && i < a->more_count; i++)
        is_same = a->more[i].letter == b->more[i].letter && a->more[i].tenths == b->more[i].tenths;
    return is_same;
}

/* Marks as void those of the first `earlier` codes that the setting replaces or respells. */
static bool set_code(struct context *context, struct dialect_variant *variant, size_t earlier,
                     const struct setting *setting, struct code model) {
    LIST(struct code) codes = {0};
    const char *list = setting->text;
    for (char *text; (text = next_spelling(context->arena, &list)); model.position++) {
        if (variant->codes.count + codes.count >= MOST_CODES)
            return diagnose_error(context, setting->span, "more than %d codes; list fewer",
                                  MOST_CODES);
        LIST_APPEND(context->arena, &codes, model);
        if (!code_parse(context, setting->span, &LIST_LAST(&codes), text))
            return false;
    }
    if (!codes_check(context, setting->span, variant, codes.items, codes.count))
        return false;
    for (size_t i = 0; i < earlier; i++) {
        struct code *old = &variant->codes.items[i];
        bool is_void = model.written && old->meaning == model.meaning;
        for (size_t j = 0; j < codes.count; j++)
            is_void |= same_code(old, &codes.items[j]);
        if (is_void)
            old->meaning = MEANING_NONE;
    }
    for (size_t i = 0; i < codes.count; i++)
        LIST_APPEND(context->arena, &variant->codes, codes.items[i]);
    return true;
}

bool spellings_set_codes(struct context *context, struct dialect_variant *variant,
                         const struct setting_row *rows, const struct setting *settings,
                         bool written) {
    size_t earlier = variant->codes.count;
    bool is_sound = true;
    for (size_t i = 0; rows[i].name; i++)
        if (settings[i].given)
            is_sound &= set_code(
                context, variant, earlier, &settings[i],
                (struct code){.meaning = (enum meaning)rows[i].offset, .written = written});
    size_t kept = 0;
    for (size_t i = 0; i < variant->codes.count; i++)
        if (variant->codes.items[i].meaning != MEANING_NONE)
            variant->codes.items[kept++] = variant->codes.items[i];
    variant->codes.count = kept;
    return is_sound;
}

static void set_operator(struct arena *arena, struct dialect *dialect, size_t earlier,
                         const char *list, struct operator_spelling model) {
    for (size_t i = 0; model.written && i < earlier; i++) {
        struct operator_spelling *old = &dialect->operators.items[i];
        if (old->kind == model.kind && old->squares == model.squares)
            old->text = "";
    }
    while (dialect->operators.count < MOST_CODES && (model.text = next_spelling(arena, &list))) {
        for (size_t i = 0; model.written && i < earlier; i++)
            if (same_word(dialect->operators.items[i].text, model.text))
                dialect->operators.items[i].text = "";
        LIST_APPEND(arena, &dialect->operators, model);
    }
}

void spellings_set_operators(struct arena *arena, struct dialect *dialect,
                             const struct setting_row *rows, const struct setting *settings,
                             struct operator_spelling model) {
    size_t earlier = dialect->operators.count;
    for (size_t i = 0; rows[i].name; i++) {
        model.squares = rows[i].offset == DIALECT_SQUARE;
        model.kind = model.squares ? OPERATOR_POWER : (enum operator_kind)rows[i].offset;
        if (settings[i].given)
            set_operator(arena, dialect, earlier, settings[i].text, model);
    }
    size_t kept = 0;
    for (size_t i = 0; i < dialect->operators.count; i++)
        if (*dialect->operators.items[i].text)
            dialect->operators.items[kept++] = dialect->operators.items[i];
    dialect->operators.count = kept;
}

/* Goes backward, so that the first spelling of a meaning and the first meaning of a code win. */
void spellings_index(struct dialect_variant *variant) {
    memset((void *)variant->spelling, 0, sizeof variant->spelling);
    memset(variant->g_codes, 0, sizeof variant->g_codes);
    memset(variant->m_codes, 0, sizeof variant->m_codes);
    for (size_t place = variant->codes.count; place > 0; place--) {
        const struct code *code = &variant->codes.items[place - 1];
        if (code->written)
            variant->spelling[code->meaning] = code->spelling;
        variant->has_phrases |= code->more_count > 0;
        if (code->letter && !code->more_count && code->tenths % 10 == 0 &&
            code->tenths / 10 < CODE_NUMBER_COUNT)
            (code->letter == 'G' ? variant->g_codes : variant->m_codes)[code->tenths / 10] =
                (uint16_t)place;
    }
}
