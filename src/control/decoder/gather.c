/* Sorts a block's words: codes into their groups, and the others by their letters. */
#include <math.h>
#include <string.h>

#include "control/decoder/decoder.h"

/* A code's group, and the mode that it simply sets, if any. */
struct rule {
    enum group group;
    bool sets;
    enum mode mode;
    int value;
};

#define IN(meaning, group) [MEANING_##meaning] = {GROUP_##group}
#define SETS(meaning, group, mode, value)                                                          \
    [MEANING_##meaning] = {GROUP_##group, true, MODE_##mode, value}
#define MOTION(meaning) SETS(meaning, MOTION, MOTION, MEANING_##meaning)

/* clang-format off */
static const struct rule rules[MEANING_COUNT] = {
    MOTION(RAPID), MOTION(LINE), MOTION(CW), MOTION(CCW), MOTION(ARC_THROUGH), MOTION(THREAD),
    MOTION(THREAD_RISING), MOTION(THREAD_FALLING), MOTION(TAP_MOVE), MOTION(TURNING_PASS),
    MOTION(FACING_PASS), MOTION(THREAD_PASS), MOTION(QUADRATIC_SPLINE), MOTION(CUBIC_SPLINE),
    SETS(PLANE_XY, PLANE, PLANE, PLANE_XY), SETS(PLANE_ZX, PLANE, PLANE, PLANE_ZX),
    SETS(PLANE_YZ, PLANE, PLANE, PLANE_YZ), SETS(INCH, UNITS, INCH, true),
    SETS(METRIC, UNITS, INCH, false), SETS(INCH_LENGTHS, UNITS, INCH, true),
    SETS(METRIC_LENGTHS, UNITS, INCH, false), SETS(ABSOLUTE, DISTANCE, INCREMENTAL, false),
    SETS(INCREMENTAL, DISTANCE, INCREMENTAL, true),
    SETS(CENTRE_ABSOLUTE, CENTRE, CENTRE_ABSOLUTE, true),
    SETS(CENTRE_RELATIVE, CENTRE, CENTRE_ABSOLUTE, false),
    SETS(DIAMETER, DIAMETER, DIAMETER, DIAMETER_ON), SETS(RADIUS, DIAMETER, DIAMETER, DIAMETER_OFF),
    SETS(DIAMETER_IF_ABSOLUTE, DIAMETER, DIAMETER, DIAMETER_IF_ABSOLUTE),
    SETS(SURFACE_SPEED, SPEED, SURFACE_SPEED, true),
    SETS(CONSTANT_RPM, SPEED, SURFACE_SPEED, false),
    SETS(SURFACE_SPEED_PER_MINUTE, SPEED, SURFACE_SPEED, true),
    SETS(CONSTANT_RPM_PER_MINUTE, SPEED, SURFACE_SPEED, false), IN(TOP_SPEED, SPECIAL),
    SETS(RETRACT_TO_START, RETRACT, RETRACT_TO_R, false),
    SETS(RETRACT_TO_R, RETRACT, RETRACT_TO_R, true), SETS(POLAR, POLAR, POLAR, true),
    SETS(POLAR_OFF, POLAR, POLAR, false), SETS(RIGID_TAP, RIGID, RIGID_TAP, true),
    IN(FEED_PER_MINUTE, FEED), IN(FEED_PER_TURN, FEED), IN(FEED_INVERSE_TIME, FEED),
    IN(SPINDLE_CW, TURN), IN(SPINDLE_CCW, TURN), IN(SPINDLE_STOP, TURN), IN(SPINDLE_ORIENT, TURN),
    IN(COOLANT_FLOOD, COOLANT), IN(COOLANT_OFF, COOLANT), IN(COOLANT_MIST, MIST),
    IN(TOOL_CHANGE, CHANGE), IN(LENGTH_OFFSET, LENGTH), IN(LENGTH_OFFSET_OFF, LENGTH),
    IN(CUTTER_OFF, SIDE), IN(CUTTER_LEFT, SIDE), IN(CUTTER_RIGHT, SIDE), IN(TIP_CONTROL, TIP),
    IN(TIP_CONTROL_OFF, TIP), IN(WORK_OFFSET, WORK), IN(WORK_OFFSET_OFF, WORK),
    IN(MORE_OFFSETS, WORK), IN(MACHINE_COORDINATES, MACHINE), IN(ROTATE_OFF, ROTATE_OFF),
    IN(SCALE_OFF, SCALE_OFF), IN(DRILL, HOLE), IN(DRILL_DWELL, HOLE), IN(PECK, HOLE),
    IN(BREAK_CHIP, HOLE), IN(TAP, HOLE), IN(TAP_LEFT, HOLE), IN(BORE_FEED, HOLE),
    IN(BORE_DWELL, HOLE), IN(BORE_STOP, HOLE), IN(BORE_SHIFT, HOLE), IN(BORE_MANUAL, HOLE),
    IN(BORE_BACK, HOLE), IN(CYCLE_OFF, HOLE_OFF), IN(MODAL_CYCLE, MODAL_CYCLE),
    IN(EXACT_STOP, PATH), IN(CONTINUOUS, PATH), IN(MESSAGE, MESSAGE), IN(LEAVE_HOME, SPECIAL),
    IN(KEEP_MODES, KEEP), IN(KEEP_MODES_FOR_RETURN, KEEP), IN(DROP_MODES, KEEP),
    IN(RESTORE_MODES, KEEP), IN(STOP, STOP), IN(OPTIONAL_STOP, STOP), IN(END, STOP),
    IN(DWELL, SPECIAL),
    IN(SPEED_LIMIT, SPECIAL), IN(SET_POSITION, SPECIAL), IN(CLEAR_POSITION, SPECIAL),
    IN(WORK_ORIGIN, SPECIAL), IN(HOME, SPECIAL), IN(HOME_DIRECT, SPECIAL), IN(SHIFT, SPECIAL),
    IN(ROTATE, SPECIAL), IN(SCALE, SPECIAL), IN(MIRROR, SPECIAL), IN(MIRROR_OFF, SPECIAL),
    IN(FRAME_SHIFT, SPECIAL), IN(FRAME_ROTATE, SPECIAL), IN(FRAME_SCALE, SPECIAL),
    IN(FRAME_MIRROR, SPECIAL), IN(ADD_SHIFT, SPECIAL), IN(ADD_ROTATE, SPECIAL),
    IN(ADD_SCALE, SPECIAL), IN(ADD_MIRROR, SPECIAL), IN(POLE_FROM_TOOL, SPECIAL), IN(POLE, SPECIAL),
    IN(POLE_FROM_POLE, SPECIAL), IN(GROOVE, SPECIAL), IN(FACE_GROOVE, SPECIAL),
    IN(THREAD_CYCLE, SPECIAL), IN(ROUGH_TURNING, SPECIAL), IN(ROUGH_FACING, SPECIAL),
    IN(ROUGH_PATTERN, SPECIAL), IN(FINISH, SPECIAL), IN(CIRCLE_CW, SPECIAL), IN(CIRCLE_CCW, SPECIAL),
    IN(LENGTH_OFFSET_MINUS, LENGTH),
};
/* clang-format on */

static uint64_t bit_of(const struct decoder *decoder, const struct word *word) {
    return UINT64_C(1) << (word - decoder->block.words);
}

static void choose(struct decoder *decoder, struct chosen_code chosen) {
    enum group group = rules[chosen.meaning].group;
    const struct chosen_code *earlier = &decoder->chosen[group];
    if (decoder_code(decoder, group) && earlier->code != chosen.code) {
        if (group == GROUP_DISTANCE && !decoder->variant->words.one_distance_mode)
            decoder->block.first_distance = earlier->meaning;
        else if (group == GROUP_SPECIAL)
            diagnose_error(decoder->context, decoder_fault(decoder, chosen.word),
                           "%s and %s cannot share a block; give each its own",
                           earlier->code->spelling, chosen.code->spelling);
        else
            diagnose_warning(
                decoder->context, decoder_span(decoder, chosen.word),
                "%s overrules %s in this block, which some controls reject; remove one",
                chosen.code->spelling, earlier->code->spelling);
    }
    decoder->chosen[group] = chosen;
    decoder->block.groups |= 1U << group;
}

static void refuse_code(struct decoder *decoder, const struct word *word) {
    const struct dialect *dialect = decoder->options.dialect;
    const struct dialect_variant *other =
        decoder_on_lathe(decoder) ? &dialect->mill : &dialect->lathe;
    const char *text = decoder_word_text(decoder, word);
    if (word->name ? dialect_keyword(other, word->name)
                   : dialect_code(other, 'G', word->value.number))
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%s is not known on this kind of machine; name the kind with %s", text,
                       decoder_on_lathe(decoder) ? "--mill" : "--lathe");
    else
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%s is not a known code of %s and may move the tool, so it needs something "
                       "that only its machine has; remove it, or name the control with --from",
                       text, dialect->name);
}

/* A code of the other kind of machine more likely shows a wrong guess than a builder's work. */
static void leave_code(struct decoder *decoder, const struct code *code, const struct word *word) {
    const struct dialect *dialect = decoder->options.dialect;
    if (!code && word->letter &&
        dialect_code(decoder_on_lathe(decoder) ? &dialect->mill : &dialect->lathe, 'G',
                     word->value.number))
        refuse_code(decoder, word);
    decoder->block.machine_code = word;
    decoder->block.probes = code;
}

/* `words` has a bit for each word of the code. */
static void gather_code(struct decoder *decoder, const struct code *code, const struct word *word,
                        uint64_t words) {
    if (!code && word->letter == 'M')
        decoder->block.foreign |= words;
    else if (decoder->options.left_to_machine && (!code || code->meaning == MEANING_PROBE))
        leave_code(decoder, code, word);
    else if (!code)
        refuse_code(decoder, word);
    else if (rules[code->meaning].group)
        choose(decoder, (struct chosen_code){code->meaning, code, word, words});
    else if (code->meaning == MEANING_PROBE)
        diagnose_error(
            decoder->context, decoder_fault(decoder, word),
            "%s moves until a probe touches, so it needs something that only its machine "
            "has; remove the probing",
            code->spelling);
    else if (meaning_calls_or_returns(code->meaning))
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "this comes out as %s, which changes the order of the program; write it as "
                       "a plain number",
                       code->spelling);
    else if (code->meaning != MEANING_IDLE)
        decoder->block.native |= words;
    decoder->block.is_setting |= code && code->meaning == MEANING_SETTING;
}

static const struct code *code_of(struct decoder *decoder, const struct word *word) {
    return word->name ? dialect_keyword(decoder->variant, word->name)
                      : dialect_code(decoder->variant, word->letter,
                                     decoder_constant(decoder, word->value));
}

/* The first of the block's words that is this one, and not among those `taken`. */
static const struct word *find_word(struct decoder *decoder, const struct block *block,
                                    struct code_word wanted, uint64_t taken) {
    for (const struct word *word = block->words; word < block->words + block->count; word++)
        if (word->letter == wanted.letter && word->form == WORD_VALUE && !word->value.node &&
            !(taken & bit_of(decoder, word)) && round(10 * word->value.number) == wanted.tenths)
            return word;
    return NULL;
}

/* Gathers the codes of several words, the longest first. Returns a bit for each word used. */
static uint64_t gather_phrases(struct decoder *decoder, const struct block *block) {
    const struct dialect_variant *variant = decoder->variant;
    uint64_t taken = 0;
    for (size_t more = MOST_CODE_WORDS - 1; more > 0; more--) {
        for (size_t i = 0; i < variant->codes.count; i++) {
            const struct code *code = &variant->codes.items[i];
            if (code->more_count != more)
                continue;
            const struct word *first =
                find_word(decoder, block, (struct code_word){code->letter, code->tenths}, taken);
            uint64_t words = first ? bit_of(decoder, first) : 0;
            for (size_t j = 0; words && j < more; j++) {
                const struct word *word = find_word(decoder, block, code->more[j], taken | words);
                words = word ? words | bit_of(decoder, word) : 0;
            }
            if (words)
                gather_code(decoder, code, first, words);
            taken |= words;
        }
    }
    return taken;
}

static void gather_word(struct decoder *decoder, const struct word *word) {
    struct gathered *block = &decoder->block;
    block->unused |= bit_of(decoder, word);
    if (word->form == WORD_TEXT && word->letter && word->letter != 'T')
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "%c takes no text; give a number", word->letter);
    if (!word->letter)
        block->named |= bit_of(decoder, word);
    else if (block->place[word->letter - '@'])
        diagnose_error(decoder->context, decoder_fault(decoder, word),
                       "this block has a word of that letter already; remove one");
    else
        block->place[word->letter - '@'] = (uint8_t)(word - block->words + 1);
}

static void reinterpret(struct decoder *decoder, enum group group, enum meaning meaning) {
    struct chosen_code chosen = decoder->chosen[group];
    decoder->block.groups &= ~(1U << group);
    chosen.meaning = meaning;
    choose(decoder, chosen);
}

/* On a lathe whose G90, G92 and G94 are passes, a program may still use them as a mill does: in a
 * safety line, or because its machine is set to another G-code system. */
static enum meaning meaning_on_a_mill(struct decoder *decoder, const struct block *block,
                                      const struct word *word) {
    const struct code *code =
        dialect_code(&decoder->options.dialect->mill, 'G', word->value.number);
    if (!code || decoder->variant->spelling[MEANING_ABSOLUTE])
        return MEANING_NONE;
    bool has_end = false;
    for (const struct word *other = block->words; other < block->words + block->count; other++) {
        has_end |= other->letter >= 'U' && other->letter <= 'Z';
        const struct code *beside = other->letter == 'G' && other != word
                                        ? dialect_code(decoder->variant, 'G', other->value.number)
                                        : NULL;
        if (beside && beside->meaning >= MEANING_RAPID && beside->meaning <= MEANING_CCW)
            return code->meaning;
    }
    return !has_end || decoder_mode(decoder, MODE_NO_PASSES) ? code->meaning : MEANING_NONE;
}

static bool gather_as_on_a_mill(struct decoder *decoder, const struct block *block,
                                const struct word *word) {
    const struct code *code = dialect_code(decoder->variant, 'G', word->value.number);
    if (!code || word->value.node)
        return false;
    bool is_mills = code->meaning == MEANING_INCREMENTAL ||
                    code->meaning == MEANING_FEED_PER_TURN || code->meaning == MEANING_THREAD;
    if (is_mills && !code->written && !decoder->variant->spelling[MEANING_ABSOLUTE])
        decoder_set_mode(decoder, MODE_NO_PASSES, true);
    enum meaning meaning =
        meaning_is_pass(code->meaning) ? meaning_on_a_mill(decoder, block, word) : MEANING_NONE;
    if (!rules[meaning].group)
        return false;
    choose(decoder, (struct chosen_code){meaning, code, word, bit_of(decoder, word)});
    return true;
}

/* Some codes mean one thing with these words and another without. */
static void settle_double_meanings(struct decoder *decoder) {
    enum meaning special = decoder_code(decoder, GROUP_SPECIAL);
    bool has_axes = decoder_has_any(decoder, "XYZUVW");
    if (special == MEANING_SET_POSITION && !has_axes && decoder_peek(decoder, 'S'))
        reinterpret(decoder, GROUP_SPECIAL, MEANING_SPEED_LIMIT);
    if (special == MEANING_SPEED_LIMIT && has_axes &&
        decoder_also_means(decoder, GROUP_SPECIAL, MEANING_SET_POSITION))
        reinterpret(decoder, GROUP_SPECIAL, MEANING_SET_POSITION);
    bool names_no_contour =
        decoder->variant->words.units_by_g70 && !decoder_has_any(decoder, "QDIR");
    if (names_no_contour && (special == MEANING_FINISH || special == MEANING_ROUGH_TURNING))
        reinterpret(decoder, GROUP_SPECIAL,
                    special == MEANING_FINISH ? MEANING_INCH : MEANING_METRIC);
}

void decoder_gather(struct decoder *decoder, const struct block *block) {
    decoder->block = (struct gathered){.words = block->words};
    if (block->count > MOST_BLOCK_WORDS) {
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this block has more than %d words; split it", MOST_BLOCK_WORDS);
        return;
    }
    uint64_t phrases = decoder->variant->has_phrases ? gather_phrases(decoder, block) : 0;
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        if (phrases & bit_of(decoder, word))
            continue;
        bool is_number = word->form == WORD_VALUE && (word->letter == 'G' || word->letter == 'M');
        if (!is_number && word->form != WORD_KEYWORD && word->form != WORD_CALL)
            gather_word(decoder, word);
        else if (word->letter != 'G' || !decoder_on_lathe(decoder) ||
                 !gather_as_on_a_mill(decoder, block, word))
            gather_code(decoder, code_of(decoder, word), word, bit_of(decoder, word));
    }
    if (decoder->block.is_setting && !decoder_code(decoder, GROUP_MOTION)) {
        decoder->block.native |= decoder->block.unused;
        decoder->block.unused = 0;
    }
    if (decoder_code(decoder, GROUP_SPECIAL))
        settle_double_meanings(decoder);
}

static void end_cycles(struct decoder *decoder) {
    bool is_modal = decoder->variant->cycles.holes == HOLES_MODAL;
    if (decoder_code(decoder, GROUP_HOLE_OFF) ||
        (is_modal && decoder_code(decoder, GROUP_MOTION))) {
        if (!decoder_mode_is(decoder, MODE_HOLE, MEANING_NONE) &&
            !decoder_code(decoder, GROUP_RIGID))
            decoder_set_mode(decoder, MODE_RIGID_TAP, false);
        decoder_set_mode(decoder, MODE_HOLE, MEANING_NONE);
    }
    if (meaning_is_pass(decoder_code(decoder, GROUP_MOTION)) &&
        !decoder_mode_is(decoder, MODE_MOTION, (int)decoder_code(decoder, GROUP_MOTION)))
        decoder_forget_range(decoder, MEMORY_PASS_X, MEMORY_TAPER);
    if (decoder_code(decoder, GROUP_POLAR) && !decoder_mode_is(decoder, MODE_POLAR, true))
        decoder_forget_range(decoder, MEMORY_POLE_FIRST, MEMORY_POLAR_ANGLE);
    enum meaning plane = decoder_code(decoder, GROUP_PLANE);
    if (plane && !decoder_mode_is(decoder, MODE_PLANE, rules[plane].value))
        decoder_forget_range(decoder, MEMORY_POLE_FIRST, MEMORY_POLAR_ANGLE);
}

void decoder_set_modes(struct decoder *decoder) {
    end_cycles(decoder);
    decoder->block.had_surface_speed = !decoder_mode_is(decoder, MODE_SURFACE_SPEED, false);
    for (uint32_t rest = decoder->block.groups; rest; rest &= rest - 1) {
        const struct rule *rule = &rules[decoder->chosen[__builtin_ctz(rest)].meaning];
        if (rule->sets)
            decoder_set_mode(decoder, rule->mode, rule->value);
    }
    enum meaning units = decoder_code(decoder, GROUP_UNITS);
    if (units == MEANING_INCH || units == MEANING_METRIC)
        decoder_set_mode(decoder, MODE_INCH_FEED, units == MEANING_INCH);
}

bool decoder_also_means(const struct decoder *decoder, enum group group, enum meaning meaning) {
    const char *spelling = decoder->variant->spelling[meaning];
    return spelling && strcmp(spelling, decoder->chosen[group].code->spelling) == 0;
}

const struct word *decoder_take_address(struct decoder *decoder, const char *address) {
    if (!address)
        return NULL;
    if (strcmp(address, ",C") == 0 || strcmp(address, ",R") == 0)
        return decoder_take(decoder, address[1] == 'C' ? 'c' : 'r');
    if (!address[1] && *address >= 'A' && *address <= 'Z')
        return decoder_take(decoder, *address);
    for (uint64_t rest = decoder->block.named & decoder->block.unused; rest; rest &= rest - 1) {
        const struct word *word = &decoder->block.words[__builtin_ctzll(rest)];
        if (strcmp(word->name, address) == 0) {
            decoder->block.unused &= ~bit_of(decoder, word);
            return word;
        }
    }
    return NULL;
}

bool decoder_has_any(const struct decoder *decoder, const char *letters) {
    for (; *letters; letters++)
        if (decoder_peek(decoder, *letters))
            return true;
    return false;
}

const struct word *decoder_take_any(struct decoder *decoder, const char *letters) {
    for (; *letters; letters++)
        if (decoder_peek(decoder, *letters))
            return decoder_take(decoder, *letters);
    return NULL;
}
