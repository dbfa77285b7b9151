/* Puts a place into a line's words. A word that would be written with its old value is left alone,
 * and what rounding takes from one step is given to the next. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "patch/formula.h"
#include "patch/patcher.h"

/* In steps. Rounding could turn a shorter arc into a whole circle. */
enum { SHORTEST_ARC = 3 };

struct line_writer {
    struct patcher *patcher;
    struct text_line *line;
    const struct line_note *note;
    const struct place *place;
    int decimals;
    double unit;                      /* millimetres in one of the text's */
    double before[LINEAR_AXIS_COUNT]; /* the patcher's `rounding` at the start */
    double travel[LINEAR_AXIS_COUNT]; /* by the written words; NaN if it is not known */
    bool names_all; /* of the axes, since the words that made the block move are gone */
    bool failed;
};

static void refuse(struct line_writer *writer, const char *why) {
    writer->failed = !patcher_refuse(writer->patcher, writer->note->line, why);
}

static void put_text(struct line_writer *writer, char letter, struct text_word *old, char *word,
                     size_t length) {
    *word = letter;
    if (old)
        line_set_value(writer->line, old, word + 1, length - 1);
    else
        line_add(writer->line, letter, word, length);
}

static bool counts_increments(const struct line_writer *writer, const struct text_word *old) {
    if (!writer->patcher->options.program->counts_increments)
        return false;
    if (old && old->is_number && (old->number != 0 || word_decimals(old) != NO_POINT))
        return word_decimals(old) == NO_POINT;
    return writer->patcher->style.lacks_points;
}

static double increments_per_unit(const struct line_writer *writer) {
    return pow(10, writer->patcher->options.dialect->numbers.decimals + writer->note->is_inch);
}

/* In the text's units. */
static double value_of(const struct line_writer *writer, const struct text_word *word) {
    if (!word->is_number)
        return NAN;
    return counts_increments(writer, word) ? word->number / increments_per_unit(writer)
                                           : word->number;
}

static void put_number(struct line_writer *writer, char letter, struct text_word *old,
                       double value) {
    char word[NUMBER_TEXT_SIZE + 2];
    struct numerals numerals = writer->patcher->style.lengths;
    if (writer->patcher->options.program->counts_increments && numerals.fewest_decimals < 0)
        numerals.fewest_decimals = 0;
    size_t length =
        counts_increments(writer, old)
            ? number_write(word + 1, value * increments_per_unit(writer), 0, NUMBER_SHORT)
            : style_write(word + 1, &numerals, old, value, writer->decimals);
    put_text(writer, letter, old, word, length + 1);
}

static int bracket_depth(const char *text, const struct family_facts *family) {
    int deepest = 0;
    for (int depth = 0; *text; text++) {
        depth += (*text == family->open) - (*text == family->close);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest;
}

static void put_formula(struct line_writer *writer, char letter, struct text_word *old,
                        const struct formula *formula) {
    const struct dialect *dialect = writer->patcher->options.dialect;
    const struct family_facts *family = writer->patcher->family;
    struct buffer *word = &writer->patcher->scratch;
    if (old && !old->is_number && formula_is_bare(formula))
        return;
    buffer_set_length(word, 0);
    buffer_add_character(word, letter);
    if (!family->equals_sign || !old || !old->has_equals)
        buffer_add_character(word, (char)(family->equals_sign ? '=' : family->open));
    formula_write(formula, dialect, word);
    if (!family->equals_sign)
        buffer_add_character(word, family->close);
    else if (writer->line->is_packed)
        buffer_add_character(word, ' ');
    int deepest = dialect->arithmetic.bracket_depth;
    if (!family->open || (deepest && bracket_depth(word->text, family) > deepest))
        refuse(writer, N_("this control's brackets do not reach as deep as the correction needs"));
    put_text(writer, letter, old, word->text, word->length);
}

/* Makes a word say `value`, of which `scale` is one unit of the text. Without the word, the control
 * takes `absent`. Returns what rounding leaves of the value. */
static double put_value(struct line_writer *writer, char letter, struct text_word *old, expr value,
                        double scale, expr absent) {
    struct formula formula = {.constant = value.number / scale};
    if (value.node && !old && expr_same(value, absent))
        return 0;
    if (value.node && !formula_of(value, 1 / scale, &formula)) {
        refuse(writer, N_("this position follows the variables in a way that cannot be patched"));
        return 0;
    }
    if (formula.count) {
        put_formula(writer, letter, old, &formula);
        return 0;
    }
    double wanted = formula.constant;
    double present = old ? value_of(writer, old) : absent.node ? NAN : absent.number / scale;
    bool is_computed = old && !old->is_number;
    if (is_computed && letter >= 'U')
        present = writer->note->to[(letter - 'U') % LINEAR_AXIS_COUNT] / scale;
    double rounded = number_round(wanted, writer->decimals);
    if (fabs(wanted - present) <= fabs(wanted - rounded) + ROUNDING_NOISE ||
        (fabs(wanted - present) < 1 && number_round(present, writer->decimals) == rounded))
        return (wanted - present) * scale;
    if (is_computed && !value.node && writer->patcher->options.program->pool->variables.count &&
        !writer->patcher->options.program->statements.count)
        refuse(writer, N_("this coordinate is computed, in a program too long to hold whole"));
    put_number(writer, letter, old, rounded);
    return (wanted - rounded) * scale;
}

static double scale_of(const struct line_writer *writer, enum axis axis, bool is_increment) {
    enum diameter_mode mode = axis == AXIS_X ? writer->note->diameter : DIAMETER_OFF;
    return mode == DIAMETER_ON || (mode == DIAMETER_IF_ABSOLUTE && !is_increment) ? writer->unit / 2
                                                                                  : writer->unit;
}

static bool is_increment(const struct line_writer *writer, const struct text_word *word) {
    return word && word->distance ? word->distance == DISTANCE_INCREMENTAL
                                  : writer->note->is_incremental;
}

static struct text_word *step_word(const struct patcher *patcher, struct text_line *line,
                                   enum axis axis) {
    return patcher->variant->words.incremental_uvw ? line_find(line, "UVW"[axis]) : NULL;
}

static void put_axis(struct line_writer *writer, enum axis axis) {
    struct patcher *patcher = writer->patcher;
    const struct target *to = &writer->place->move.to;
    const struct tracker *start = &writer->place->start;
    char letter = AXIS_LETTERS[axis];
    struct text_word *word = line_find(writer->line, letter);
    bool is_known = start->known & AXIS_BIT(axis);
    bool is_step = to->incremental & AXIS_BIT(axis);
    bool by_steps = is_increment(writer, word);
    if (!word && patcher->variant->words.incremental_uvw &&
        ((word = step_word(patcher, writer->line, axis)) || (is_step && !by_steps))) {
        letter = "UVW"[axis];
        by_steps = true;
    }
    if (!target_has(to, axis)) {
        line_remove(writer->line, word);
        return;
    }
    expr step = is_step ? to->value[axis] : expr_subtract(to->value[axis], start->at[axis]);
    expr end = is_step ? expr_add(start->at[axis], step) : to->value[axis];
    double before = writer->before[axis];
    if (!is_known && is_step != by_steps) {
        patcher->rounding[axis] = before + step.number;
        diagnose_warning(
            patcher->options.context, (struct span){patcher->source, writer->note->line, 0, 0},
            "the position of %c is not known here, so this cut is not fully corrected for "
            "squareness; move to an absolute %c before it",
            letter, letter);
        return;
    }
    expr absent = by_steps ? expr_number(0) : !is_known ? expr_number(NAN) : start->at[axis];
    if (writer->names_all)
        absent = expr_number(NAN);
    if (!by_steps && !absent.node)
        absent.number -= before;
    patcher->rounding[axis] =
        put_value(writer, letter, word, by_steps ? expr_offset(step, before) : end,
                  scale_of(writer, axis, by_steps), absent);
    writer->travel[axis] =
        step.node || !(is_step || is_known) ? NAN : step.number + before - patcher->rounding[axis];
}

/* Of a shift or a declared position. */
static void put_point(struct line_writer *writer) {
    const struct target *point = &writer->place->move.to;
    expr absent = expr_number(writer->place->kind == STATEMENT_FRAME ? 0 : NAN);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        char letter = AXIS_LETTERS[axis];
        if (target_has(point, axis) && !(point->incremental & AXIS_BIT(axis)))
            writer->patcher->rounding[axis] =
                put_value(writer, letter, line_find(writer->line, letter), point->value[axis],
                          scale_of(writer, axis, false), absent);
    }
}

/* How far the middle of an arc lies from its chord. */
static double height_of(double radius, double half_chord) {
    double rest = sqrt(fmax(0, radius * radius - half_chord * half_chord));
    return fabs(radius) - copysign(rest, radius);
}

/* Near half a turn a radius is too coarse a way to give an arc. False if it is here. */
static bool put_radius(struct line_writer *writer, struct text_word *word, vector centre,
                       vector chord) {
    const struct move *move = &writer->place->move;
    double step = writer->unit * pow(10, -writer->decimals);
    double half = vector_length(chord) / 2;
    double side = vector_cross(chord, centre).z * (move->motion == MOTION_CCW ? 1 : -1);
    double radius = copysign(vector_length(centre), side);
    double height = fabs(radius) - side / (2 * half);
    const double choices[] = {value_of(writer, word),
                              number_round(radius / writer->unit, writer->decimals)};
    for (size_t i = 0; i < COUNT_OF(choices) && half > 0; i++) {
        double choice = choices[i] * writer->unit;
        if (fabs(choice) + ROUNDING_NOISE >= half &&
            fabs(height_of(choice, half) - height) <= step) {
            if (i > 0)
                put_number(writer, 'R', word, choices[i]);
            return true;
        }
    }
    return false;
}

static void put_centre(struct line_writer *writer, enum axis axis) {
    const struct arc *arc = &writer->place->move.arc;
    expr start = writer->place->start.at[axis];
    char letter = "IJK"[axis];
    struct text_word *word = line_find(writer->line, letter);
    bool is_absolute = word && word->distance ? word->distance == DISTANCE_ABSOLUTE
                                              : writer->note->has_absolute_centre;
    expr value = arc->centre[axis];
    if (is_absolute != (arc->centre_form == CENTRE_ABSOLUTE))
        value = is_absolute ? expr_add(start, value) : expr_subtract(value, start);
    bool is_position = word && word->distance == DISTANCE_ABSOLUTE;
    /* An arc that is written anew names both axes of its centre. */
    bool may_omit = !is_absolute && writer->line == &writer->patcher->words &&
                    motion_is_arc(writer->note->motion);
    put_value(writer, letter, word, is_absolute ? value : expr_offset(value, writer->before[axis]),
              is_position ? scale_of(writer, axis, false) : writer->unit,
              expr_number(may_omit ? 0 : NAN));
}

static void put_third_point(struct line_writer *writer, enum axis axis) {
    static const char *const addresses[][2] = {{"I1", "IX"}, {"J1", "JY"}, {"K1", "KZ"}};
    struct text_word *word = line_find_address(writer->line, addresses[axis][0]);
    word = word ? word : line_find_address(writer->line, addresses[axis][1]);
    expr value = writer->place->move.arc.centre[axis];
    bool by_steps = is_increment(writer, word);
    if (word)
        put_value(writer, 0, word,
                  by_steps ? expr_subtract(value, writer->place->start.at[axis]) : value,
                  scale_of(writer, axis, by_steps), expr_number(NAN));
}

static void remove_arc(struct patcher *patcher, struct text_line *line) {
    for (const char *letter = "IJK"; *letter; letter++)
        line_remove(line, line_find(line, *letter));
    line_remove(line, line_find_address(line, patcher->variant->words.radius));
}

static void put_arc(struct line_writer *writer, enum motion *motion) {
    const struct move *move = &writer->place->move;
    const struct arc *arc = &move->arc;
    enum axis first = plane_first(move->plane);
    enum axis second = plane_second(move->plane);
    if (arc->centre_form == CENTRE_THROUGH) {
        put_third_point(writer, first);
        put_third_point(writer, second);
    }
    if (arc->centre_form == CENTRE_NONE || arc->centre_form == CENTRE_THROUGH)
        return;
    vector chord = {writer->travel[first], writer->travel[second], 0};
    vector centre = {arc->centre[first].number + writer->before[first],
                     arc->centre[second].number + writer->before[second], 0};
    struct text_word *radius =
        line_find_address(writer->line, writer->patcher->variant->words.radius);
    if (radius && put_radius(writer, radius, centre, chord))
        return;
    double step = writer->unit * pow(10, -writer->decimals);
    const double *rounding = writer->patcher->rounding;
    vector exact = {chord.x - writer->before[first] + rounding[first],
                    chord.y - writer->before[second] + rounding[second], 0};
    double ahead = vector_cross(exact, centre).z * (move->motion == MOTION_CCW ? 1 : -1);
    if (vector_length(exact) < SHORTEST_ARC * step && vector_length(exact) > ACCUMULATED_NOISE &&
        ahead > 0 && !arc->extra_turns && writer->note->is_plain) {
        remove_arc(writer->patcher, writer->line);
        *motion = MOTION_LINE;
        return;
    }
    line_remove(writer->line, radius);
    put_centre(writer, first < second ? first : second);
    put_centre(writer, first < second ? second : first);
}

/* Angles and polar words give way to the coordinates that they stand for. */
static void remove_angles(struct text_line *line) {
    static const char *const addresses[] = {"AP", "RP", "AR", "ANG", ",A", "@", "^"};
    for (size_t i = 0; i < line->count; i++)
        for (size_t k = 0; line->words[i].letter != 'N' &&
                           (line->words[i].letter < 'A' || line->words[i].letter > 'Z') &&
                           k < COUNT_OF(addresses);
             k++)
            line_remove(line, line_find_address(line, addresses[k]));
}

void geometry_remove(struct patcher *patcher, struct text_line *line) {
    remove_angles(line);
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        line_remove(line, line_find(line, AXIS_LETTERS[axis]));
        line_remove(line, step_word(patcher, line, axis));
    }
}

bool geometry_write(struct patcher *patcher, struct text_line *line, const struct line_note *note,
                    const struct place *place, enum motion *motion) {
    struct line_writer writer = {patcher,
                                 line,
                                 note,
                                 place,
                                 .decimals = patcher->decimals + note->is_inch,
                                 .unit = note->is_inch ? MILLIMETRES_PER_INCH : 1};
    memcpy(writer.before, patcher->rounding, sizeof writer.before);
    bool is_hole = place->kind == STATEMENT_HOLE;
    if (place->kind != STATEMENT_MOVE && !is_hole) {
        put_point(&writer);
        return !writer.failed;
    }
    if (note->is_polar)
        return patcher_refuse(patcher, note->line,
                              N_("a radius and an angle cannot be patched as X and Y are"));
    remove_angles(line);
    writer.names_all = line->is_changed;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (!is_hole || target_has(&place->move.to, axis))
            put_axis(&writer, axis);
    if (motion_is_arc(*motion))
        put_arc(&writer, motion);
    else if (motion_is_arc(note->motion))
        remove_arc(patcher, line);
    return !writer.failed;
}
