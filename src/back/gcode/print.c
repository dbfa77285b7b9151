/* Puts a step's line together: block skip, label, indentation, code and comment. */
#include <string.h>

#include "back/gcode/syntax.h"
#include "base/spelling.h"

enum {
    LABEL_ROOM = 10,
    COMFORTABLE_LENGTH = 140, /* longer expressions are split even where the control takes them */
    USUAL_LABEL_SPACING = 10,
    FIRST_STRUCTURE = 100,
    INDENTATION = 2
};

/* Tables and APT have writers of their own, and no printer. */
static const struct syntax *const syntax_table[] = {
    [FAMILY_HASH] = &hash_syntax,
    [FAMILY_R] = &r_syntax,
    [FAMILY_AT] = &at_syntax,
    [FAMILY_O_WORD] = &o_word_syntax,
};

void printer_start(struct printer *printer, struct draft *draft, struct line_sink *lines) {
    *printer = (struct printer){.draft = draft,
                                .lines = lines,
                                .syntax = syntax_table[draft->dialect->family],
                                .line = {.arena = draft->context->arena},
                                .safe_text = {.arena = draft->context->arena},
                                .last_structure = FIRST_STRUCTURE,
                                .label_spacing = USUAL_LABEL_SPACING};
}

static size_t longest_line(const struct printer *printer) {
    int length = printer->draft->dialect->text.block_length;
    return length ? (size_t)length : SIZE_MAX / 2;
}

/* Indentation gives way where the line would be too long with it. */
static void send_line(struct printer *printer) {
    const struct draft *draft = printer->draft;
    struct buffer *line = &printer->line;
    const char *text = buffer_text(line);
    size_t length = line->length;
    for (; length > longest_line(printer) && *text == ' '; length--)
        text++;
    if (length > longest_line(printer))
        printer->failed = !diagnose_error(
            draft->context, printer->step->span,
            "this block is longer than the %zu characters that %s takes; shorten it",
            longest_line(printer), draft->dialect->name);
    printer->failed = printer->failed ||
                      !printer->lines->take(printer->lines, text, length, printer->step->origin);
    buffer_set_length(line, 0);
}

static void spell_waiting_label(struct printer *printer) {
    static const struct step label = {.kind = STEP_LABEL};
    const struct step *step = printer->step;
    bool is_name = printer->draft->dialect->flow.jumps == JUMP_LABEL;
    printer->step = &label;
    spell(printer, is_name ? "" : "N");
    spell_label(printer, printer->waiting_label);
    spell(printer, is_name ? ":" : "");
    printer->step = step;
    printer->waiting_label = 0;
}

static void flush_label(struct printer *printer) {
    if (!printer->waiting_label)
        return;
    spell_waiting_label(printer);
    send_line(printer);
}

static void begin_line(struct printer *printer) {
    const struct step *step = printer->step;
    struct buffer *line = &printer->line;
    bool is_numbered = step->kind == STEP_BLOCK && step->label;
    if (step->skippable || is_numbered)
        flush_label(printer);
    if (step->skippable && step->kind != STEP_COMMENT)
        buffer_add_character(line, '/');
    if (is_numbered) {
        spell(printer, "N");
        spell_label(printer, step->label);
        spell(printer, step->field_count ? " " : "");
    } else if (printer->waiting_label) {
        spell_waiting_label(printer);
        spell(printer, " ");
    }
    while (line->length < (size_t)step->depth * INDENTATION)
        buffer_add_character(line, ' ');
}

void print_break(struct printer *printer) {
    send_line(printer);
    begin_line(printer);
}

/* How much of the text fits the room: whole words if possible, and whole characters. */
static size_t fitting_length(const char *text, size_t room) {
    if (strlen(text) <= room)
        return strlen(text);
    for (size_t length = room; length > room / 2; length--)
        if (text[length] == ' ')
            return length;
    while (room > 0 && (text[room] & 0xC0) == 0x80)
        room--;
    return room;
}

/* Returns what is left of a text that is too long for the line. */
static const char *spell_comment(struct printer *printer, const char *text) {
    struct buffer *line = &printer->line;
    bool in_parentheses = printer->draft->dialect->text.comments == COMMENT_PARENTHESES;
    size_t taken = line->length + strlen(" ()");
    size_t length =
        fitting_length(text, longest_line(printer) > taken ? longest_line(printer) - taken : 0);
    if (length == 0)
        return text;
    if (line->length && line->text[line->length - 1] != ' ')
        spell(printer, " ");
    spell(printer, in_parentheses ? "(" : "; ");
    buffer_add_bytes(line, text, length);
    spell(printer, in_parentheses ? ")" : "");
    return text + length + (text[length] == ' ');
}

/* A long comment goes on in further lines, each of which must be harmless by itself. */
static void end_line(struct printer *printer, const char *comment) {
    const char *rest = comment ? spell_comment(printer, safe_comment(printer, comment)) : "";
    send_line(printer);
    for (size_t left = SIZE_MAX; *rest && strlen(rest) < left;) {
        left = strlen(rest);
        rest = arena_copy_text(printer->line.arena, rest, left);
        rest = spell_comment(printer, safe_comment(printer, rest));
        send_line(printer);
    }
}

/* Leaves the last line open. `text` is the name or the message. */
static void spell_template(struct printer *printer, const char *form, long number,
                           const char *text) {
    while (*form) {
        if (skip_prefix(&form, "{number}"))
            buffer_format(&printer->line, "%0*ld", printer->syntax->number_digits, number);
        else if (skip_prefix(&form, "{name}") || skip_prefix(&form, "{message}"))
            buffer_add_bytes(&printer->line, text, fitting_length(text, longest_line(printer) / 2));
        else if (skip_prefix(&form, "|"))
            print_break(printer);
        else if (!skip_prefix(&form, "{title}"))
            buffer_add_character(&printer->line, *form++);
    }
}

static long program_number(const struct draft *draft) {
    struct number_range range = draft->dialect->text.program_numbers;
    long number = draft->program->number;
    return number && (!range.given || range_holds(range, number)) ? number
           : range.first > 0                                      ? range.first
                                                                  : 1;
}

static bool print_frame(struct printer *printer, const char *form) {
    static const struct step frame = {.kind = STEP_TEXT};
    const struct draft *draft = printer->draft;
    long number = program_number(draft);
    printer->step = &frame;
    flush_label(printer);
    if (!form || !*form)
        return !printer->failed;
    if (draft->program->number && number != draft->program->number && strstr(form, "{number}"))
        diagnose_warning(draft->context, NOWHERE,
                         "%s has no program number %ld, so this is program %ld; choose one up to "
                         "%ld",
                         draft->dialect->name, draft->program->number, number,
                         draft->dialect->text.program_numbers.last);
    spell_template(printer, form, number, safe_program_name(printer, draft->program->name, number));
    const char *title =
        draft->program->generated && strstr(form, "{title}") ? draft->program->name : NULL;
    if (title || printer->line.length)
        end_line(printer, title);
    return !printer->failed;
}

bool print_header(struct printer *printer) {
    return print_frame(printer, printer->draft->dialect->text.header);
}

bool print_footer(struct printer *printer) {
    return print_frame(printer, printer->draft->dialect->text.footer);
}

static void spell_meaning(struct printer *printer, enum meaning meaning) {
    const struct draft *draft = printer->draft;
    if (draft->variant->spelling[meaning])
        spell(printer, draft->variant->spelling[meaning]);
    else
        printer->failed = !diagnose_error(draft->context, printer->step->span,
                                          "%s has no code for this; use --flat, or add the code to "
                                          "its dialect file",
                                          draft->dialect->name);
}

/* Returns the comment. A control with no alarms ends the program, and the comment says why. */
static const char *spell_alarm(struct printer *printer, const struct step *step) {
    const struct draft *draft = printer->draft;
    const struct dialect *dialect = draft->dialect;
    const char *message = step->text ? step->text : step->comment ? step->comment : "alarm";
    if (dialect->variables.alarm) {
        const char *place = arena_format(draft->context->arena, "%c%d=1", printer->syntax->variable,
                                         dialect->variables.alarm);
        if (step->guard.node) {
            spell(printer, "IF ");
            spell_bracketed(printer, step->guard);
            spell(printer, " THEN ");
        }
        spell(printer, place);
        return message;
    }
    if (printer->routine && dialect->calls.form == CALL_NAME)
        printer->failed = !diagnose_error(draft->context, step->span,
                                          "a subprogram of %s cannot end the whole program; move "
                                          "the alarm to the main program",
                                          dialect->name);
    if (!dialect->flow.alarm) {
        spell_meaning(printer, MEANING_END);
        return message;
    }
    spell_template(printer, dialect->flow.alarm, 0, print_safe_text(printer, message));
    return strstr(dialect->flow.alarm, "{message}") ? NULL : message;
}

static const char *routine_name(struct printer *printer, const struct step *step) {
    if (step->text && printer->draft->dialect->text.name_length)
        return safe_program_name(printer, step->text, (long)step->label);
    return arena_format(printer->line.arena, "L%zu", step->label);
}

static void spell_routine(struct printer *printer, const struct step *step) {
    const struct dialect_calls *calls = &printer->draft->dialect->calls;
    if (calls->form == CALL_O_WORD) {
        printer->syntax->flow(printer, step);
    } else if (step->kind == STEP_ROUTINE) {
        spell_template(printer, calls->header ? calls->header : "{name}", printer->routine,
                       routine_name(printer, step));
    } else if (step->kind != STEP_CALL) {
        spell_meaning(printer, MEANING_RETURN);
    } else if (calls->form == CALL_NAME) {
        spell(printer, routine_name(printer, step));
    } else {
        spell_meaning(printer, MEANING_CALL);
        buffer_format(&printer->line, " P%04zu", step->label);
    }
}

/* Returns the comment. */
static const char *spell_step(struct printer *printer, const struct step *step) {
    if (step->kind == STEP_BLOCK)
        spell_fields(printer, step);
    else if (step->kind == STEP_TEXT)
        spell(printer, step->text);
    else if (step->kind == STEP_ASSIGN)
        printer->syntax->assignment(printer, step->place, step->value);
    else if (step->kind == STEP_ALARM)
        return spell_alarm(printer, step);
    else if (step->kind >= STEP_ROUTINE)
        spell_routine(printer, step);
    else if (step->kind != STEP_COMMENT)
        printer->syntax->flow(printer, step);
    return step->comment;
}

static bool print_comment(struct printer *printer, const char *comment) {
    if (comment && *safe_comment(printer, comment)) {
        begin_line(printer);
        end_line(printer, comment);
    }
    return !printer->failed;
}

static bool is_structure(const struct printer *printer, enum step_kind kind, enum step_kind loop,
                         enum step_kind branch) {
    return kind == loop || (kind == branch && printer->draft->dialect->flow.loops != LOOP_DO_END);
}

bool print_step(struct printer *printer, const struct step *step) {
    printer->step = step;
    if (step->kind == STEP_LABEL) {
        flush_label(printer);
        printer->waiting_label = step->label;
    }
    if (step->kind == STEP_COMMENT || step->kind == STEP_LABEL || step->kind == STEP_CONTOUR ||
        step->kind == STEP_END_CONTOUR)
        return print_comment(printer, step->comment);
    if (step->kind == STEP_ROUTINE || step->kind == STEP_TEXT)
        flush_label(printer);
    if (step->kind == STEP_ROUTINE)
        printer->routine = (long)step->label;
    if (is_structure(printer, step->kind, STEP_WHILE, STEP_IF))
        LIST_APPEND(printer->line.arena, &printer->structures, ++printer->last_structure);
    begin_line(printer);
    const char *comment = spell_step(printer, step);
    /* A comment would become part of a routine's header. */
    end_line(printer, step->kind == STEP_ROUTINE ? NULL : comment);
    if (is_structure(printer, step->kind, STEP_END_WHILE, STEP_END_IF))
        printer->structures.count--;
    if (step->kind == STEP_END_ROUTINE)
        printer->routine = 0;
    return step->kind == STEP_ROUTINE ? print_comment(printer, comment) : !printer->failed;
}

bool print_fits(struct printer *printer, const struct step *step) {
    size_t room =
        longest_line(printer) < COMFORTABLE_LENGTH ? longest_line(printer) : COMFORTABLE_LENGTH;
    int bracket_depth = printer->draft->dialect->arithmetic.bracket_depth;
    printer->step = step;
    printer->most_brackets = 0;
    if (step->kind == STEP_BLOCK || step->kind == STEP_ASSIGN || step->kind == STEP_ALARM) {
        spell_step(printer, step);
    } else {
        spell(printer, "IF GOTOF LABEL000");
        spell_bracketed(printer, step->value);
    }
    bool fits = printer->line.length + LABEL_ROOM <= room &&
                (!bracket_depth || printer->most_brackets <= bracket_depth);
    buffer_set_length(&printer->line, 0);
    printer->step = NULL;
    return fits;
}
