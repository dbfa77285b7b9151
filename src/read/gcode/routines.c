/* Where programs and subprograms begin: O1234, %1234, %MPF12, %_N_NAME_SPF and PROC. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "read/gcode/reader.h"

static long number_of(struct label label) {
    return label.name ? 0 : (long)fmin(fabs(label.number.number), INT32_MAX);
}

/* All computed labels share one symbol. */
struct symbol *nc_label_symbol(struct nc_reader *reader, enum symbol_kind kind,
                               struct label label) {
    return symbol_get(&reader->symbols, kind, label.name ? label.name : "",
                      !label.name && label.number.node ? -1 : number_of(label));
}

/* Without .SPF, _SPF, .MPF or _MPF. */
static const char *without_suffix(const char *text, const char *end) {
    const size_t length = strlen("_SPF");
    if ((size_t)(end - text) <= length || !strchr("._", *(end - length)))
        return end;
    const char *suffix = end - length + 1;
    return after_word(suffix, end, "SPF") || after_word(suffix, end, "MPF") ? end - length : end;
}

struct label nc_routine_named(struct nc_reader *reader, const char *text) {
    const char *end = text + strlen(text);
    double number;
    if (reader->family->numbered_calls && number_read(text + (*text != '\0'), end, &number) == end)
        return nc_numbered(expr_number(number));
    const char *slash = strrchr(text, '/');
    text = slash ? slash + 1 : text;
    const char *bare = after_word(text, end, "_N_");
    text = bare ? bare : text;
    return nc_named(nc_intern(reader, text, without_suffix(text, end)));
}

static void register_routine(struct nc_reader *reader, struct routine *routine, struct label label,
                             struct span span) {
    struct symbol *symbol = nc_label_symbol(reader, SYMBOL_ROUTINE, label);
    if (!label.name && label.number.node)
        diagnose_error(reader->context, span,
                       "a program's number cannot be computed; write it out");
    else if (symbol->routine && symbol->routine != routine)
        diagnose_error(reader->context, span,
                       "a subprogram of this name starts on line %lu too; rename one of them",
                       (unsigned long)symbol->routine->span.line);
    symbol->routine = routine;
}

struct routine *nc_add_routine(struct nc_reader *reader, struct label label, struct span span) {
    struct routine *routine = NEW(reader->arena, struct routine);
    *routine =
        (struct routine){.label = label, .span = span, .serial = (long)reader->routines.count};
    routine->serial_of_labels = routine->serial;
    if (routine->serial)
        register_routine(reader, routine, label, span);
    LIST_APPEND(reader->arena, &reader->routines, routine);
    reader->has_ended = false;
    return routine;
}

/* The first header of a file names what the file holds, and each later one starts a subprogram. */
void nc_begin_program(struct nc_reader *reader, struct label label, bool is_subprogram,
                      struct span span) {
    struct routine *routine = reader->routine;
    bool is_main = !routine->serial;
    bool names_this = is_main ? !reader->has_begun && !is_subprogram
                              : routine->span.source != span.source ||
                                    (!reader->has_begun && labels_match(routine->label, label));
    if (names_this && is_main) {
        reader->program->name = label.name ? label.name : reader->program->name;
        reader->program->number = number_of(label);
    } else if (names_this && !reader->has_begun) {
        routine->span = span;
    } else {
        nc_report_unclosed(reader);
        reader->routine = nc_add_routine(reader, label, span);
        reader->has_begun = false;
    }
}

void nc_begin_procedure(struct nc_reader *reader, const char *name, struct span span) {
    if (reader->has_begun)
        nc_begin_program(reader, nc_named(name), true, span);
}

void nc_add_attribute(struct nc_reader *reader, const char *name) {
    reader->routine->restores_modes |= strcmp(name, "SAVE") == 0;
}

const char *nc_read_header(struct nc_reader *reader, const char *text) {
    const char *end = reader->line.end;
    struct span span = nc_span_of(reader, text - 1, end);
    text = after_blanks(text, end);
    const char *main_number = after_word(text, end, "MPF");
    const char *sub_number = after_word(text, end, "SPF");
    const char *digits = after_blanks(main_number  ? main_number
                                      : sub_number ? sub_number
                                                   : text,
                                      end);
    const char *name_end = after_name(text, end);
    if (is_digit(character_at(digits, end)) &&
        after_digits(digits, end) == after_name(digits, end)) {
        double number = 0;
        const char *rest = number_read(digits, after_digits(digits, end), &number);
        nc_begin_program(reader, nc_numbered(expr_number(number)), sub_number != NULL, span);
        return rest;
    }
    if (name_end == text) {
        /* The mark at each end of a tape. LinuxCNC reads nothing after the second. */
        reader->has_ended |= reader->has_begun;
        reader->skips_rest = reader->has_begun && reader->family->ends_at_percent;
        return text;
    }
    if (reader->family->o_numbers && in_upper_case(*text) == 'O' && name_end - text > 1 &&
        after_digits(text + 1, end) == name_end)
        return text;
    const char *name = nc_intern(reader, text, name_end);
    size_t length = strlen(name);
    bool is_subprogram = length > 4 && strcmp(name + length - 4, "_SPF") == 0;
    nc_begin_program(reader, nc_routine_named(reader, name), is_subprogram, span);
    return name_end;
}
