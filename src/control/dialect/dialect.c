/* Questions to a loaded dialect. */
#include "control/dialect.h"

#include <math.h>
#include <string.h>

#include "base/spelling.h"
#include "control/family.h"

static const double tenths_within = 1e-3; /* of a code that a macro computed */

double dialect_resolution(const struct dialect *dialect) {
    return 1 / pow(10, dialect->numbers.decimals);
}

bool dialect_descends_from(const struct dialect *dialect, const char *name) {
    for (; dialect; dialect = dialect->parent)
        if (same_word(dialect->name, name))
            return true;
    return false;
}

const struct code *dialect_code(const struct dialect_variant *variant, char letter, double number) {
    if (!(number >= 0 && number < 1e6))
        return NULL;
    int whole = (int)number;
    if (whole == number && whole < CODE_NUMBER_COUNT && (letter == 'G' || letter == 'M')) {
        size_t place = (letter == 'G' ? variant->g_codes : variant->m_codes)[whole];
        return place ? &variant->codes.items[place - 1] : NULL;
    }
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        if (code->letter == letter && !code->more_count &&
            fabs(code->tenths - 10 * number) < tenths_within)
            return code;
    }
    return NULL;
}

const struct code *dialect_keyword(const struct dialect_variant *variant, const char *name) {
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        if (!code->letter && code->spelling[0] == name[0] && strcmp(code->spelling, name) == 0)
            return code;
    }
    return NULL;
}

const struct operator_spelling *dialect_operator(const struct dialect *dialect, const char *text) {
    for (size_t i = 0; i < dialect->operators.count; i++)
        if (same_word(dialect->operators.items[i].text, text))
            return &dialect->operators.items[i];
    return NULL;
}

const struct operator_spelling *dialect_spelling(const struct dialect *dialect,
                                                 enum operator_kind kind) {
    for (size_t i = 0; i < dialect->operators.count; i++) {
        const struct operator_spelling *spelling = &dialect->operators.items[i];
        if (spelling->kind == kind && spelling->written && !spelling->squares)
            return spelling;
    }
    return NULL;
}

const char *dialect_spell_variable(struct arena *arena, const struct dialect *dialect,
                                   const char *name, long number) {
    char letter = dialect_family(dialect)->variable;
    if (name)
        return letter == '#' ? arena_format(arena, "#<%s>", name) : name;
    return arena_format(arena, "%c%ld", letter, number);
}

bool dialect_assumes(const struct dialect *dialect, enum machine_kind kind, const char *name) {
    for (size_t i = 0; i < dialect->assumptions.count; i++) {
        const struct assumption *fact = &dialect->assumptions.items[i];
        if ((fact->kind == MACHINE_UNKNOWN || fact->kind == kind) && strcmp(fact->name, name) == 0)
            return true;
    }
    return false;
}
