/* Puts an instruction's line together: block skip, label, indentation, code and comment. */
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

void printer_start(struct printer *printer, struct listing *listing, struct line_sink *lines) {
    *printer = (struct printer){.listing = listing,
                                .lines = lines,
                                .family = dialect_family(listing->dialect),
                                .syntax = syntax_table[listing->dialect->family],
                                .line = {.arena = listing->context->arena},
                                .safe_text = {.arena = listing->context->arena},
                                .last_structure = FIRST_STRUCTURE,
                                .label_spacing = USUAL_LABEL_SPACING};
}

static size_t longest_line(const struct printer *printer) {
    int length = printer->listing->dialect->text.block_length;
    return length ? (size_t)length : SIZE_MAX / 2;
}

/* Indentation gives way where the line would be too long with it. */
void print_line(struct printer *printer) {
    const struct listing *listing = printer->listing;
    struct buffer *line = &printer->line;
    const char *text = buffer_text(line);
    size_t length = line->length;
    for (; length > longest_line(printer) && *text == ' '; length--)
        text++;
    if (length > longest_line(printer))
        printer->failed = !diagnose_error(
            listing->context, printer->instruction->span,
            "this block is longer than the %zu characters that %s takes; shorten it",
            longest_line(printer), listing->dialect->name);
    printer->failed = printer->failed || !printer->lines->take(printer->lines, text, length,
                                                               printer->instruction->origin);
    buffer_set_length(line, 0);
}

static void spell_waiting_label(struct printer *printer) {
    static const struct instruction label = {.kind = INSTRUCTION_LABEL};
    const struct instruction *instruction = printer->instruction;
    bool is_name = printer->listing->dialect->flow.jumps == JUMP_LABEL;
    spell_block_number(printer, is_name ? 0 : printer->waiting_label);
    printer->instruction = &label;
    spell(printer, is_name ? "" : "N");
    spell_label(printer, printer->waiting_label);
    spell(printer, is_name ? ":" : "");
    printer->instruction = instruction;
    printer->waiting_label = 0;
}

static void flush_label(struct printer *printer) {
    if (!printer->waiting_label)
        return;
    spell_waiting_label(printer);
    print_line(printer);
}

static void begin_line(struct printer *printer) {
    const struct instruction *instruction = printer->instruction;
    struct buffer *line = &printer->line;
    bool is_numbered = instruction->kind == INSTRUCTION_BLOCK && instruction->label;
    bool has_number = printer->heads && block_number_of(printer, instruction->origin);
    if (instruction->skippable || is_numbered || has_number)
        flush_label(printer);
    if (printer->heads && !printer->waiting_label)
        print_silent_numbers(printer, instruction->origin);
    /* A label takes the number's place, and an o-word must start its line. */
    bool stands_alone =
        is_numbered || (printer->family->marked_routines && instruction->kind > INSTRUCTION_ASSIGN);
    if (has_number && stands_alone && instruction->kind != INSTRUCTION_ROUTINE &&
        spell_kept_number(printer, instruction->origin))
        print_line(printer);
    if (instruction->skippable && instruction->kind != INSTRUCTION_COMMENT)
        buffer_add_character(line, '/');
    if (printer->heads && instruction->kind != INSTRUCTION_ROUTINE &&
        spell_kept_number(printer, instruction->origin))
        spell(printer, " ");
    if (is_numbered) {
        printer->waiting_label = instruction->label;
        spell_waiting_label(printer);
        spell(printer, instruction->field_count ? " " : "");
    } else if (printer->waiting_label) {
        spell_waiting_label(printer);
        spell(printer, " ");
    } else {
        spell_block_number(printer, 0);
    }
    while (line->length < (size_t)instruction->depth * INDENTATION)
        buffer_add_character(line, ' ');
}

void print_break(struct printer *printer) {
    print_line(printer);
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
    bool in_parentheses = printer->listing->dialect->text.comments == COMMENT_PARENTHESES;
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
    print_line(printer);
    for (size_t left = SIZE_MAX; *rest && strlen(rest) < left;) {
        left = strlen(rest);
        rest = arena_copy_text(printer->line.arena, rest, left);
        rest = spell_comment(printer, safe_comment(printer, rest));
        print_line(printer);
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

static bool print_frame(struct printer *printer, const char *form) {
    static const struct instruction frame = {.kind = INSTRUCTION_TEXT};
    const struct listing *listing = printer->listing;
    long number = listing_program_number(listing);
    printer->instruction = &frame;
    flush_label(printer);
    if (!form || !*form)
        return !printer->failed;
    if (listing->program->number && number != listing->program->number && strstr(form, "{number}"))
        diagnose_warning(listing->context, NOWHERE,
                         "%s has no program number %ld, so this is program %ld; choose one up to "
                         "%ld",
                         listing->dialect->name, listing->program->number, number,
                         listing->dialect->text.program_numbers.last);
    spell_template(printer, form, number,
                   safe_program_name(printer, listing->program->name, number));
    const char *title = printer->writes_title && !printer->omits_comments && strstr(form, "{title}")
                            ? listing->program->name
                            : NULL;
    if (title || printer->line.length)
        end_line(printer, title);
    return !printer->failed;
}

bool print_header(struct printer *printer) {
    return print_frame(printer, printer->listing->dialect->text.header);
}

bool print_footer(struct printer *printer) {
    return print_frame(printer, printer->listing->dialect->text.footer);
}

static void spell_meaning(struct printer *printer, enum meaning meaning) {
    const struct listing *listing = printer->listing;
    if (listing->variant->spelling[meaning])
        spell(printer, listing->variant->spelling[meaning]);
    else
        printer->failed = !diagnose_error(listing->context, printer->instruction->span,
                                          "%s has no code for this; use --flat, or add the code to "
                                          "its dialect file",
                                          listing->dialect->name);
}

/* What we say ourselves is in the program's language. */
static const char *in_language(const struct printer *printer, const char *text) {
    const struct program *program = printer->listing->program;
    return text && program->language ? message_in(program->language, text) : text;
}

/* Returns the comment. A control with no alarms waits on the line that says why, since a plain end
 * would look like a finished part. */
static const char *spell_alarm(struct printer *printer, const struct instruction *instruction) {
    const struct listing *listing = printer->listing;
    const struct dialect *dialect = listing->dialect;
    const char *message = in_language(printer, instruction->text      ? instruction->text
                                               : instruction->comment ? instruction->comment
                                                                      : N_("alarm"));
    if (dialect->variables.alarm) {
        const char *place = arena_format(listing->context->arena, "%c%d=1",
                                         printer->family->variable, dialect->variables.alarm);
        if (instruction->guard.node) {
            spell(printer, "IF ");
            spell_bracketed(printer, instruction->guard);
            spell(printer, " THEN ");
        }
        spell(printer, place);
        return message;
    }
    if (printer->routine && dialect->calls.form == CALL_NAME)
        printer->failed = !diagnose_error(listing->context, instruction->span,
                                          "a subprogram of %s cannot end the whole program; move "
                                          "the alarm to the main program",
                                          dialect->name);
    if (!dialect->flow.alarm) {
        if (listing->variant->spelling[MEANING_STOP]) {
            spell_meaning(printer, MEANING_STOP);
            end_line(printer, message);
            begin_line(printer);
            message = NULL;
        }
        spell_meaning(printer, MEANING_END);
        return message;
    }
    spell_template(printer, dialect->flow.alarm, 0, print_safe_text(printer, message));
    return strstr(dialect->flow.alarm, "{message}") ? NULL : message;
}

static const char *routine_name(struct printer *printer, const struct instruction *instruction) {
    if (instruction->text && printer->listing->dialect->text.name_length)
        return safe_program_name(printer, instruction->text, (long)instruction->label);
    return arena_format(printer->line.arena, "L%zu", instruction->label);
}

static void spell_routine(struct printer *printer, const struct instruction *instruction) {
    const struct dialect_calls *calls = &printer->listing->dialect->calls;
    if (calls->form == CALL_O_WORD) {
        printer->syntax->flow(printer, instruction);
    } else if (instruction->kind == INSTRUCTION_ROUTINE) {
        spell_template(printer, calls->header ? calls->header : "{name}", printer->routine,
                       routine_name(printer, instruction));
    } else if (instruction->kind != INSTRUCTION_CALL) {
        spell_meaning(printer, MEANING_RETURN);
    } else if (calls->form == CALL_NAME) {
        spell(printer, routine_name(printer, instruction));
    } else {
        spell_meaning(printer, MEANING_CALL);
        buffer_format(&printer->line, " P%04zu", instruction->label);
    }
}

/* A jump over blocks that are to be kept has the condition 1 = 1. */
static void spell_flow(struct printer *printer, struct instruction instruction) {
    const struct node *test = instruction.value.node;
    if (instruction.kind == INSTRUCTION_JUMP && test && test->kind == OPERATOR_EQUAL &&
        expr_is(test->left, 1) && expr_is(test->right, 1))
        instruction.value = expr_number(1);
    printer->syntax->flow(printer, &instruction);
}

/* Returns the comment. */
static const char *spell_instruction(struct printer *printer,
                                     const struct instruction *instruction) {
    if (instruction->kind == INSTRUCTION_BLOCK)
        spell_fields(printer, instruction);
    else if (instruction->kind == INSTRUCTION_TEXT)
        spell(printer, instruction->text);
    else if (instruction->kind == INSTRUCTION_ASSIGN)
        printer->syntax->assignment(printer, instruction->place, instruction->value);
    else if (instruction->kind == INSTRUCTION_ALARM)
        return spell_alarm(printer, instruction);
    else if (instruction->kind >= INSTRUCTION_ROUTINE)
        spell_routine(printer, instruction);
    else if (instruction->kind != INSTRUCTION_COMMENT)
        spell_flow(printer, *instruction);
    return printer->omits_comments ? NULL : in_language(printer, instruction->comment);
}

/* The control shows the message if it can. Else it stands beside the stop. */
static const char *spell_pause(struct printer *printer, const struct instruction *instruction) {
    const struct dialect_flow *flow = &printer->listing->dialect->flow;
    if (!flow->message || !*flow->message || !*print_safe_text(printer, instruction->text)) {
        spell_instruction(printer, instruction);
        return instruction->text;
    }
    spell_template(printer, flow->message, 0, print_safe_text(printer, instruction->text));
    if (!instruction->field_count)
        return NULL;
    struct instruction rest = *instruction;
    rest.label = 0;
    printer->instruction = &rest;
    print_break(printer);
    const char *comment = spell_instruction(printer, instruction);
    if (flow->message_end && *flow->message_end) {
        print_break(printer);
        spell(printer, flow->message_end);
    }
    printer->instruction = instruction;
    return comment;
}

static bool print_comment(struct printer *printer, const char *comment) {
    comment = in_language(printer, comment);
    if (comment && !printer->omits_comments && *safe_comment(printer, comment)) {
        begin_line(printer);
        end_line(printer, comment);
    }
    return !printer->failed;
}

static bool is_structure(const struct printer *printer, enum instruction_kind kind,
                         enum instruction_kind loop, enum instruction_kind branch) {
    return kind == loop || (kind == branch && printer->listing->dialect->flow.loops != LOOP_DO_END);
}

bool print_instruction(struct printer *printer, const struct instruction *instruction) {
    printer->instruction = instruction;
    if (instruction->begins_tool && printer->numbers == NUMBER_TOOLS)
        flush_label(printer);
    number_tool(printer, instruction);
    if (instruction->kind == INSTRUCTION_LABEL) {
        flush_label(printer);
        printer->waiting_label = instruction->label;
    }
    if (instruction->kind == INSTRUCTION_COMMENT || instruction->kind == INSTRUCTION_LABEL ||
        instruction->kind == INSTRUCTION_CONTOUR || instruction->kind == INSTRUCTION_END_CONTOUR)
        return print_comment(printer, instruction->comment);
    if (instruction->kind == INSTRUCTION_ROUTINE || instruction->kind == INSTRUCTION_TEXT)
        flush_label(printer);
    if (instruction->kind == INSTRUCTION_ROUTINE)
        printer->routine = (long)instruction->label;
    if (is_structure(printer, instruction->kind, INSTRUCTION_WHILE, INSTRUCTION_IF))
        LIST_APPEND(printer->line.arena, &printer->structures, ++printer->last_structure);
    begin_line(printer);
    bool is_pause = instruction->kind == INSTRUCTION_BLOCK && instruction->text;
    const char *comment = (is_pause ? spell_pause : spell_instruction)(printer, instruction);
    /* A comment would become part of a routine's header. */
    end_line(printer, instruction->kind == INSTRUCTION_ROUTINE ? NULL : comment);
    if (is_structure(printer, instruction->kind, INSTRUCTION_END_WHILE, INSTRUCTION_END_IF))
        printer->structures.count--;
    if (instruction->kind == INSTRUCTION_END_ROUTINE)
        printer->routine = 0;
    return instruction->kind == INSTRUCTION_ROUTINE ? print_comment(printer, comment)
                                                    : !printer->failed;
}

bool print_fits(struct printer *printer, const struct instruction *instruction) {
    size_t room =
        longest_line(printer) < COMFORTABLE_LENGTH ? longest_line(printer) : COMFORTABLE_LENGTH;
    int bracket_depth = printer->listing->dialect->arithmetic.bracket_depth;
    printer->instruction = instruction;
    printer->most_brackets = 0;
    if (instruction->kind == INSTRUCTION_BLOCK || instruction->kind == INSTRUCTION_ASSIGN ||
        instruction->kind == INSTRUCTION_ALARM) {
        spell_instruction(printer, instruction);
    } else {
        spell(printer, "IF GOTOF LABEL000");
        spell_bracketed(printer, instruction->value);
    }
    bool fits = printer->line.length + LABEL_ROOM <= room &&
                (!bracket_depth || printer->most_brackets <= bracket_depth);
    buffer_set_length(&printer->line, 0);
    printer->instruction = NULL;
    return fits;
}
