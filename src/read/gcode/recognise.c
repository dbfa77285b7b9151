/* Weighs the marks that the first scan found. Each built-in control has a list of votes, and the
 * highest sum wins; the kind of machine and the meaning of whole numbers follow from rules. */
#include "base/characters.h"
#include "base/path.h"
#include "control/decode.h"
#include "read/gcode/evidence.h"

enum { CERTAIN = 100, STRONG = 20, FAIR = 8, WEAK = 2 };

/* A vote counts if `mark` and `with` were seen and `without` was not. */
struct vote {
    enum mark mark, with, without;
    int weight;
};

static const struct vote for_linuxcnc[] = {{MARK_O_WORD, MARK_NONE, MARK_NONE, CERTAIN},
                                           {MARK_NAMED_VARIABLE, MARK_NONE, MARK_NONE, CERTAIN},
                                           {MARK_LINUXCNC_CODE, MARK_NONE, MARK_O_NUMBER, FAIR},
                                           {MARK_NONE, MARK_NONE, MARK_NONE, 1},
                                           {0}};

static const struct vote for_fanuc[] = {{MARK_DO_END, MARK_HASH, MARK_NONE, STRONG},
                                        {MARK_DO_END, MARK_NONE, MARK_SIEMENS_NAME, FAIR},
                                        {MARK_HASH_GOTO, MARK_NONE, MARK_R_ASSIGNMENT, FAIR},
                                        {MARK_FANUC_CODE, MARK_NONE, MARK_NONE, FAIR + WEAK},
                                        {MARK_O_NUMBER, MARK_NONE, MARK_NONE, WEAK},
                                        {MARK_O_NUMBER, MARK_G20_G21, MARK_NONE, WEAK + 1},
                                        {MARK_M98, MARK_NONE, MARK_NONE, WEAK},
                                        {MARK_ISO_CODE, MARK_NONE, MARK_NONE, WEAK},
                                        {MARK_COMMA_WORD, MARK_NONE, MARK_NONE, WEAK},
                                        {MARK_DWELL_X, MARK_NONE, MARK_NONE, WEAK},
                                        {MARK_PACKED_TOOL, MARK_NONE, MARK_Y, WEAK},
                                        {MARK_U_OR_W, MARK_NONE, MARK_Y, WEAK},
                                        {0}};

static const struct vote for_hnc[] = {{MARK_PERCENT_NUMBER, MARK_NONE, MARK_NONE, CERTAIN},
                                      {MARK_ENDW, MARK_NONE, MARK_NONE, CERTAIN},
                                      {MARK_BARE_CONDITION, MARK_HASH, MARK_DO_END, STRONG},
                                      {MARK_PI, MARK_HASH, MARK_NONE, STRONG},
                                      {MARK_HNC_CODE, MARK_NONE, MARK_Y, STRONG},
                                      {MARK_G80_WITH_AXES, MARK_NONE, MARK_Y, STRONG},
                                      {MARK_G81_WITHOUT_R, MARK_NONE, MARK_Y, STRONG},
                                      {MARK_G90_AS_MODE, MARK_PACKED_TOOL, MARK_G20_G21, FAIR + 1},
                                      {0}};

static const struct vote for_siemens810[] = {{MARK_PERCENT_NAME, MARK_NONE, MARK_HASH, CERTAIN},
                                             {MARK_SIEMENS_NAME, MARK_NONE, MARK_HASH, CERTAIN},
                                             {MARK_SIEMENS_CODE, MARK_NONE, MARK_NONE, FAIR},
                                             {MARK_R_ASSIGNMENT, MARK_NONE, MARK_HASH, STRONG},
                                             {MARK_EQUALS_ADDRESS, MARK_NONE, MARK_HASH, STRONG},
                                             {MARK_L_CALL, MARK_NONE, MARK_O_NUMBER, FAIR},
                                             {MARK_DWELL_F, MARK_NONE, MARK_NONE, FAIR},
                                             {MARK_BARE_G71, MARK_NONE, MARK_G20_G21, FAIR},
                                             {MARK_O_NUMBER, MARK_NONE, MARK_NONE, -FAIR},
                                             {0}};

static const struct vote for_siemens810m[] = {
    {MARK_PERCENT_MPF, MARK_NONE, MARK_NONE, 2 * CERTAIN},
    {MARK_AT_CODE, MARK_R_ASSIGNMENT, MARK_NONE, 2 * CERTAIN},
    {MARK_HASH, MARK_NONE, MARK_PERCENT_MPF, -3 * CERTAIN},
    {MARK_R_ASSIGNMENT, MARK_ROUND_COMMENT, MARK_SEMICOLON_COMMENT, CERTAIN - 1},
    {0}};

/* The older HNC differs in the text only by a dwell that is too short for milliseconds. */
static const struct vote for_hnc21[] = {{MARK_DWELL_P, MARK_NONE, MARK_DWELL_X, 1}, {0}};

/* Of equal votes the earlier row wins. */
static const struct candidate {
    const char *dialect;
    const struct vote *votes[2];
    const char *extensions[2];
    int extension_weight;
    bool has_twin; /* another row differs from it only in the unit of a dwell */
} candidates[] = {{"linuxcnc", {for_linuxcnc}, {".ngc"}, 10 * CERTAIN, false},
                  {"fanuc", {for_fanuc}, {NULL}, 0, false},
                  {"hnc", {for_hnc}, {NULL}, 0, true},
                  {"hnc21", {for_hnc, for_hnc21}, {NULL}, 0, true},
                  {"siemens810", {for_siemens810}, {".mpf", ".spf"}, STRONG, false},
                  {"siemens810m", {for_siemens810m}, {".mpf", ".spf"}, STRONG, false}};

static bool has(const struct evidence *evidence, enum mark mark) {
    return mark == MARK_NONE || evidence_has(evidence, mark);
}

static int score_of(const struct evidence *evidence, const struct candidate *candidate,
                    const char *path) {
    int score = 0;
    for (size_t i = 0; i < COUNT_OF(candidate->extensions) && path; i++)
        if (candidate->extensions[i] && has_extension(path, candidate->extensions[i]))
            score = candidate->extension_weight;
    for (size_t i = 0; i < COUNT_OF(candidate->votes); i++)
        for (const struct vote *vote = candidate->votes[i]; vote && vote->weight; vote++)
            if (has(evidence, vote->mark) && has(evidence, vote->with) &&
                (vote->without == MARK_NONE || !has(evidence, vote->without)))
                score += vote->weight;
    return score;
}

/* Warns where another control that the text would fit about as well moves otherwise. */
static void warn_of_dialect(struct context *context, const struct evidence *evidence,
                            const struct dialect *dialect, int score, bool has_twin) {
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
    const struct candidate *best = candidates;
    for (const struct candidate *row = candidates; row < candidates + COUNT_OF(candidates); row++)
        if (score_of(evidence, row, path) > score_of(evidence, best, path))
            best = row;
    const struct dialect *dialect = dialect_load(context, best->dialect);
    if (dialect)
        warn_of_dialect(context, evidence, dialect, score_of(evidence, best, path), best->has_twin);
    return dialect;
}

static enum machine_kind choose_kind(struct context *context, const struct evidence *evidence,
                                     const struct dialect *dialect) {
    const struct dialect_words *lathe = &dialect->lathe.words;
    bool has_y = has(evidence, MARK_Y);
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
    if (!has(evidence, MARK_X) || !has(evidence, MARK_Z))
        return MACHINE_MILL;
    /* Where a lathe's G90 is a cycle, a G90 that sets a mode shows a mill. */
    bool lathe_lacks_g90 = lathe->incremental_uvw && !dialect->lathe.spelling[MEANING_ABSOLUTE];
    bool shows_mill =
        has(evidence, MARK_MILL_CODE) || (lathe_lacks_g90 && has(evidence, MARK_G90_AS_MODE));
    bool is_lathe = has(evidence, MARK_ZX_PLANE) || (lathe->starts_in_diameter && !shows_mill);
    if (is_lathe && lathe->starts_in_diameter && !evidence->stated_dialect)
        diagnose_warning(context, evidence->first[MARK_X],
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
    return meaning_takes_contour(meaning) ||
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
    for (size_t i = 0; i < evidence->name_count; i++)
        if (is_flow_name(options, evidence->names[i]))
            return true;
    return false;
}

bool evidence_shows_inches(const struct evidence *evidence, const struct read_options *options) {
    const struct dialect_variant *variant = dialect_variant(options->dialect, options->kind);
    bool shows = false;
    for (size_t i = 0; i < variant->codes.count; i++) {
        const struct code *code = &variant->codes.items[i];
        if (code->letter != 'G' || code->tenths / 10 >= CODE_NUMBER_COUNT ||
            !evidence->g_codes[code->tenths / 10])
            continue;
        if (code->meaning == MEANING_METRIC || code->meaning == MEANING_METRIC_LENGTHS)
            return false;
        shows |= code->meaning == MEANING_INCH || code->meaning == MEANING_INCH_LENGTHS;
    }
    return shows;
}

bool evidence_shows_variables(const struct evidence *evidence) {
    return has(evidence, MARK_HASH) || has(evidence, MARK_NAMED_VARIABLE) ||
           has(evidence, MARK_R_ASSIGNMENT);
}
