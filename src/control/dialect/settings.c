/* Every setting of a dialect file, with its type and its help. */
#include "control/dialect/settings.h"

#include "control/dialect.h"
#include "control/dialect/templates.h"

/* Rows for the member of that name, in the struct that AT names at the time. */
#define TEXT(member, help)                                                                         \
    { #member, AT(member), SETTING_TEXT, 0, NULL, help, 0 }
#define FLAG(member, help)                                                                         \
    { #member, AT(member), SETTING_CHOICE, 0, DIALECT_YES_NO, help, 0 }
#define ONE_OF(member, words, help)                                                                \
    { #member, AT(member), SETTING_CHOICE, 0, words, help, 0 }
#define WHOLE(member, help)                                                                        \
    { #member, AT(member), SETTING_CONSTANT, SETTING_WHOLE | SETTING_NOT_NEGATIVE, NULL, help, 0 }
#define REAL(member, help)                                                                         \
    { #member, AT(member), SETTING_CONSTANT, SETTING_NOT_NEGATIVE, NULL, help, 0 }
#define NUMBERS(member, help)                                                                      \
    { #member, AT(member), SETTING_RANGE, SETTING_WHOLE | SETTING_NOT_NEGATIVE, NULL, help, 0 }

/* These come first in their tables, so that a single fact on the same line overrides them. */
#define SHORTHAND(member, words, help)                                                             \
    {                                                                                              \
#member, offsetof(struct dialect_variant, shorthands.member), SETTING_CHOICE, 0, words,    \
            help, 0                                                                                \
    }
#define ROUGH_FORMS "none|one_block|two_blocks|call|linuxcnc"

#define AT(member) offsetof(struct dialect, member)
static const struct setting_row dialect_rows[] = {
    TEXT(title, N_("the controls that this file describes")),
    ONE_OF(family, "hash|r|at|o_word|table|apt", N_("the syntax of variables and flow")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, text.member)
static const struct setting_row text_rows[] = {
    TEXT(header,
         N_("first lines, with {number}, {name}, and last a comment {title}; | starts a line")),
    TEXT(footer, N_("last lines")),
    TEXT(extensions, N_("file name endings, separated by spaces")),
    TEXT(encoding, N_("encoding of comments, such as GBK; without one, only ASCII is written")),
    ONE_OF(line_end, "lf|crlf", N_("how lines end")),
    ONE_OF(comments, "parentheses|semicolon", N_("how comments are written")),
    FLAG(upper_case, N_("write comments in capitals")),
    WHOLE(block_length, N_("most characters in a block; 0 for no limit")),
    WHOLE(name_length, N_("most characters in a program's name or a label")),
    NUMBERS(program_numbers, N_("the numbers that a program may have")),
    NUMBERS(block_numbers, N_("the numbers that a block may have")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, numbers.member)
static const struct setting_row number_rows[] = {
    WHOLE(decimals, N_("decimals of a length in millimetres")),
    WHOLE(digits, N_("most digits of a constant in an expression")),
    FLAG(point, N_("write whole lengths with a decimal point")),
    FLAG(increments, N_("a length without a point may count least increments")),
    REAL(largest, N_("the largest length that a word may hold")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, arithmetic.member)
static const struct setting_row arithmetic_rows[] = {
    ONE_OF(angles, "degrees|radians", N_("unit taken by sin, cos and tan")),
    ONE_OF(inverse_angles, "degrees|radians", N_("unit given by asin, acos, atan and atan2")),
    ONE_OF(inverse_range, "signed|positive", N_("whether asin and atan2 give 330 for -30")),
    ONE_OF(atan2_form, "comma|slash", N_("ATAN2(y,x) or ATAN[y]/[x]")),
    WHOLE(bracket_depth, N_("how deeply brackets nest; 0 for no limit")),
    FLAG(comparison_values, N_("a comparison may be stored or computed with")),
    FLAG(compound_conditions, N_("a condition may join comparisons with AND and OR")),
    REAL(equal_within, N_("equality ignores a smaller difference")),
    REAL(doubtful_within, N_("later versions ignore just this difference, in LE and GE too; a "
                             "result that depends on it gets a warning")),
    REAL(relative_tolerance, N_("comparisons ignore a smaller relative difference")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, variables.member)
static const struct setting_row variable_rows[] = {
    NUMBERS(local, N_("variables of which each macro call has its own")),
    NUMBERS(global, N_("variables that all calls share")),
    NUMBERS(kept, N_("variables that survive when the power is off")),
    NUMBERS(free, N_("variables that written programs use")),
    NUMBERS(spare, N_("variables that written programs use when the free ones run out")),
    FLAG(vacant, N_("an unset variable is vacant, as is #0")),
    FLAG(named, N_("variables may have names")),
    FLAG(bare, N_("a variable may follow an address with no brackets")),
    WHOLE(alarm, N_("the variable whose assignment raises an alarm; 0 for none")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, flow.member)
static const struct setting_row flow_rows[] = {
    ONE_OF(loops, "none|endw|do_end|o_word", N_("how loops are written; none uses jumps")),
    ONE_OF(branches, "none|endif|then|o_word", N_("how branches are written; none uses jumps")),
    ONE_OF(jumps, "none|goto|label|at", N_("how jumps are written")),
    FLAG(bare_conditions, N_("conditions are written without brackets")),
    FLAG(lacks_else, N_("a second IF is written in place of ELSE")),
    WHOLE(loop_depth, N_("how deeply loops nest; 0 for no limit")),
    WHOLE(branch_depth, N_("how deeply branches nest; 0 for no limit")),
    WHOLE(call_depth, N_("how deeply calls nest; 0 for no limit")),
    TEXT(alarm, N_("lines that stop the program for good, with {message}")),
    TEXT(message, N_("a line that shows {message} to the operator at a stop")),
    TEXT(message_end, N_("a line that takes the message away again")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, calls.member)
static const struct setting_row call_rows[] = {
    ONE_OF(form, "none|m98|name|o_word", N_("how subprograms are called")),
    TEXT(header, N_("first lines of a subprogram, with {number} and {name}")),
    FLAG(own_locals, N_("a plain call has its own locals, with arguments A to Z from #0")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect, table.member)
static const struct setting_row table_rows[] = {
    TEXT(separator, N_("what stands between the columns")),
    TEXT(comment, N_("what starts a comment line; empty if the control takes none")),
    TEXT(speed, N_("the comment that gives the Z speed, as {feed}")),
    FLAG(row_numbers, N_("each row starts with its number")),
    WHOLE(first_number, N_("the number of the first row")),
    ONE_OF(spacing, "adaptive|equal", N_("rows where they are needed, or at equal steps of Z")),
    REAL(step, N_("the step of equal spacing; 0 for the longest that holds the tolerance")),
    WHOLE(rows, N_("most rows in a table; 0 for no limit")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect_variant, words.member)
static const struct setting_row word_rows[] = {
    SHORTHAND(nist_order, DIALECT_YES_NO, N_("short for all the rules of RS274NGC")),
    SHORTHAND(uvw, DIALECT_YES_NO, N_("short for all the habits of a Fanuc lathe")),
    TEXT(radius, N_("address of an arc's radius")),
    TEXT(turns, N_("address of the number of turns of a helix")),
    FLAG(turns_are_extra, N_("that number leaves out the first turn")),
    TEXT(dwell, N_("address of a dwell's time; X and F are seconds")),
    ONE_OF(dwell_p, "seconds|milliseconds", N_("unit of P in a dwell")),
    ONE_OF(cycle_p, "seconds|milliseconds", N_("unit of P in a hole cycle")),
    TEXT(lead, N_("address of a thread's lead: F, or K for I, J or K by axis")),
    TEXT(thread_start, N_("address of a thread's starting angle")),
    REAL(thread_start_unit, N_("unit of that angle, in degrees")),
    TEXT(speed_cap, N_("address of the highest rpm under constant surface speed")),
    TEXT(rotation, N_("address of a rotation's angle")),
    TEXT(chamfer, N_("address of a corner chamfer's leg")),
    TEXT(round, N_("address of a corner's radius")),
    TEXT(tool_axis, N_("the three addresses of the tool's direction")),
    ONE_OF(tools, "length_code|packed|edge|register", N_("how a tool and its offset are called")),
    ONE_OF(rotary_feed, "unknown|linear|combined",
           N_("whether F is meant along the linear axes, or counts degrees as millimetres too")),
    ONE_OF(origins, "further|at_tool",
           N_("whether G10 L20 sets a further work offset, or the tool's place in one")),
    FLAG(feed_before_units, N_("F is in the old unit where its block also changes the unit")),
    FLAG(stops_before_move, N_("the spindle and the coolant stop before their block's move")),
    FLAG(dwell_needs_p, N_("a dwell without P is an error")),
    FLAG(lead_by_k_only, N_("K gives a thread's lead whichever way it runs")),
    FLAG(own_length_offset, N_("G43 without H takes the tool's own offset, not the last H")),
    FLAG(own_cutter_offset, N_("G41 without D takes the tool's own radius, not the last D")),
    FLAG(shift_is_declaration, N_("G52 and G92 set one and the same offset")),
    FLAG(starts_at_zero, N_("the control's own simulator starts with the tool at zero")),
    FLAG(incremental_uvw, N_("U, V and W are incremental X, Y and Z")),
    FLAG(plain_corners, N_("R, I, K or C after G01 rounds or chamfers the corner")),
    FLAG(line_angles, N_("A or ,A gives the angle of a line")),
    FLAG(units_by_g70, N_("G70 and G71 that name no contour choose inches and millimetres")),
    FLAG(starts_in_diameter, N_("X is a diameter until the program says otherwise")),
    FLAG(starts_per_turn, N_("feeds are per turn until the program says otherwise")),
    FLAG(surface_speed_per_turn, N_("constant surface speed also selects feed per turn")),
    FLAG(plane_turns_length, N_("G18 and G19 may turn a mill tool's length offset away from Z")),
    FLAG(rapids_dog_leg, N_("each axis of a rapid may run at its own speed")),
    FLAG(compensates_on_lines, N_("cutter compensation begins and ends only on straight moves")),
    FLAG(numbered_home, N_("a move to a fixed point names the axes X1, Y1 and Z1")),
    ONE_OF(bare_rpm, "present|earlier|number",
           N_("the rpm after G97 without S: the present one, that before G96, or the number of the "
              "last S")),
    ONE_OF(surface_speed_unit, "feeds|lengths",
           N_("a surface speed counts feet while these are in inches")),
    REAL(least_timed_feed, N_("the least feed at which a move under inverse time runs")),
    FLAG(inverse_time_by_radius, N_("the inverse time of an arc is its feed over its radius")),
    FLAG(short_inverse_time, N_("an inverse time has at most four digits and three decimals")),
    FLAG(fine_feeds, N_("a very small feed may have six decimals")),
    FLAG(lead_along_path,
         N_("a taper thread's lead is measured along the path, not along the longer axis")),
    FLAG(machine_keeps_offset, N_("the tool's offset stays on in a move in machine coordinates")),
    FLAG(increments_are_radii, N_("an incremental X is a radius, also where X is a diameter")),
    FLAG(shifts_are_radii, N_("the X of a shift is a radius, also where X is a diameter")),
    FLAG(signed_corners, N_("a negative radius of a corner is a chamfer")),
    FLAG(one_distance_mode, N_("G90 or G91 holds for its whole block")),
    FLAG(positive_rotation, N_("a rotation's angle lies from 0 to 360")),
    FLAG(strict_integers, N_("a computed tool or offset number must be whole")),
    FLAG(fixed_m_codes, N_("an M code that the control does not know stops the program")),
    TEXT(start, N_("more codes for the safe start line")),
    TEXT(blending, N_("codes with which a part's program runs on from move to move")),
    {0}};
#undef AT

#define AT(member) offsetof(struct dialect_variant, cycles.member)
static const struct setting_row cycle_rows[] = {
    SHORTHAND(rough, ROUGH_FORMS, N_("short for a form of roughing, with its other lathe cycles")),
    ONE_OF(holes, "none|modal|call|parameters|l", N_("how hole cycles get their values")),
    ONE_OF(roughing, ROUGH_FORMS, N_("form of the roughing cycles")),
    ONE_OF(threading, "two_blocks|one_block|drive_line", N_("form of the threading cycles")),
    ONE_OF(contours, "none|plain|macro", N_("what may be written inside a roughing cycle")),
    ONE_OF(hollows, "unknown|own_form|type_two|type_two_option",
           N_("how a roughing cycle is told that its contour has hollows")),
    ONE_OF(compensation, "inside|around",
           N_("whether G41 and G42 stand in a roughing cycle's contour")),
    TEXT(thread_angles, N_("the angles of the tool that the threading cycle takes")),
    FLAG(drills_on_lathe, N_("a lathe's holes are written as cycles too")),
    FLAG(rough_finishes, N_("after roughing, the control runs on into the contour")),
    FLAG(negative_peck, N_("a peck's Q is negative, and K is the back-off")),
    FLAG(rises_first, N_("a tool below the R plane rises before it crosses to a hole")),
    FLAG(feeds_to_retract, N_("tapping, and boring with a dwell, feed out past the R plane")),
    FLAG(taps_per_turn, N_("a tapping cycle is written with its pitch as a feed per turn")),
    FLAG(starts_at_r, N_("holes return to the R plane until the program says otherwise")),
    FLAG(lathe_follows_plane, N_("a lathe drills along the plane's normal, not always along Z")),
    FLAG(repeats_by_l_only, N_("L repeats a hole, and K does not")),
    FLAG(pecks_by_q_only, N_("I, J and K give no pecks")),
    FLAG(back_bore_by_ijk, N_("a back bore's I is not the step off the wall that Q is elsewhere")),
    FLAG(bore_stop_dwells, N_("the boring cycle that stops the spindle needs a dwell")),
    FLAG(keeps_dwell, N_("a tap without P dwells as long as the cycle before it")),
    FLAG(r_from_start, N_("R always counts from the starting height, and may be left out")),
    FLAG(peck_in_increments, N_("a peck without a point always counts least increments")),
    FLAG(peck_is_optional, N_("the deep-hole cycle without a peck drills in one go")),
    FLAG(drills_dwell, N_("the drilling cycles and G85 take a dwell")),
    FLAG(pass_repeats, N_("a block without axis words makes the modal pass again")),
    REAL(peck_gap, N_("by how much a peck stops short of the last depth, or backs off")),
    {0}};
#undef AT

void dialect_expand_shorthand(struct dialect_variant *variant, const void *member) {
    const struct dialect_shorthands *given = &variant->shorthands;
    struct dialect_words *words = &variant->words;
    struct dialect_cycles *cycles = &variant->cycles;
    if (member == &given->nist_order) {
        words->feed_before_units = words->stops_before_move = words->dwell_needs_p =
            words->lead_by_k_only = words->own_length_offset = words->own_cutter_offset =
                words->shift_is_declaration = words->starts_at_zero = given->nist_order;
        words->origins = given->nist_order ? ORIGINS_AT_TOOL : ORIGINS_FURTHER;
        cycles->lathe_follows_plane = cycles->repeats_by_l_only = cycles->pecks_by_q_only =
            cycles->back_bore_by_ijk = cycles->bore_stop_dwells = cycles->keeps_dwell =
                given->nist_order;
    } else if (member == &given->uvw) {
        words->incremental_uvw = words->plain_corners = words->line_angles = given->uvw;
        cycles->r_from_start = cycles->peck_in_increments = cycles->peck_is_optional =
            cycles->drills_dwell = given->uvw;
    } else if (member == &given->rough) {
        cycles->roughing = given->rough;
        cycles->threading = given->rough == ROUGH_ONE_BLOCK    ? THREADING_ONE_BLOCK
                            : given->rough == ROUGH_SUBROUTINE ? THREADING_DRIVE_LINE
                                                               : THREADING_TWO_BLOCKS;
        cycles->pass_repeats = given->rough == ROUGH_TWO_BLOCKS;
        words->units_by_g70 = given->rough == ROUGH_SUBROUTINE;
    }
}

#define AT(member) offsetof(struct sign, member)
static const struct setting_row sign_rows[] = {
    {"weight", AT(weight), SETTING_CONSTANT, SETTING_REQUIRED, NULL,
     N_("what the sign counts: 2 for a hint, 100 for a certain one"), 0},
    TEXT(any, N_("the program shows one of these clues")),
    TEXT(also, N_("and one of these")),
    TEXT(unless, N_("and none of these")),
    TEXT(foreign, N_("the sign shows this control instead, which partc does not read")),
    {0}};
#undef AT

#define CODE_ROW(enumerator, name, help)                                                           \
    {#name, MEANING_##enumerator, SETTING_TEXT, 0, NULL, help, 0},
static const struct setting_row code_rows[] = {MEANINGS(CODE_ROW){0}};

#define SPELLING(name, kind, help)                                                                 \
    { name, kind, SETTING_TEXT, 0, NULL, help, 0 }
static const struct setting_row operator_rows[] = {
    SPELLING("less", OPERATOR_LESS, N_("less than")),
    SPELLING("less_equal", OPERATOR_LESS_EQUAL, N_("at most")),
    SPELLING("greater", OPERATOR_GREATER, N_("greater than")),
    SPELLING("greater_equal", OPERATOR_GREATER_EQUAL, N_("at least")),
    SPELLING("equal", OPERATOR_EQUAL, N_("equal")),
    SPELLING("not_equal", OPERATOR_NOT_EQUAL, N_("not equal")),
    SPELLING("both", OPERATOR_AND, N_("logical and")),
    SPELLING("either", OPERATOR_OR, N_("logical or")),
    SPELLING("exclusive", OPERATOR_XOR, N_("logical exclusive or")),
    SPELLING("opposite", OPERATOR_NOT, N_("logical not")),
    SPELLING("bit_and", OPERATOR_BIT_AND, N_("bitwise and")),
    SPELLING("bit_or", OPERATOR_BIT_OR, N_("bitwise or")),
    SPELLING("bit_xor", OPERATOR_BIT_XOR, N_("bitwise exclusive or")),
    SPELLING("power", OPERATOR_POWER, N_("power")),
    SPELLING("mod", OPERATOR_MOD, N_("remainder with the sign of the divisor")),
    SPELLING("remainder", OPERATOR_REMAINDER, N_("remainder with the sign of the dividend")),
    {0}};

static const struct setting_row function_rows[] = {
    SPELLING("pi", OPERATOR_PI, N_("the constant pi")),
    SPELLING("sin", OPERATOR_SIN, N_("sine")),
    SPELLING("cos", OPERATOR_COS, N_("cosine")),
    SPELLING("tan", OPERATOR_TAN, N_("tangent")),
    SPELLING("asin", OPERATOR_ASIN, N_("arc sine")),
    SPELLING("acos", OPERATOR_ACOS, N_("arc cosine")),
    SPELLING("atan", OPERATOR_ATAN, N_("arc tangent of one value")),
    SPELLING("atan2", OPERATOR_ATAN2, N_("direction of the vector y, x")),
    SPELLING("sqrt", OPERATOR_SQRT, N_("square root")),
    SPELLING("square", DIALECT_SQUARE, N_("square")),
    SPELLING("power", OPERATOR_POWER, N_("power")),
    SPELLING("exp", OPERATOR_EXP, N_("e to a power")),
    SPELLING("ln", OPERATOR_LN, N_("natural logarithm")),
    SPELLING("abs", OPERATOR_ABS, N_("size")),
    SPELLING("sign", OPERATOR_SIGN, N_("-1, 0 or 1")),
    SPELLING("floor", OPERATOR_FLOOR, N_("rounding down")),
    SPELLING("ceil", OPERATOR_CEIL, N_("rounding up")),
    SPELLING("round", OPERATOR_ROUND, N_("rounding to the nearest, halves away from zero")),
    SPELLING("truncate", OPERATOR_TRUNCATE, N_("rounding toward zero")),
    SPELLING("round_away", OPERATOR_ROUND_AWAY, N_("rounding away from zero")),
    SPELLING("min", OPERATOR_MIN, N_("the smaller of two")),
    SPELLING("max", OPERATOR_MAX, N_("the larger of two")),
    SPELLING("is_set", OPERATOR_IS_SET, N_("whether a variable has a value")),
    {0}};

const struct dialect_sentence dialect_sentences[] = {
    {"dialect", DIALECT_COMMON, dialect_rows, N_("what the file describes, and what it inherits")},
    {"text", DIALECT_COMMON, text_rows, N_("the layout of a program file")},
    {"numbers", DIALECT_COMMON, number_rows, N_("how numbers are written")},
    {"arithmetic", DIALECT_COMMON, arithmetic_rows, N_("how expressions are computed")},
    {"variables", DIALECT_COMMON, variable_rows, N_("the control's variables")},
    {"flow", DIALECT_COMMON, flow_rows, N_("loops, branches and jumps")},
    {"calls", DIALECT_COMMON, call_rows, N_("subprograms")},
    {"table", DIALECT_COMMON, table_rows, N_("the layout of a cam table")},
    {"words", DIALECT_VARIANT, word_rows, N_("the words that go with codes")},
    {"cycles", DIALECT_VARIANT, cycle_rows, N_("the forms of canned cycles")},
    {"sign", DIALECT_SIGN, sign_rows, N_("a sign by which programs are recognised")},
    {"codes", DIALECT_CODES, code_rows, N_("spellings of G codes, M codes and keywords")},
    {"templates", DIALECT_TEMPLATES, template_rows, N_("the blocks of a lathe's cycles")},
    {"operators", DIALECT_OPERATORS, operator_rows, N_("spellings of operators")},
    {"functions", DIALECT_FUNCTIONS, function_rows, N_("spellings of functions")},
    {0}};

#define ASSUMED                                                                                    \
    CHOICE(struct dialect_qualifiers, assumed, DIALECT_YES_NO, 0,                                  \
           N_("no source confirms the settings of this line"))
#define ON                                                                                         \
    CHOICE(struct dialect_qualifiers, on, "both|mill|lathe", 0,                                    \
           N_("the kind of machine for which this line holds"))
#define WRITTEN                                                                                    \
    CHOICE(struct dialect_qualifiers, written, DIALECT_YES_NO, 0,                                  \
           N_("no: these spellings are understood as well, but never written"))

const struct setting_row *dialect_qualifier_rows(const struct dialect_sentence *sentence) {
    static const struct setting_row first[] = {
        SETTING(struct dialect_qualifiers, inherits, SETTING_TEXT, 0,
                N_("the dialect, or the file, that gives all other settings")),
        {0}};
    static const struct setting_row rows[][4] = {[DIALECT_COMMON] = {ASSUMED},
                                                 [DIALECT_VARIANT] = {ASSUMED, ON},
                                                 [DIALECT_CODES] = {ASSUMED, ON, WRITTEN},
                                                 [DIALECT_TEMPLATES] = {ASSUMED, ON, WRITTEN},
                                                 [DIALECT_OPERATORS] = {ASSUMED, WRITTEN},
                                                 [DIALECT_FUNCTIONS] = {ASSUMED, WRITTEN}};
    return sentence == dialect_sentences ? first : rows[sentence->target];
}
