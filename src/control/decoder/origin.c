/* Work offsets and their origins, declared positions, and reference returns. */
#include "control/decoder/decoder.h"

enum { PLAIN_OFFSET_COUNT = 6 };

/* The offset that P counts to, from 1. */
static int counted_offset(struct decoder *decoder, const struct word *word, int skipped) {
    double number = decoder_constant(decoder, word->value);
    if (number >= 1 && number + skipped <= WORK_OFFSET_COUNT)
        return FIRST_WORK_OFFSET + skipped + (int)number - 1;
    diagnose_error(decoder->context, decoder_fault(decoder, word),
                   "there is no such work offset; choose another");
    return FIRST_WORK_OFFSET;
}

void decoder_work_offset(struct decoder *decoder) {
    enum meaning code = decoder_code(decoder, GROUP_WORK);
    if (!code)
        return;
    int offset = code == MEANING_WORK_OFFSET_OFF
                     ? 0
                     : FIRST_WORK_OFFSET + decoder->chosen[GROUP_WORK].code->position;
    const struct word *word = code == MEANING_MORE_OFFSETS ? decoder_need(decoder, 'P') : NULL;
    if (word)
        offset = counted_offset(decoder, word, PLAIN_OFFSET_COUNT);
    emit(&decoder->out,
         (struct statement){.kind = STATEMENT_WORK_OFFSET, .work_offset = expr_number(offset)});
    decoder_set_mode(decoder, MODE_WORK_OFFSET, offset);
}

/* L1 and L10 to L13 set a tool's lengths, radius or wear, which leave the path in the work as it
 * is. */
static bool sets_tool_table(struct decoder *decoder, expr level) {
    enum { FIRST = 10, LAST = 13 };
    return !level.node && (level.number == 1 || (level.number >= FIRST && level.number <= LAST)) &&
           !decoder_mode(decoder, MODE_INCREMENTAL);
}

void decoder_take_tool_table(struct decoder *decoder) {
    const struct word *level = decoder_peek(decoder, 'L');
    if (decoder_code(decoder, GROUP_SPECIAL) != MEANING_WORK_ORIGIN || !level ||
        !sets_tool_table(decoder, level->value))
        return;
    decoder->block.native |= decoder->chosen[GROUP_SPECIAL].words | decoder->block.unused;
    decoder->block.unused = 0;
    decoder->block.groups &= ~(1U << GROUP_SPECIAL);
}

/* L2 gives an origin. L20 gives the tool's place in it on LinuxCNC, and on a control with more
 * offsets it gives the origin of one of those. */
static void set_origin(struct decoder *decoder) {
    const struct word *level = decoder_need(decoder, 'L');
    const struct word *which = decoder_need(decoder, 'P');
    if (!level || !which)
        return;
    bool is_twenty = expr_is(level->value, 20);
    if (!is_twenty && !expr_is(level->value, 2)) {
        diagnose_error(decoder->context, decoder_fault(decoder, level),
                       "this changes a table that only its machine has; of this code, only L2 and "
                       "L20 are followed");
        return;
    }
    bool counts_from_tool = decoder->variant->words.origins == ORIGINS_AT_TOOL;
    struct work_origin origin = {.at_tool = is_twenty && counts_from_tool};
    if (!expr_is(which->value, 0) || !counts_from_tool)
        origin.offset = expr_number(counted_offset(
            decoder, which, is_twenty && !counts_from_tool ? PLAIN_OFFSET_COUNT : 0));
    origin.values = counts_from_tool ? decoder_point(decoder) : decoder_axes(decoder, ALL_AXES);
    const struct word *angle = counts_from_tool ? decoder_take(decoder, 'R') : NULL;
    origin.has_angle = angle;
    origin.angle = decoder_angle(decoder, angle);
    emit(&decoder->out, (struct statement){.kind = STATEMENT_WORK_ORIGIN, .work_origin = origin});
}

static void set_position(struct decoder *decoder) {
    struct target target = decoder_point(decoder);
    decoder->modal.mode[MODE_DECLARED] |= (int)target.given;
    if (target.given)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_SET_POSITION, .target = target});
    else
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this block declares no position; add the axes");
}

static void undo_declarations(struct decoder *decoder) {
    emit_mark(&decoder->out, STATEMENT_SET_POSITION);
    decoder_set_mode(decoder, MODE_DECLARED, 0);
}

void decoder_replace_declarations(struct decoder *decoder, unsigned axes) {
    unsigned declared = (unsigned)decoder_mode(decoder, MODE_DECLARED);
    if (declared & axes && declared & ~axes)
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this shift replaces a declared position in only some of its axes, which is "
                       "not followed; name them all");
    if (declared & axes)
        undo_declarations(decoder);
}

/* The linear axes that the machine has, and the rotary ones that have moved. */
static unsigned axes_in_use(const struct decoder *decoder) {
    unsigned axes = LINEAR_AXES & ~(decoder_on_lathe(decoder) ? AXIS_BIT(AXIS_Y) : 0);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (!expr_is(decoder->modal.position.value[axis], 0))
            axes |= AXIS_BIT(axis);
    return axes;
}

static void remember_way_point(struct decoder *decoder, const struct target *via) {
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        enum memory memory = (enum memory)(MEMORY_WAY_POINT + axis);
        if (!target_has(via, axis))
            continue;
        decoder_forget(decoder, memory);
        if (!(via->incremental & AXIS_BIT(axis)) || target_has(&decoder->modal.position, axis))
            decoder_remember(decoder, memory, decoder_end(decoder, via, axis));
    }
}

/* Increments count from the way point. */
static void leave_home(struct decoder *decoder) {
    struct target to = decoder_axes(decoder, LINEAR_AXES);
    struct target via = {.given = to.given};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (target_has(&to, axis) &&
            !decoder_recall(decoder, (enum memory)(MEMORY_WAY_POINT + axis), &via.value[axis]))
            diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                           "no reference return has given a way point in %c; use G0 instead",
                           AXIS_LETTERS[axis]);
    if (to.given) {
        emit_move(&decoder->out, MOTION_RAPID, via);
        emit_move(&decoder->out, MOTION_RAPID, to);
    }
}

static void home(struct decoder *decoder) {
    struct statement statement = {.kind = STATEMENT_HOME,
                                  .target = decoder_axes(decoder, ALL_AXES)};
    statement.second_home = decoder->chosen[GROUP_SPECIAL].code->position > 0;
    const struct word *point = statement.second_home ? decoder_take(decoder, 'P') : NULL;
    if (point && !expr_is(point->value, 2))
        diagnose_error(decoder->context, decoder_fault(decoder, point),
                       "this reference point is one that only its machine has; only the first two "
                       "are followed");
    if (!statement.target.given)
        statement.target.given = statement.target.incremental = axes_in_use(decoder);
    remember_way_point(decoder, &statement.target);
    emit(&decoder->out, statement);
}

/* The words only name the axes, as X0 or as X1=0. */
static void home_directly(struct decoder *decoder) {
    unsigned axes = decoder_point(decoder).given;
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        if (decoder_take_address(decoder, (char[]){AXIS_LETTERS[axis], '1', '\0'}))
            axes |= AXIS_BIT(axis);
    const struct word *point = decoder_take_address(decoder, "FP");
    if (point && !expr_is(point->value, 1))
        diagnose_error(
            decoder->context, decoder_fault(decoder, point),
            "this fixed point is one that only its machine has; only the first is followed");
    struct statement statement = {.kind = STATEMENT_HOME,
                                  .target = {.given = axes, .incremental = axes}};
    statement.second_home = decoder->chosen[GROUP_SPECIAL].code->position > 0;
    if (axes)
        emit(&decoder->out, statement);
}

void decoder_origin(struct decoder *decoder, enum meaning meaning) {
    switch (meaning) {
    case MEANING_WORK_ORIGIN: set_origin(decoder); break;
    case MEANING_SET_POSITION: set_position(decoder); break;
    case MEANING_HOME: home(decoder); break;
    case MEANING_LEAVE_HOME: leave_home(decoder); break;
    case MEANING_HOME_DIRECT: home_directly(decoder); break;
    default:
        undo_declarations(decoder);
        if (decoder->variant->words.shift_is_declaration)
            decoder_cancel_shift(decoder);
        break;
    }
}
