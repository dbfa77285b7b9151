/* Maps, copies and pairs statements: all that must know the operands of each kind. */
#include "ir/statement.h"

#include <string.h>

bool sink_discard(struct sink *sink, const struct statement *statement) {
    (void)sink, (void)statement;
    return true;
}

bool statements_send(const statement_list *list, struct sink *sink) {
    for (size_t i = 0; i < list->count; i++)
        if (!sink_take(sink, &list->items[i]))
            return false;
    return true;
}

struct mapper {
    expr_changer *change;
    void *data;
};

static void map(const struct mapper *mapper, expr *value) {
    *value = mapper->change(mapper->data, *value);
}

#define MAP_ALL(mapper, ...)                                                                       \
    for (expr *const *each = (expr *const[]){__VA_ARGS__, NULL}; *each; each++)                    \
    map(mapper, *each)

static void map_if(const struct mapper *mapper, bool present, expr *value) {
    if (present)
        map(mapper, value);
}

static void map_target(const struct mapper *mapper, struct target *target) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        map_if(mapper, target_has(target, axis), &target->value[axis]);
}

static void map_move(const struct mapper *mapper, struct move *move) {
    map_target(mapper, &move->to);
    map_if(mapper, move->corner != CORNER_SHARP, &move->corner_size);
    if (motion_is_arc(move->motion)) {
        for (size_t axis = 0; axis < LINEAR_AXIS_COUNT; axis++)
            map_if(mapper, move->arc.centre_form != CENTRE_NONE, &move->arc.centre[axis]);
        map_if(mapper, move->arc.has_radius, &move->arc.radius);
    } else if (move->motion == MOTION_THREAD) {
        MAP_ALL(mapper, &move->thread.lead, &move->thread.start_angle, &move->thread.lead_change);
    }
}

static const struct curve *map_curve(const struct mapper *mapper, struct curve *curve) {
    MAP_ALL(mapper, &curve->from, &curve->to, &curve->feed.rate, &curve->law.exponent,
            &curve->law.minimum, &curve->law.cutter_radius, &curve->step, &curve->tangent.u,
            &curve->tangent.v);
    map_target(mapper, &curve->point);
    map_target(mapper, &curve->start);
    map_target(mapper, &curve->end);
    return curve;
}

static const struct hole *map_hole(const struct mapper *mapper, struct hole *hole) {

    map_target(mapper, &hole->at);
    MAP_ALL(mapper, &hole->top, &hole->clearance, &hole->bottom, &hole->retract, &hole->peck,
            &hole->first_peck, &hole->peck_decrease, &hole->dwell, &hole->shift, &hole->pitch,
            &hole->gap);
    return hole;
}

static const struct rough *map_rough(const struct mapper *mapper, struct rough *rough) {
    MAP_ALL(mapper, &rough->depth, &rough->retract, &rough->allowance_x, &rough->allowance_z,
            &rough->relief_x, &rough->relief_z, &rough->passes, &rough->distance,
            &rough->first_distance, &rough->finish_feed, &rough->plunge_feed, &rough->dwell,
            &rough->chip_length, &rough->nose);
    return rough;
}

static const struct frame *map_frame(const struct mapper *mapper, struct frame *frame) {
    map_target(mapper, &frame->values);
    map_target(mapper, &frame->centre);
    map(mapper, &frame->angle);
    return frame;
}

static void map_inline_operands(const struct mapper *mapper, struct statement *copy) {
    switch (copy->kind) {
    case STATEMENT_ASSIGN: map(mapper, &copy->assign.value); break;
    case STATEMENT_IF:
    case STATEMENT_WHILE: map(mapper, &copy->condition); break;
    case STATEMENT_JUMP: MAP_ALL(mapper, &copy->jump.condition, &copy->jump.target.number); break;
    case STATEMENT_CALL: MAP_ALL(mapper, &copy->call.routine.number, &copy->call.repeats); break;
    case STATEMENT_MOVE: map_move(mapper, &copy->move); break;
    case STATEMENT_DWELL: map(mapper, &copy->seconds); break;
    case STATEMENT_FEED: map_if(mapper, copy->feed.has_rate, &copy->feed.rate); break;
    case STATEMENT_SPINDLE:
        map_if(mapper, copy->spindle.has_speed, &copy->spindle.speed);
        map_if(mapper, copy->spindle.has_cap, &copy->spindle.cap);
        break;
    case STATEMENT_TOOL:
        map_if(mapper, copy->tool.selects, &copy->tool.number);
        map_if(mapper, copy->tool.sets_offset, &copy->tool.offset);
        break;
    case STATEMENT_COMPENSATION:
        map_if(mapper, copy->compensation.has_offset, &copy->compensation.offset);
        break;
    case STATEMENT_WORK_OFFSET: map(mapper, &copy->work_offset); break;
    case STATEMENT_WORK_ORIGIN:
        map(mapper, &copy->work_origin.offset);
        map_target(mapper, &copy->work_origin.values);
        map_if(mapper, copy->work_origin.has_angle, &copy->work_origin.angle);
        break;
    case STATEMENT_SET_POSITION:
    case STATEMENT_HOME: map_target(mapper, &copy->target); break;
    default: break;
    }
}

void statement_map(const struct statement *statement, struct statement *copy,
                   union statement_details *details, expr_changer *change, void *data) {
    const struct mapper mapper = {change, data};
    *copy = *statement;
    switch (statement->kind) {
    case STATEMENT_CURVE:
        details->curve = *statement->curve;
        copy->curve = map_curve(&mapper, &details->curve);
        break;
    case STATEMENT_HOLE:
        details->hole = *statement->hole;
        copy->hole = map_hole(&mapper, &details->hole);
        break;
    case STATEMENT_CYCLE:
        details->cycle = *statement->cycle;
        for (enum slot slot = 0; slot < SLOT_COUNT; slot++)
            map_if(&mapper, !expr_is(details->cycle.value[slot], 0), &details->cycle.value[slot]);
        copy->cycle = &details->cycle;
        break;
    case STATEMENT_ROUGH:
        details->rough = *statement->rough;
        copy->rough = map_rough(&mapper, &details->rough);
        break;
    case STATEMENT_FRAME:
        details->frame = *statement->frame;
        copy->frame = map_frame(&mapper, &details->frame);
        break;
    default: map_inline_operands(&mapper, copy); break;
    }
}

static const void *duplicate(struct arena *arena, const void *original, size_t size) {
    return original ? memcpy(arena_allocate(arena, 1, size), original, size) : NULL;
}

static void keep_text(struct arena *arena, const char **text) {
    if (*text)
        *text = arena_copy_text(arena, *text, strlen(*text));
}

void statement_keep(struct arena *arena, statement_list *list, const struct statement *statement) {
    struct statement copy = *statement;
    keep_text(arena, &copy.comment);
    switch (copy.kind) {
    case STATEMENT_CURVE: copy.curve = duplicate(arena, copy.curve, sizeof *copy.curve); break;
    case STATEMENT_HOLE: copy.hole = duplicate(arena, copy.hole, sizeof *copy.hole); break;
    case STATEMENT_CYCLE: copy.cycle = duplicate(arena, copy.cycle, sizeof *copy.cycle); break;
    case STATEMENT_ROUGH: copy.rough = duplicate(arena, copy.rough, sizeof *copy.rough); break;
    case STATEMENT_FRAME: copy.frame = duplicate(arena, copy.frame, sizeof *copy.frame); break;
    case STATEMENT_CALL:
        keep_text(arena, &copy.call.routine.name);
        copy.call.arguments = duplicate(arena, copy.call.arguments,
                                        copy.call.argument_count * sizeof *copy.call.arguments);
        break;
    case STATEMENT_LABEL:
    case STATEMENT_ROUTINE: keep_text(arena, &copy.label.name); break;
    case STATEMENT_JUMP: keep_text(arena, &copy.jump.target.name); break;
    case STATEMENT_TOOL: keep_text(arena, &copy.tool.name); break;
    case STATEMENT_RAW: keep_text(arena, &copy.raw.text); break;
    case STATEMENT_STOP: keep_text(arena, &copy.stop.message); break;
    default: break;
    }
    LIST_APPEND(arena, list, copy);
}

size_t *statement_partners(struct arena *arena, const statement_list *list) {
    size_t *partners = NEW_ARRAY(arena, size_t, list->count);
    /* While a statement is open, its entry links to the one that encloses it. */
    size_t open = 0;
    for (size_t i = 0; i < list->count; i++) {
        enum statement_kind kind = list->items[i].kind;
        if (kind == STATEMENT_ELSE || kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE ||
            kind == STATEMENT_END_ROUGH || kind == STATEMENT_END_ROUTINE) {
            size_t enclosing = partners[open];
            partners[open] = i;
            partners[i] = open;
            open = enclosing;
        }
        if (kind == STATEMENT_IF || kind == STATEMENT_ELSE || kind == STATEMENT_WHILE ||
            kind == STATEMENT_ROUGH || kind == STATEMENT_ROUTINE) {
            partners[i] = open;
            open = i;
        }
    }
    return partners;
}

bool statements_hold_guard(const statement_list *list, size_t index) {
    const struct statement *items = &list->items[index];
    return index + GUARD_LENGTH <= list->count && items[0].kind == STATEMENT_IF &&
           items[1].kind == STATEMENT_STOP && items[1].stop.kind == STOP_ALARM &&
           items[2].kind == STATEMENT_END_IF;
}

size_t statements_head_length(const statement_list *list) {
    size_t length = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        const struct variable *set =
            statement->kind == STATEMENT_ASSIGN ? statement->assign.place.node->variable : NULL;
        if (length == i && statements_hold_guard(list, i))
            i += GUARD_LENGTH - 1;
        else if (statement->kind == STATEMENT_COMMENT && !statement->is_head)
            continue;
        else if (statement->kind != STATEMENT_COMMENT && !(set && set->role == VARIABLE_PARAMETER))
            break;
        length = i + 1;
    }
    return length;
}
