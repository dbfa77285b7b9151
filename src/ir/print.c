/* Prints expressions, and statements one to a line. */
#include "ir/print.h"

#include "base/number.h"

enum { PRINTED_DECIMALS = 9 };

struct ir_printer {
    struct sink sink;
    struct sink *next;
    struct buffer text, *dump;
    int depth;
};

static void print_operand(struct buffer *text, expr value, int needed) {
    int precedence = value.node ? operator_table[value.node->kind].precedence : 0;
    bool bracketed = precedence && precedence < needed;
    buffer_add(text, bracketed ? "(" : "");
    print_expr(text, value);
    buffer_add(text, bracketed ? ")" : "");
}

static void print_variable(struct buffer *text, const struct variable *variable) {
    if (variable->number >= 0)
        buffer_format(text, "#%ld", variable->number);
    else if (variable->role != VARIABLE_TEMPORARY && variable->name)
        buffer_add(text, variable->name);
    else
        buffer_format(text, "%%%zu", variable->index);
}

void print_expr(struct buffer *text, expr value) {
    const struct node *node = value.node;
    if (!node) {
        number_append(text, value.number, PRINTED_DECIMALS, NUMBER_SHORT);
        return;
    }
    const struct operator_row *row = &operator_table[node->kind];
    if (node->variable) {
        print_variable(text, node->variable);
    } else if (row->precedence && row->operand_count == 2) {
        print_operand(text, node->left, row->precedence);
        buffer_format(text, " %s ", row->name);
        print_operand(text, node->right, row->precedence + 1);
    } else if (row->precedence) {
        buffer_add(text, row->name);
        print_operand(text, node->left, row->precedence);
    } else {
        buffer_add(text, row->name);
        for (int i = 0; i < row->operand_count; i++) {
            buffer_add(text, i ? ", " : "(");
            print_expr(text, i ? node->right : node->left);
        }
        buffer_add(text, row->operand_count ? ")" : "");
    }
}

static void print_field(struct buffer *text, const char *name, expr value) {
    buffer_format(text, " %s=", name);
    print_expr(text, value);
}

static void print_target(struct buffer *text, const struct target *target) {
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        if (!target_has(target, axis))
            continue;
        buffer_format(text, " %c%s", AXIS_LETTERS[axis],
                      target->incremental & AXIS_BIT(axis) ? "+=" : "=");
        print_expr(text, target->value[axis]);
    }
}

static void print_move(struct buffer *text, const struct move *move) {
    static const char *const motions[] = {"rapid", "line", "cw", "ccw", "thread"};
    static const char *const centre_names[] = {"I", "J", "K"};
    buffer_format(text, " %s%s", motions[move->motion],
                  move->machine_coordinates ? " machine" : "");
    print_target(text, &move->to);
    if (move->motion == MOTION_THREAD)
        print_field(text, "lead", move->thread.lead);
    if (!motion_is_arc(move->motion))
        return;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++)
        if (move->arc.centre_form != CENTRE_NONE && axis != plane_normal(move->plane))
            print_field(text, centre_names[axis], move->arc.centre[axis]);
    if (move->arc.has_radius)
        print_field(text, "radius", move->arc.radius);
}

static void print_curve(struct buffer *text, const struct curve *curve) {
    buffer_add_character(text, ' ');
    print_variable(text, curve->parameter);
    print_field(text, "from", curve->from);
    print_field(text, "to", curve->to);
    print_target(text, &curve->point);
    print_field(text, "tolerance", expr_number(curve->tolerance));
}

static expr print_each(void *data, expr value) {
    buffer_add_character(data, ' ');
    print_expr(data, value);
    return value;
}

static void print_operands(struct buffer *text, const struct statement *statement) {
    static const char *const turns[] = {"", " stop", " cw", " ccw", " orient"};
    static const char *const coolants[] = {" off", " flood", " mist"};
    static const char *const feed_modes[] = {" per_minute", " per_turn", " inverse_time"};
    static const char *const stops[] = {" always", " optional", " end", " alarm"};
    switch (statement->kind) {
    case STATEMENT_MOVE: print_move(text, &statement->move); return;
    case STATEMENT_CYCLE:
        for (enum slot slot = 0; slot < SLOT_COUNT; slot++)
            if (!expr_is(statement->cycle->value[slot], 0))
                print_field(text, slot_table[slot].name, statement->cycle->value[slot]);
        return;
    case STATEMENT_CURVE: print_curve(text, statement->curve); return;
    case STATEMENT_SET_POSITION:
    case STATEMENT_HOME: print_target(text, &statement->target); return;
    case STATEMENT_ASSIGN:
        print_each(text, statement->assign.place);
        buffer_add(text, " =");
        break;
    case STATEMENT_LABEL:
    case STATEMENT_ROUTINE:
        if (statement->label.name)
            buffer_format(text, " %s", statement->label.name);
        else
            print_each(text, statement->label.number);
        break;
    case STATEMENT_SPINDLE: buffer_add(text, turns[statement->spindle.turn]); break;
    case STATEMENT_COOLANT: buffer_add(text, coolants[statement->coolant]); break;
    case STATEMENT_FEED: buffer_add(text, feed_modes[statement->feed.mode]); break;
    case STATEMENT_STOP: buffer_add(text, stops[statement->stop.kind]); break;
    case STATEMENT_RAW: buffer_format(text, " %s", statement->raw.text); break;
    default: break;
    }
    struct statement copy;
    union statement_details details;
    statement_map(statement, &copy, &details, print_each, text);
}

/* `opens` and `closes` steer the indentation. */
static const struct {
    const char *name;
    bool closes, opens;
} statement_table[STATEMENT_KIND_COUNT] = {
    [STATEMENT_COMMENT] = {"comment", false, false},
    [STATEMENT_ASSIGN] = {"let", false, false},
    [STATEMENT_IF] = {"if", false, true},
    [STATEMENT_ELSE] = {"else", true, true},
    [STATEMENT_END_IF] = {"end if", true, false},
    [STATEMENT_WHILE] = {"while", false, true},
    [STATEMENT_END_WHILE] = {"end while", true, false},
    [STATEMENT_LABEL] = {"label", false, false},
    [STATEMENT_JUMP] = {"jump", false, false},
    [STATEMENT_ROUTINE] = {"routine", false, true},
    [STATEMENT_END_ROUTINE] = {"end routine", true, false},
    [STATEMENT_CALL] = {"call", false, false},
    [STATEMENT_RETURN] = {"return", false, false},
    [STATEMENT_BLOCK] = {"block", false, false},
    [STATEMENT_MOVE] = {"move", false, false},
    [STATEMENT_CURVE] = {"curve", false, false},
    [STATEMENT_HOLE] = {"hole", false, false},
    [STATEMENT_CYCLE] = {"cycle", false, false},
    [STATEMENT_ROUGH] = {"rough", false, true},
    [STATEMENT_END_ROUGH] = {"end rough", true, false},
    [STATEMENT_DWELL] = {"dwell", false, false},
    [STATEMENT_FEED] = {"feed", false, false},
    [STATEMENT_SPINDLE] = {"spindle", false, false},
    [STATEMENT_COOLANT] = {"coolant", false, false},
    [STATEMENT_TOOL] = {"tool", false, false},
    [STATEMENT_COMPENSATION] = {"compensation", false, false},
    [STATEMENT_WORK_OFFSET] = {"work offset", false, false},
    [STATEMENT_WORK_ORIGIN] = {"work origin", false, false},
    [STATEMENT_FRAME] = {"frame", false, false},
    [STATEMENT_SET_POSITION] = {"set position", false, false},
    [STATEMENT_HOME] = {"home", false, false},
    [STATEMENT_TIP_CONTROL] = {"tip control", false, false},
    [STATEMENT_RAW] = {"raw", false, false},
    [STATEMENT_STOP] = {"stop", false, false},
};

static bool print_statement(struct sink *sink, const struct statement *statement) {
    struct ir_printer *printer = (struct ir_printer *)sink;
    const char *name = statement_table[statement->kind].name;
    printer->depth -= statement_table[statement->kind].closes;
    buffer_format(&printer->text, "%*s%s", 2 * printer->depth, "", name ? name : "statement");
    printer->depth += statement_table[statement->kind].opens;
    print_operands(&printer->text, statement);
    if (statement->role != ROLE_FINISH &&
        (statement->kind == STATEMENT_HOLE || statement->kind == STATEMENT_CURVE ||
         (statement->kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID)))
        buffer_add(&printer->text, statement->role == ROLE_ROUGH ? " (roughs)" : " (links)");
    if (statement->comment)
        buffer_format(&printer->text, "  ; %s", statement->comment);
    buffer_add_character(&printer->text, '\n');
    return sink_take(printer->next, statement);
}

static bool finish_printing(struct sink *sink) {
    struct ir_printer *printer = (struct ir_printer *)sink;
    buffer_add(printer->dump, buffer_text(&printer->text));
    return sink_finish(printer->next);
}

struct sink *print_open(struct arena *arena, const char *title, struct buffer *dump,
                        struct sink *next) {
    struct ir_printer *printer = NEW(arena, struct ir_printer);
    *printer = (struct ir_printer){
        {.take = print_statement, .finish = finish_printing}, next, {.arena = arena}, dump, 0};
    buffer_format(&printer->text, "=== IR %s ===\n", title);
    return &printer->sink;
}
