/* Squareness in a program with variables. Each angle is one parameter, so a new calibration is one
 * edit at the control. A move may need an axis that it does not name; where the flow leaves that
 * axis in no single place, it is kept in a variable, which is assigned only where a later move
 * reads it. */
#include "ir/flow.h"
#include "pass/square/square.h"
#include "pass/whole.h"

static const double arcseconds_per_degree = 3600;
/* Arcs hold the tolerance up to twice the angles given, and at least up to this many arcseconds. */
static const double least_allowance = 30;

struct macro_step {
    bool reached;
    struct tracker before;
    unsigned reads;   /* the holders that it uses */
    unsigned settles; /* the axes whose old place no longer matters */
    unsigned live;    /* the holders that are read later on */
};

struct macro {
    struct context *context;
    struct corrector *corrector;
    const statement_list *list;
    struct flow flow;
    struct macro_step *steps;
    struct variable *holders[LINEAR_AXIS_COUNT];
    size_t effort;
};

static bool is_plain(expr value) {
    return expr_is_constant(value) || (expr_has_kind(value, OPERATOR_VARIABLE) &&
                                       value.node->variable->role != VARIABLE_SYSTEM);
}

static bool is_spoilt_by(const struct statement *statement, expr value) {
    if (expr_is_constant(value))
        return false;
    if (statement->kind != STATEMENT_ASSIGN)
        return statement->kind >= STATEMENT_ROUTINE && statement->kind <= STATEMENT_RETURN;
    expr place = statement->assign.place;
    return !expr_has_kind(place, OPERATOR_VARIABLE) || expr_same(place, value);
}

/* Afterwards each axis is a constant, a variable of the program, or its holder. */
static struct tracker after_step(struct macro *macro, size_t index) {
    const struct statement *statement = &macro->list->items[index];
    struct tracker here = macro->steps[index].before;
    macro->steps[index].settles = tracker_follow(&here, statement);
    tracker_lose(&here, macro->flow.calls_outside[index] ? LINEAR_AXES : ~here.known);
    here.work_offset = macro->flow.calls_outside[index] ? 0 : here.work_offset;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (!is_plain(here.at[axis]) || is_spoilt_by(statement, here.at[axis]))
            here.at[axis] = macro->holders[axis]->value;
    return here;
}

/* True if the step has learnt something. */
static bool arrive(const struct macro *macro, struct macro_step *step, struct tracker here) {
    struct tracker old = step->before;
    bool changed = !step->reached;
    if (step->reached) {
        for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
            if (!expr_same(here.at[axis], old.at[axis]))
                here.at[axis] = macro->holders[axis]->value;
        here.doubtful |= old.doubtful;
        here.work_offset = here.work_offset == old.work_offset ? old.work_offset : 0;
        here.plunged |= old.plunged;
        here.compensated |= old.compensated;
        tracker_lose(&here, ~(here.known & old.known));
    }
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        changed |= !expr_same(here.at[axis], old.at[axis]);
    step->reached = true;
    step->before = here;
    return changed || here.known != old.known || here.doubtful != old.doubtful ||
           here.plunged != old.plunged || here.compensated != old.compensated ||
           here.work_offset != old.work_offset;
}

static bool may_sweep_again(struct macro *macro) {
    macro->effort += macro->list->count + macro->flow.targets.count;
    return within_limit(macro->context, macro->list->items[0].span, LIMIT_STATEMENTS,
                        macro->effort);
}

static bool find_positions(struct macro *macro) {
    const struct flow *flow = &macro->flow;
    macro->steps[0].reached = true;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < macro->list->count; i++) {
            if (!macro->steps[i].reached)
                continue;
            struct tracker here = after_step(macro, i);
            for (size_t way = flow->first[i]; way < flow->first[i + 1]; way++) {
                size_t target = flow->targets.items[way];
                changed |= arrive(macro, &macro->steps[target], here) && target <= i;
            }
        }
        if (!may_sweep_again(macro))
            return false;
    }
    return true;
}

static unsigned held_axes(const struct macro *macro, const struct tracker *here) {
    unsigned held = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        held |= expr_same(here->at[axis], macro->holders[axis]->value) ? AXIS_BIT(axis) : 0;
    return held;
}

/* Corrects the program once for nothing, to see what each statement reads. */
static bool find_reads(struct macro *macro) {
    struct corrector *corrector = macro->corrector;
    struct sink *next = corrector->next;
    struct sink nowhere = {.take = sink_discard};
    bool succeeded = true;
    corrector->next = &nowhere;
    for (size_t i = 0; i < macro->list->count && succeeded; i++) {
        struct macro_step *step = &macro->steps[i];
        if (!step->reached)
            continue;
        corrector->here = step->before;
        succeeded = square_statement(corrector, &macro->list->items[i]);
        step->reads = corrector->reads & held_axes(macro, &step->before);
    }
    corrector->next = next;
    return succeeded;
}

static bool find_live_holders(struct macro *macro) {
    const struct flow *flow = &macro->flow;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = macro->list->count; i-- > 0;) {
            unsigned live = 0;
            for (size_t way = flow->first[i]; way < flow->first[i + 1]; way++) {
                const struct macro_step *later = &macro->steps[flow->targets.items[way]];
                live |= later->reads | (later->live & ~later->settles);
            }
            changed |= live != macro->steps[i].live;
            macro->steps[i].live = live;
        }
        if (!may_sweep_again(macro))
            return false;
    }
    return true;
}

static void hold(struct macro *macro, enum axis axis, expr value) {
    const struct variable *holder = macro->holders[axis];
    emit(&macro->corrector->out, (struct statement){.kind = STATEMENT_ASSIGN,
                                                    .comment = holder->name,
                                                    .assign = {holder->value, value}});
}

/* Computes a long coordinate once, if it is used again. Returns the axes so held. */
static unsigned hold_coordinates(struct macro *macro, struct target *to, unsigned live) {
    unsigned held = 0;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        unsigned bit = AXIS_BIT(axis);
        bool is_shared = live & bit || square_followers(macro->corrector, bit) != bit;
        if (to->given & ~to->incremental & bit && is_shared && !is_plain(to->value[axis])) {
            hold(macro, axis, to->value[axis]);
            to->value[axis] = macro->holders[axis]->value;
            held |= bit;
        }
    }
    return held;
}

static bool send_step(struct macro *macro, size_t index) {
    struct corrector *corrector = macro->corrector;
    const struct macro_step *step = &macro->steps[index];
    struct statement statement = macro->list->items[index];
    if (!step->reached)
        return sink_take(corrector->next, &statement);
    corrector->source = &macro->list->items[index];
    corrector->out.span = statement.span;
    corrector->out.origin = statement.origin;
    unsigned held = 0;
    struct hole hole;
    if (statement.kind == STATEMENT_HOLE) {
        hole = *statement.hole;
        statement.hole = &hole;
        held = hold_coordinates(macro, &hole.at, step->live);
    } else if (statement.kind == STATEMENT_MOVE && !motion_is_arc(statement.move.motion) &&
               !statement.move.machine_coordinates) {
        held = hold_coordinates(macro, &statement.move.to, step->live);
    }
    corrector->here = step->before;
    if (!square_statement(corrector, &statement))
        return false;
    corrector->source = &macro->list->items[index];
    const struct tracker *here = &corrector->here;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        bool moved =
            step->settles & AXIS_BIT(axis) || !expr_same(here->at[axis], step->before.at[axis]);
        if (moved && step->live & here->known & ~held & AXIS_BIT(axis))
            hold(macro, axis, here->at[axis]);
    }
    return !corrector->out.failed;
}

/* In degrees. An angle of 0 is left out of the program. */
static expr declare_angle(struct corrector *corrector, const char *name, const char *comment,
                          double degrees) {
    if (degrees == 0)
        return expr_number(0);
    struct emitter *out = &corrector->out;
    double seconds = round(degrees * arcseconds_per_degree * 1e6) / 1e6;
    struct variable *angle = pool_add_variable(out->pool, VARIABLE_PARAMETER, name);
    emit(out, (struct statement){.kind = STATEMENT_ASSIGN,
                                 .comment = comment,
                                 .assign = {angle->value, expr_number(seconds)}});
    corrector->strength = expr_add(corrector->strength, expr_abs(angle->value));
    corrector->most_strength += fmax(ceil(2 * fabs(seconds)), least_allowance);
    return expr_divide(angle->value, expr_number(arcseconds_per_degree));
}

/* The inverse of the matrix whose columns are the machine's real axes. */
static struct correction compute_correction(struct emitter *out, expr xy, expr xz, expr yz) {
    struct correction by = {.x_per_y =
                                emit_hold(out, "X correction per Y", expr_unary(OPERATOR_TAN, xy)),
                            .y_scale = emit_hold(out, "Y scale", expr_unary(OPERATOR_COS, xy))};
    expr along_x = expr_unary(OPERATOR_SIN, xz);
    expr along_y = expr_subtract(expr_divide(expr_unary(OPERATOR_SIN, yz), by.y_scale),
                                 expr_multiply(by.x_per_y, along_x));
    along_y = emit_hold(out, "lean of Z toward Y", along_y);
    expr upright = expr_subtract(expr_square(expr_unary(OPERATOR_COS, xz)), expr_square(along_y));
    by.z_scale = emit_hold(out, "Z scale",
                           expr_is(along_y, 0) ? expr_unary(OPERATOR_COS, xz)
                                               : expr_unary(OPERATOR_SQRT, upright));
    expr lean = expr_subtract(along_x, expr_multiply(along_y, by.x_per_y));
    by.x_per_z = emit_hold(out, "X correction per Z", expr_divide(lean, by.z_scale));
    by.y_per_z = emit_hold(out, "Y correction per Z",
                           expr_divide(along_y, expr_multiply(by.y_scale, by.z_scale)));
    return by;
}

/* The statements that head the program, and the guard to add to them if an arc relies on it. */
struct macro_heading {
    statement_list angles, guard, terms;
};

static void write_heading(struct corrector *corrector, struct macro_heading *heading) {
    struct context *context = corrector->options.context;
    struct emitter *out = &corrector->out;
    struct squareness square = corrector->square;
    out->sink = program_collector(context, &heading->angles);
    expr xy = declare_angle(corrector, "square_xy", "square xy, arcsec", square.xy);
    expr xz = declare_angle(corrector, "square_xz", "square xz, arcsec", square.xz);
    expr yz = declare_angle(corrector, "square_yz", "square yz, arcsec", square.yz);
    out->sink = program_collector(context, &heading->guard);
    expr most = expr_number(corrector->most_strength);
    emit_alarm_if(out, expr_binary(OPERATOR_GREATER, corrector->strength, most),
                  "square too large for the arcs");
    out->sink = program_collector(context, &heading->terms);
    corrector->correction = compute_correction(out, xy, xz, yz);
    out->sink = &corrector->stamper;
    double radians_per_second = to_radians(1 / arcseconds_per_degree);
    corrector->strength = expr_scale(corrector->strength, radians_per_second);
    corrector->most_strength *= radians_per_second;
}

/* After the program's own parameters, or else after its opening comments. */
static size_t heading_place(const statement_list *list) {
    size_t place = 0;
    while (place < list->count && list->items[place].kind == STATEMENT_COMMENT)
        place++;
    bool heads_operation = place > 0 && list->items[place - 1].origin != 0;
    size_t after_parameters = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct statement *statement = &list->items[i];
        if (statement->kind == STATEMENT_ASSIGN &&
            expr_has_kind(statement->assign.place, OPERATOR_VARIABLE) &&
            statement->assign.place.node->variable->role == VARIABLE_PARAMETER)
            after_parameters = i + 1;
    }
    return after_parameters ? after_parameters : heads_operation ? 0 : place;
}

static bool correct_macro(const struct pass_options *options, const statement_list *list,
                          struct sink *next) {
    static const char *const holder_names[] = {"true X", "true Y", "true Z"};
    struct corrector *corrector = square_corrector(options, next);
    struct macro macro = {.context = options->context,
                          .corrector = corrector,
                          .list = list,
                          .steps =
                              NEW_ARRAY(options->context->arena, struct macro_step, list->count)};
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        macro.holders[axis] =
            pool_add_variable(corrector->out.pool, VARIABLE_TEMPORARY, holder_names[axis]);
    struct macro_heading heading = {0};
    write_heading(corrector, &heading);
    if (list->count > 0 &&
        !(flow_trace(macro.context, list, &macro.flow) && find_positions(&macro) &&
          find_reads(&macro) && find_live_holders(&macro)))
        return false;
    size_t place = heading_place(list);
    for (size_t i = 0; i < list->count; i++) {
        if (i == place &&
            !(statements_send(&heading.angles, next) &&
              (!corrector->relies_on_most_strength || statements_send(&heading.guard, next)) &&
              statements_send(&heading.terms, next)))
            return false;
        if (!send_step(&macro, i))
            return false;
    }
    return true;
}

struct sink *square_macro_open(const struct pass_options *options, struct sink *next) {
    return whole_pass_open(options, correct_macro, next);
}
