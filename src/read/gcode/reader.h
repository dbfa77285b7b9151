/* The G-code reader's functions, file by file. Private to read/gcode and grammar/.
 *
 * lines.c takes each line. A plain one takes a short cut (plain.c, batch.c). Any other goes to the
 * grammar, whose scanner calls tokens.c and keywords.c, and whose actions call the builders below.
 * A builder reports its own faults and goes on; a line with a fault sends nothing. Unless the
 * program streams, its routines are kept, and link.c joins them at the end. */
#ifndef PARTC_READ_GCODE_READER_H
#define PARTC_READ_GCODE_READER_H

#include "base/characters.h"
#include "read/gcode/state.h"

static inline struct label nc_named(const char *name) {
    return (struct label){.name = name};
}

static inline struct label nc_numbered(expr number) {
    return (struct label){.number = number};
}

static inline struct nc_operator nc_operator_of(enum operator_kind kind) {
    return (struct nc_operator){kind, NUANCE_NONE};
}

/* Only a bare number can count least increments. */
static inline struct term nc_computed(struct term term) {
    term.lacks_point = false;
    return term;
}

static inline struct span nc_join_spans(struct span first, struct span last) {
    first.length = (uint16_t)(last.offset + last.length - first.offset);
    return first;
}

/* nc.l */
bool nc_parse_line(struct nc_reader *reader);
void nc_free_scanner(struct nc_reader *reader);

/* read.c: reads a whole program, for a reader without a sink. */
bool nc_read_into(struct nc_reader *reader, const struct source *source);

/* batch.c: reads common blocks from the start of a line. Returns where it stopped. */
const char *nc_read_batches(struct nc_reader *reader, const char *text);

/* excerpt.c: at the start of a line of an outline, passes over the excerpts that begin there. */
const char *nc_pass_excerpts(struct nc_reader *reader, const char *text);

/* lines.c */
void nc_read_source(struct nc_reader *reader, const struct source *source);
/* Adds to the statements of the line, which are delivered once all of it has proved sound. */
void nc_emit(struct nc_reader *reader, struct statement statement, struct span span);
/* Text that moves nothing, for this control alone. */
struct statement nc_passed_on(struct nc_reader *reader, const char *text, size_t length);
void nc_add_comment(struct nc_reader *reader, const char *text, const char *end);
/* Whether the text of a comment that `mark` opens is surely no more than that. */
bool nc_is_idle_comment(const char *text, const char *end, char mark);
/* Whether it is an end or a return that cannot be skipped. */
bool nc_always_ends(const struct nc_reader *reader, const struct statement *statement);
/* Passes a finished statement to the sink, or keeps it in the routine. */
void nc_deliver(struct nc_reader *reader, const struct statement *statement);

/* plain.c: reads a line of nothing but letters with numbers. False if it is another kind. */
bool nc_read_plain(struct nc_reader *reader, const char *text);

/* macros.c */
bool nc_define_macro(struct nc_reader *reader, const char *text);
const char *nc_expand_macros(struct nc_reader *reader, const char *text);

/* tokens.c. The nc_scan_ functions return a token, and may shorten it. */
size_t nc_supply(struct nc_reader *reader, char *buffer, size_t room);
struct span nc_advance(struct nc_reader *reader, size_t length);
struct span nc_span_of(const struct nc_reader *reader, const char *text, const char *end);
struct span nc_token_span(const struct nc_reader *reader);
size_t nc_token_length(const struct nc_reader *reader);
void nc_shorten_token(struct nc_reader *reader, size_t length);
/* In upper case and without blanks, until the scratch buffer is next used. */
const char *nc_fold_name(struct nc_reader *reader, const char *text, const char *end);
/* The same, but it lasts, and equal names are one pointer. */
const char *nc_intern(struct nc_reader *reader, const char *text, const char *end);
const char *nc_token_name(struct nc_reader *reader);
const char *nc_angled_name(struct nc_reader *reader);
struct term nc_number(struct nc_reader *reader);
struct term nc_spaced_number(struct nc_reader *reader);
struct term nc_register(struct nc_reader *reader, struct span span);
struct term nc_string(struct nc_reader *reader, struct span span);
struct label nc_target(struct nc_reader *reader);
/* Returns how many bytes the comment has after its '('. */
size_t nc_take_comment(struct nc_reader *reader, struct span span);
void nc_add_trailing_comment(struct nc_reader *reader, struct span span);
bool nc_joins_arguments(struct nc_reader *reader);
int nc_scan_bracket(struct nc_reader *reader);
int nc_scan_letter(struct nc_reader *reader, union token_value *value);
int nc_scan_address(struct nc_reader *reader, union token_value *value);

/* keywords.c */
int nc_scan_operator(struct nc_reader *reader, union token_value *value);
int nc_scan_joined_words(struct nc_reader *reader, union token_value *value);
int nc_scan_name(struct nc_reader *reader, union token_value *value);
/* The keyword or function that `name` may be a slip for; NULL if there is none. */
const char *nc_nearest_keyword(const struct nc_reader *reader, const char *name);

/* faults.c */
void nc_explain_syntax_error(struct nc_reader *reader, struct span span);

/* expressions.c. A list of arguments is the top of the line's terms, from `first` on. */
size_t nc_push(struct nc_reader *reader, struct term term);
/* Takes that list off the stack. It stays valid until the next push. */
struct term_row nc_pop(struct nc_reader *reader, size_t first);
/* How many least increments make a millimetre, or an inch where the program is in inches. */
double nc_increments_per_unit(const struct nc_reader *reader);
expr nc_make(struct nc_reader *reader, enum operator_kind kind, expr left, expr right);
/* The term as a number: a string or a whole array is a fault. */
expr nc_value(struct nc_reader *reader, struct term term, struct span span);
expr nc_equals(struct nc_reader *reader, struct term left, struct term right);
expr nc_opposite(struct nc_reader *reader, expr condition);
expr nc_whole(struct nc_reader *reader, expr value);
struct term nc_negate(struct nc_reader *reader, struct term term, struct span span);
struct term nc_apply(struct nc_reader *reader, struct nc_operator operation, struct term left,
                     struct term right, struct span span);
struct term nc_call(struct nc_reader *reader, struct nc_operator function, size_t first,
                    struct span span);
struct term nc_unknown_function(struct nc_reader *reader, const char *name, size_t first,
                                struct span span);

/* variables.c */
struct variable *nc_numbered_variable(struct nc_reader *reader, long number, struct span span);
struct variable *nc_system_variable(struct nc_reader *reader, const char *name, struct span span);
struct term nc_variable(struct nc_reader *reader, struct term number, struct span span);
struct term nc_named_variable(struct nc_reader *reader, const char *name, struct span span);
/* What an o-word subroutine leaves for its caller. The linker drops those that nothing reads. */
expr nc_result(struct nc_reader *reader, enum result result);
void nc_assign(struct nc_reader *reader, struct term place, struct term value, struct span span);
void nc_emit_assignment(struct nc_reader *reader, expr place, expr value, struct span span);
void nc_emit_delayed_assignments(struct nc_reader *reader);

/* declarations.c */
struct symbol *nc_declared(const struct nc_reader *reader, const char *name);
void nc_set_type(struct nc_reader *reader, const char *name, size_t first, struct span span);
struct term nc_declare(struct nc_reader *reader, const char *name, size_t first, bool by_reference,
                       struct span span);
void nc_add_parameter(struct nc_reader *reader, const char *name, size_t first, bool by_reference,
                      struct span span);
void nc_clear(struct nc_reader *reader, struct term place, struct span span);
void nc_fill(struct nc_reader *reader, struct term place, bool repeats, size_t first,
             struct span span);
struct term nc_name(struct nc_reader *reader, const char *name, struct span span);
struct term nc_element(struct nc_reader *reader, const char *name, size_t first, struct span span);
struct term nc_axis_name(struct nc_reader *reader, char letter);

/* blocks.c */
void nc_add_word(struct nc_reader *reader, char letter, const char *name, struct term term,
                 struct span span);
void nc_set_name(struct nc_reader *reader, const char *name, struct term term, struct span span);
void nc_add_name(struct nc_reader *reader, const char *name, size_t first, struct span span);
/* What a G code, M code or keyword means; MEANING_NONE for any other word. */
enum meaning nc_meaning(const struct nc_reader *reader, const struct word *word);
/* Keeps track of the codes that change how later text is read. */
void nc_note_meaning(struct nc_reader *reader, enum meaning meaning);
struct span nc_span_of_words(const struct nc_reader *reader);
void nc_remove_word(struct nc_reader *reader, size_t index);
/* Removes the line's word with that letter. False if it has none. */
bool nc_take_word(struct nc_reader *reader, char letter, struct word *word);
/* Emits what the line has gathered: its block, delayed assignments, and a call or a return. */
void nc_flush(struct nc_reader *reader);

/* calls.c */
void nc_call_by_name(struct nc_reader *reader, const char *name, size_t first, struct span span);
/* Whether a code of that meaning calls or returns here, and so is not for the decoder. */
bool nc_transfers(const struct nc_reader *reader, enum meaning meaning);
/* Takes a call or a return out of the line's words. Its kind is COMMENT if there is none. */
struct statement nc_take_transfer(struct nc_reader *reader);
void nc_repeat(struct nc_reader *reader, enum section_kind kind, struct label first,
               struct label last, struct span span);

/* flow.c */
void nc_jump(struct nc_reader *reader, expr condition, enum jump_search search, struct label target,
             struct span span);
/* Makes up a label if `label` is NULL, and returns it. */
struct label nc_own_label(struct nc_reader *reader, const char **label);
struct opening *nc_open_structure(struct nc_reader *reader, enum opening_kind kind,
                                  struct span span);
/* The innermost structure, which must be of that kind. NULL after a diagnostic. */
struct opening *nc_innermost(struct nc_reader *reader, enum opening_kind kind, struct span span);
void nc_close_structure(struct nc_reader *reader, enum opening_kind kind, struct span span);
void nc_report_unclosed(struct nc_reader *reader);
void nc_open_if(struct nc_reader *reader, expr condition, struct span span);
void nc_else(struct nc_reader *reader, struct span span);
void nc_open_loop(struct nc_reader *reader, enum opening_kind kind, expr condition,
                  struct span span);
void nc_open_do(struct nc_reader *reader, expr condition, expr number, struct span span);
void nc_close_do(struct nc_reader *reader, expr number, struct span span);
void nc_open_for(struct nc_reader *reader, struct term counter, struct term from, struct term to,
                 struct span span);
void nc_open_repeat(struct nc_reader *reader, struct span span);
/* Closes a loop that goes round again while the condition holds. */
void nc_close_repeat(struct nc_reader *reader, expr condition, struct span span);

/* o_words.c */
enum o_keyword {
    O_SUB,
    O_END_SUB,
    O_CALL,
    O_RETURN,
    O_IF,
    O_ELSE_IF,
    O_ELSE,
    O_END_IF,
    O_DO,
    O_WHILE,
    O_END_WHILE,
    O_REPEAT,
    O_END_REPEAT,
    O_BREAK,
    O_CONTINUE
};
void nc_o_word(struct nc_reader *reader, struct label mark, enum o_keyword keyword, size_t first,
               struct span span);

/* at_codes.c */
void nc_at_code(struct nc_reader *reader, double number, size_t first, struct span span);

/* routines.c */
struct symbol *nc_label_symbol(struct nc_reader *reader, enum symbol_kind kind, struct label label);
/* The label for a name in a call, which may have a path and an extension. */
struct label nc_routine_named(struct nc_reader *reader, const char *text);
struct routine *nc_add_routine(struct nc_reader *reader, struct label label, struct span span);
void nc_begin_program(struct nc_reader *reader, struct label label, bool is_subprogram,
                      struct span span);
void nc_begin_procedure(struct nc_reader *reader, const char *name, struct span span);
void nc_add_attribute(struct nc_reader *reader, const char *name);
/* Reads what follows a '%', and returns the rest of the line. */
const char *nc_read_header(struct nc_reader *reader, const char *text);

/* beside.c: reads the files of the routines that are called, but not defined. */
void nc_read_beside(struct nc_reader *reader, const struct source *source);

/* sections.c: gives each section a routine. The labels' uses have been counted. */
void nc_copy_sections(struct nc_reader *reader);

/* link.c: joins the routines into the program's statements. */
void nc_link(struct nc_reader *reader);
/* Whether a jump or a cycle may refer to the label. */
bool nc_is_target(struct nc_reader *reader, struct label label);

#endif
