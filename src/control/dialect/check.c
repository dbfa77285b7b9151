/* Each error stands at the line that last gave the setting, or else at the `dialect` line. */
#include "control/dialect/check.h"

#include <string.h>

#include "base/characters.h"
#include "base/spelling.h"
#include "control/family.h"
#include "ir/settings.h"

struct checker {
    struct context *context;
    const struct dialect *dialect;
    const struct sentence *file;
};

static struct span span_of(const struct checker *checker, const char *kind, const char *name) {
    struct span span = checker->file->span;
    for (const struct sentence *sentence = checker->file; sentence; sentence = sentence->next) {
        const struct clause *clause = settings_find_clause(sentence->clauses, name);
        if (clause && same_word(sentence->name, kind))
            span = clause->span;
    }
    return span;
}

static bool check_flow(const struct checker *checker) {
    static const char *const comparisons[] = {
        [OPERATOR_LESS] = "less",       [OPERATOR_LESS_EQUAL] = "less_equal",
        [OPERATOR_GREATER] = "greater", [OPERATOR_GREATER_EQUAL] = "greater_equal",
        [OPERATOR_EQUAL] = "equal",     [OPERATOR_NOT_EQUAL] = "not_equal"};
    const struct family_facts *family = dialect_family(checker->dialect);
    const struct dialect_flow *flow = &checker->dialect->flow;
    const char *foreign = flow->jumps && !family_has(family->jumps, flow->jumps)   ? "jumps"
                          : flow->loops && !family_has(family->loops, flow->loops) ? "loops"
                          : flow->branches && !family_has(family->branches, flow->branches)
                              ? "branches"
                              : NULL;
    if (foreign)
        return diagnose_error(checker->context, span_of(checker, "flow", foreign),
                              "these loops, branches or jumps belong to another family; set them "
                              "in 'flow' as a built-in dialect of this family does, or to none");
    for (enum operator_kind kind = OPERATOR_LESS; kind <= OPERATOR_NOT_EQUAL; kind++)
        if (!dialect_spelling(checker->dialect, kind))
            return diagnose_error(checker->context,
                                  span_of(checker, "operators", comparisons[kind]),
                                  "a control needs all six comparisons; spell '%s' in 'operators'",
                                  comparisons[kind]);
    return true;
}

/* Where the address that starts the text ends. G, M and N start codes and block numbers. */
static const char *after_address(const char *text) {
    const char *end = text + (*text == ',');
    if (!is_letter(*end))
        return text;
    while (is_letter(*end) || is_digit(*end) || *end == '_')
        end++;
    return end == text + 1 && strchr("GMN", *text) ? text : end;
}

static bool check_addresses(const struct checker *checker, const struct dialect_words *words) {
    const char *const addresses[][2] = {{"radius", words->radius},
                                        {"turns", words->turns},
                                        {"dwell", words->dwell},
                                        {"lead", words->lead},
                                        {"thread_start", words->thread_start},
                                        {"speed_cap", words->speed_cap},
                                        {"rotation", words->rotation},
                                        {"chamfer", words->chamfer},
                                        {"round", words->round}};
    for (size_t i = 0; i < COUNT_OF(addresses); i++)
        if (addresses[i][1] && *after_address(addresses[i][1]))
            return diagnose_error(checker->context, span_of(checker, "words", addresses[i][0]),
                                  "'%s' is no address for a value; write it like R, CR or ,C",
                                  addresses[i][1]);
    const char *rest = words->tool_axis;
    size_t count = 0;
    for (; rest && after_address(rest) != rest; count++)
        rest = after_address(rest) + strspn(after_address(rest), " ");
    return !rest || (!*rest && count == LINEAR_AXIS_COUNT) ||
           diagnose_error(checker->context, span_of(checker, "words", "tool_axis"),
                          "a tool's direction has three addresses; write them like \"A3 B3 C3\"");
}

/* Braces in a comment are the author's own. */
static bool check_template(const struct checker *checker, const char *kind, const char *name,
                           const char *form) {
    static const char known[] = "{number} {name} {title} {message}";
    for (; form && *form; form++) {
        if (*form == '(' || *form == ';')
            form += strcspn(form, *form == '(' ? ")|" : "|") - 1;
        if (*form != '{')
            continue;
        const char *field =
            arena_format(checker->context->arena, "%.*s", (int)strcspn(form, "}") + 1, form);
        if (!strstr(known, field))
            return diagnose_error(checker->context, span_of(checker, kind, name),
                                  "%s stands for nothing here; choose among %s", field, known);
    }
    return true;
}

bool dialect_check(struct context *context, const struct dialect *dialect,
                   const struct sentence *file) {
    const struct checker *checker = &(struct checker){context, dialect, file};
    const struct dialect_numbers *numbers = &dialect->numbers;
    if (numbers->decimals < 1 || numbers->decimals > 8)
        return diagnose_error(context, span_of(checker, "numbers", "decimals"),
                              "decimals must be from 1 to 8; set it in 'numbers'");
    if (numbers->digits < 6 || numbers->digits > 15)
        return diagnose_error(context, span_of(checker, "numbers", "digits"),
                              "digits must be from 6 to 15; set it in 'numbers'");
    if (dialect->text.block_length && dialect->text.block_length < 40)
        return diagnose_error(context, span_of(checker, "text", "block_length"),
                              "block_length is too short; give at least 40");
    return !dialect_has_macros(dialect) ||
           (check_flow(checker) && check_addresses(checker, &dialect->mill.words) &&
            check_addresses(checker, &dialect->lathe.words) &&
            check_template(checker, "text", "header", dialect->text.header) &&
            check_template(checker, "text", "footer", dialect->text.footer) &&
            check_template(checker, "calls", "header", dialect->calls.header) &&
            check_template(checker, "flow", "alarm", dialect->flow.alarm));
}
