/* Weighs what the first scan found. Each built-in dialect has a list of signs, and the highest sum
 * wins; the kind of machine and the meaning of whole numbers follow from rules. */
#include <string.h>

#include "base/characters.h"
#include "base/path.h"
#include "base/source.h"
#include "control/decode.h"
#include "control/dialect/files.h"
#include "read/gcode/evidence.h"

/* The weights of a hint, and of a sign that leaves little doubt. */
enum { WEAK = 2, FAIR = 8, CERTAIN = 100 };

static bool has(const struct evidence *evidence, enum mark mark) {
    return evidence_has(evidence, mark);
}

static bool shows_clue(const struct evidence *evidence, const struct clue *clue, const char *path) {
    for (size_t i = 0; clue->kind == CLUE_WORD && i < evidence->word_count; i++)
        if (strcmp(evidence->words[i], clue->text) == 0)
            return true;
    for (size_t i = 0; clue->kind == CLUE_CODE && i < evidence->shape_count; i++) {
        const struct shape *shape = &evidence->shapes[i];
        if (shape->letter == clue->letter && shape->tenths == clue->tenths &&
            (shape->letters & (clue->with | clue->without)) == clue->with)
            return true;
    }
    return (clue->kind == CLUE_MARK && has(evidence, clue->mark)) ||
           (clue->kind == CLUE_ENDING && path && has_extension(path, clue->text));
}

static bool shows(const struct evidence *evidence, const char *clues, const char *path) {
    for (struct clue clue; sign_next_clue(&clues, &clue);)
        if (shows_clue(evidence, &clue, path))
            return true;
    return false;
}

static bool shows_sign(const struct evidence *evidence, const struct sign *sign, const char *path) {
    return (!sign->any || shows(evidence, sign->any, path)) &&
           (!sign->also || shows(evidence, sign->also, path)) &&
           !shows(evidence, sign->unless, path);
}

/* False if the program is certain to be for a control that is not read. */
static bool name_foreign_control(struct context *context, const struct evidence *evidence,
                                 const struct dialect *dialect, const char *path) {
    const struct span file = {.source = path ? source_wrap(context->arena, path, "", 0) : NULL};
    for (size_t i = 0; i < dialect->signs.count; i++) {
        const struct sign *sign = &dialect->signs.items[i];
        if (!sign->foreign || !shows_sign(evidence, sign, path))
            continue;
        if (sign->weight >= CERTAIN)
            return diagnose_error(context, file,
                                  "this is a program for %s, which partc does not read; if it is "
                                  "not, name its control with --from",
                                  sign->foreign);
        diagnose_warning(context, file,
                         "this may be a program for %s, which partc does not read; its codes are "
                         "taken for another control's, so check what they mean",
                         sign->foreign);
    }
    return true;
}

static double score_of(const struct evidence *evidence, const struct dialect *dialect,
                       const char *path) {
    double score = 0;
    for (size_t i = 0; i < dialect->signs.count; i++) {
        const struct sign *sign = &dialect->signs.items[i];
        if (!sign->foreign && shows_sign(evidence, sign, path))
            score += sign->weight;
    }
    return score;
}

/* Warns where another control that the text would fit about as well moves otherwise. */
static void warn_of_dialect(struct context *context, const struct evidence *evidence,
                            const struct dialect *dialect, double score, bool has_twin) {
    bool counts_seconds = dialect->mill.words.dwell_p == TIME_SECONDS;
    enum mark odd_dwell = counts_seconds ? MARK_LONG_DWELL_P : MARK_DWELL_P;
    if (has_twin && !has(evidence, odd_dwell))
        odd_dwell = counts_seconds ? MARK_DWELL_P : MARK_LONG_DWELL_P;
    bool is_doubtful = (score < FAIR || has_twin) && has(evidence, odd_dwell);
    if (is_doubtful && counts_seconds)
        diagnose_warning(
            context, evidence->first[odd_dwell],
            "this is read as %s, whose dwell counts seconds; if milliseconds are meant, "
            "name the control with --from",
            dialect->name);
    else if (is_doubtful)
        diagnose_warning(
            context, evidence->first[odd_dwell],
            "this is read as %s, whose dwell counts milliseconds; if seconds are meant, "
            "name the control with --from",
            dialect->name);
    if (score < FAIR && has(evidence, MARK_ARC_TANGENT))
        diagnose_warning(context, evidence->first[MARK_ARC_TANGENT],
                         "this is read as %s, but controls differ in the range of ATAN; name the "
                         "control with --from",
                         dialect->name);
}

static const struct dialect *choose_dialect(struct context *context,
                                            const struct evidence *evidence, const char *path) {
    if (evidence->stated_dialect)
        return dialect_load(context, evidence->stated_dialect);
    LIST(const struct dialect *) dialects = {0};
    const struct dialect *best = NULL;
    double most = 0;
    for (const struct embedded_file *file = dialect_files; file->name; file++) {
        const struct dialect *dialect = dialect_load_signs(context, file->name);
        if (!name_foreign_control(context, evidence, dialect, path))
            return NULL;
        LIST_APPEND(context->arena, &dialects, dialect);
        double score = score_of(evidence, dialect, path);
        if (!best || score > most || (score == most && strcmp(file->name, DEFAULT_DIALECT) == 0)) {
            best = dialect;
            most = score;
        }
    }
    best = best ? dialect_load(context, best->name) : NULL;
    /* A twin fits as well, but counts a dwell in the other unit. */
    bool has_twin = false;
    bool dwells = has(evidence, MARK_DWELL_P) || has(evidence, MARK_LONG_DWELL_P);
    for (size_t i = 0; best && dwells && i < dialects.count; i++) {
        const struct dialect *other = dialects.items[i];
        if (dialects_are_kin(best, other) && score_of(evidence, other, path) > most - WEAK &&
            strcmp(other->name, best->name) != 0 && (other = dialect_load(context, other->name)))
            has_twin |= other->mill.words.dwell_p != best->mill.words.dwell_p;
    }
    if (best)
        warn_of_dialect(context, evidence, best, most, has_twin);
    return best;
}

static enum machine_kind choose_kind(struct context *context, const struct evidence *evidence,
                                     const struct dialect *dialect) {
    const struct dialect_words *lathe = &dialect->lathe.words;
    bool has_y = has(evidence, MARK_Y_WORD);
    bool packs_tool = lathe->tools == TOOL_PACKED && has(evidence, MARK_PACKED_TOOL);
    if (has(evidence, MARK_LATHE_CODE) ||
        (packs_tool && (!has_y || !has(evidence, MARK_MILL_CODE))))
        return MACHINE_LATHE;
    if (has_y)
        return MACHINE_MILL;
    if ((lathe->incremental_uvw && has(evidence, MARK_U_OR_W)) || has(evidence, MARK_THREAD) ||
        has(evidence, MARK_G80_WITH_AXES) ||
        (has(evidence, MARK_G81_WITHOUT_R) && lathe->incremental_uvw))
        return MACHINE_LATHE;
    if (!has(evidence, MARK_X_WORD) || !has(evidence, MARK_Z_WORD))
        return MACHINE_MILL;
    /* Where a lathe's G90 is a cycle, a G90 that sets a mode shows a mill. */
    bool lathe_lacks_g90 = lathe->incremental_uvw && !dialect->lathe.spelling[MEANING_ABSOLUTE];
    bool shows_mill =
        has(evidence, MARK_MILL_CODE) || (lathe_lacks_g90 && has(evidence, MARK_G90_AS_MODE));
    bool is_lathe = has(evidence, MARK_ZX_PLANE) || (lathe->starts_in_diameter && !shows_mill);
    if (is_lathe && lathe->starts_in_diameter && !evidence->stated_dialect)
        diagnose_warning(context, evidence->first[MARK_X_WORD],
                         "the program has no Y, so it is read for a lathe, with X as a diameter; "
                         "settle that with --lathe or --mill");
    return is_lathe ? MACHINE_LATHE : MACHINE_MILL;
}

static enum integers choose_integers(struct context *context, const struct evidence *evidence,
                                     const struct dialect *dialect) {
    if (!dialect->numbers.increments)
        return INTEGERS_UNITS;
    if (has(evidence, MARK_WHOLE_AXIS)) {
        diagnose_warning(context, evidence->first[MARK_WHOLE_AXIS],
                         "lengths without a decimal point are read as whole units; if the control "
                         "counts them in least increments, use --integers increments");
        return INTEGERS_UNITS;
    }
    if (has(evidence, MARK_WHOLE_LENGTH))
        diagnose_warning(context, evidence->first[MARK_WHOLE_LENGTH],
                         "lengths without a decimal point are read as least increments; if the "
                         "control counts them in whole units, use --integers units");
    return INTEGERS_INCREMENTS;
}

bool evidence_settle(struct context *context, const struct evidence *evidence, const char *path,
                     struct read_options *options) {
    if (!options->dialect)
        options->dialect = choose_dialect(context, evidence, path);
    if (!options->dialect)
        return false;
    if (!dialect_has_macros(options->dialect))
        return diagnose_error(context, NOWHERE, "%s is not G-code; name a control with --from",
                              options->dialect->name);
    if (options->kind == MACHINE_UNKNOWN)
        options->kind = choose_kind(context, evidence, options->dialect);
    if (options->integers == INTEGERS_UNKNOWN)
        options->integers = choose_integers(context, evidence, options->dialect);
    return true;
}

static bool is_flow(const struct code *code) {
    enum meaning meaning = code ? code->meaning : MEANING_NONE;
    return meaning_takes_contour(meaning) || meaning_is_lathe_cycle(meaning) ||
           (meaning_calls_or_returns(meaning) && meaning != MEANING_CALL_MODAL_OFF);
}

static bool is_flow_name(const struct read_options *options, const char *name) {
    const struct dialect *dialect = options->dialect;
    if (*name == 'L' && is_digit(name[1]) && dialect->calls.form != CALL_NAME)
        return false;
    const struct code *code = dialect_keyword(dialect_variant(dialect, options->kind), name);
    if (code)
        return is_flow(code);
    return !dialect_operator(dialect, name) && !decode_knows_name(dialect, name);
}

/* A program is held whole so that its cycles can be kept. A G90 that sets a mode is no pass. */
static bool has_passes(const struct evidence *evidence, const struct dialect_variant *variant) {
    for (int number = 0; number < CODE_NUMBER_COUNT; number++) {
        const struct code *code =
            evidence->g_codes[number] ? dialect_code(variant, 'G', number) : NULL;
        if (code && meaning_is_pass(code->meaning) &&
            (variant->spelling[MEANING_ABSOLUTE] || !evidence_has(evidence, MARK_G90_AS_MODE)))
            return true;
    }
    return false;
}

bool evidence_shows_flow(const struct evidence *evidence, const struct read_options *options) {
    const struct dialect_variant *variant = dialect_variant(options->dialect, options->kind);
    enum family family = options->dialect->family;
    if (has(evidence, MARK_FLOW) || (family == FAMILY_AT && has(evidence, MARK_AT_SIGN)) ||
        (family == FAMILY_HASH && has(evidence, MARK_COLON_NUMBER)))
        return true;
    for (int number = 0; number < CODE_NUMBER_COUNT; number++)
        if ((evidence->g_codes[number] && is_flow(dialect_code(variant, 'G', number))) ||
            (evidence->m_codes[number] && is_flow(dialect_code(variant, 'M', number))))
            return true;
    if (has_passes(evidence, variant))
        return true;
    for (size_t i = 0; i < evidence->name_count; i++)
        if (is_flow_name(options, evidence->names[i]))
            return true;
    return false;
}

bool evidence_shows_only_blocks(const struct evidence *evidence,
                                const struct read_options *options) {
    const struct dialect_variant *variant = dialect_variant(options->dialect, options->kind);
    for (int number = 0; number < CODE_NUMBER_COUNT; number++) {
        const struct code *code =
            evidence->m_codes[number] ? dialect_code(variant, 'M', number) : NULL;
        if (code && code->meaning == MEANING_END)
            return false;
    }
    return !evidence->header_count && !evidence->has_percent && !has(evidence, MARK_LABEL) &&
           !has(evidence, MARK_O_WORD) && !evidence_shows_variables(evidence) &&
           !evidence_shows_flow(evidence, options);
}

bool evidence_shows_inches(const struct evidence *evidence, const struct read_options *options) {
    const struct dialect_variant *variant = dialect_variant(options->dialect, options->kind);
    bool found = false;
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        if (code->letter != 'G' || code->tenths / 10 >= CODE_NUMBER_COUNT ||
            !evidence->g_codes[code->tenths / 10])
            continue;
        if (code->meaning == MEANING_METRIC || code->meaning == MEANING_METRIC_LENGTHS)
            return false;
        found |= code->meaning == MEANING_INCH || code->meaning == MEANING_INCH_LENGTHS;
    }
    return found;
}

bool evidence_shows_units(const struct evidence *evidence, const struct read_options *options) {
    const struct dialect_variant *variant = dialect_variant(options->dialect, options->kind);
    for (const struct shape *shape = evidence->shapes;
         shape < evidence->shapes + evidence->shape_count; shape++) {
        const struct code *code = dialect_code(variant, shape->letter, shape->tenths / 10.0);
        enum meaning meaning = code ? code->meaning : MEANING_NONE;
        if ((meaning >= MEANING_INCH && meaning <= MEANING_METRIC_LENGTHS) ||
            (variant->words.units_by_g70 && meaning_takes_contour(meaning)))
            return true;
    }
    return false;
}

bool evidence_shows_variables(const struct evidence *evidence) {
    return has(evidence, MARK_HASH) || has(evidence, MARK_NAMED_VARIABLE) ||
           has(evidence, MARK_R_ASSIGNMENT);
}
