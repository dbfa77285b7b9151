#include "cli/options.h"

#include <math.h>
#include <string.h>

#include "base/source.h"
#include "base/spelling.h"
#include "base/tolerance.h"
#include "cli/console.h"
#include "ir/scope.h"
#include "ir/setup.h"

struct option_row;
typedef bool option_reader(struct context *context, const struct option_row *row, const char *text,
                           void *field);

struct option_row {
    const char *name, *short_name;
    const char *argument; /* NULL for a switch; of a choice, its words */
    unsigned commands;
    option_reader *read;
    size_t offset;
    const char *help;
};

enum { MOST_SWEEP_STEPS = 1000 };

static bool read_switch(struct context *context, const struct option_row *row, const char *text,
                        void *field) {
    *(bool *)field = true;
    return !text || diagnose_error(context, NOWHERE, "%s takes no value", row->name);
}

static bool read_text(struct context *context, const struct option_row *row, const char *text,
                      void *field) {
    *(const char **)field = text;
    return *text || diagnose_error(context, NOWHERE, "%s needs a value: %s %s", row->name,
                                   row->name, row->argument);
}

static bool read_length(struct context *context, const struct option_row *row, const char *text,
                        void *field) {
    return scope_read_constant(context, row->name, text, field) &&
           (*(double *)field > 0 ||
            diagnose_error(context, NOWHERE, "%s must be greater than 0", row->name));
}

static bool misshapen(struct context *context, const struct option_row *row, const char *text) {
    return diagnose_error(context, NOWHERE, "%s takes %s, not '%s'", row->name, row->argument,
                          text);
}

static bool read_program_number(struct context *context, const struct option_row *row,
                                const char *text, void *field) {
    double *number = field;
    return scope_read_constant(context, row->name, text, number) &&
           (is_program_number(*number) || misshapen(context, row, text));
}

/* The field gets the word's place in the list, counted from `first`. */
static bool read_choice_from(struct context *context, const struct option_row *row,
                             const char *text, int *field, int first) {
    *field = first;
    for (const char *word = row->argument; *word; ++*field) {
        size_t length = strcspn(word, "|");
        if (same_word(arena_copy_text(context->arena, word, length), text))
            return true;
        word += length + (word[length] == '|');
    }
    return misshapen(context, row, text);
}

static bool read_choice(struct context *context, const struct option_row *row, const char *text,
                        void *field) {
    return read_choice_from(context, row, text, field, 0);
}

/* For a choice whose 0 means that it was not given. */
static bool read_optional_choice(struct context *context, const struct option_row *row,
                                 const char *text, void *field) {
    return read_choice_from(context, row, text, field, 1);
}

/* Cuts `*text` at the separator, and returns what stood before it; NULL if there is none. */
static const char *cut_at(struct context *context, const char **text, const char *separator) {
    const char *start = *text;
    const char *found = strstr(start, separator);
    if (!found || found == start)
        return NULL;
    *text = found + strlen(separator);
    return arena_copy_text(context->arena, start, (size_t)(found - start));
}

/* If so, it is the same length in a part that counts in inches. */
static bool has_length_unit(struct context *context, const struct option_row *row, const char *text,
                            double value) {
    double in_inches = value;
    scope_read_constant_in(context, scope_create(context->arena, true), row->name, text,
                           &in_inches);
    return in_inches != value;
}

static bool read_override(struct context *context, const struct option_row *row, const char *text,
                          void *field) {
    const char *rest = text;
    struct override override = {.name = cut_at(context, &rest, "=")};
    if (!override.name)
        return misshapen(context, row, text);
    if (!scope_read_constant(context, row->name, rest, &override.value))
        return false;
    override.is_length = has_length_unit(context, row, rest, override.value);
    LIST_APPEND(context->arena, (override_list *)field, override);
    return true;
}

static bool read_sweep(struct context *context, const struct option_row *row, const char *text,
                       void *field) {
    struct sweep_range *sweep = field;
    const char *rest = text;
    sweep->name = cut_at(context, &rest, "=");
    const char *from = cut_at(context, &rest, "..");
    const char *to = cut_at(context, &rest, ":");
    if (!sweep->name || !from || !to)
        return misshapen(context, row, text);
    double last = 0;
    if (!scope_read_constant(context, row->name, from, &sweep->from) ||
        !scope_read_constant(context, row->name, to, &last) ||
        !scope_read_constant(context, row->name, rest, &sweep->step))
        return false;
    sweep->is_length =
        has_length_unit(context, row, to, last) || has_length_unit(context, row, from, sweep->from);
    sweep->step = copysign(sweep->step, last - sweep->from);
    double steps = floor((last - sweep->from) / sweep->step + ROUNDING_NOISE);
    if (!(steps < MOST_SWEEP_STEPS))
        return diagnose_error(context, NOWHERE, "%s makes more than %d steps; take a larger step",
                              row->name, MOST_SWEEP_STEPS);
    sweep->count = (size_t)steps + 1;
    sweep->progress = console_show_progress;
    return true;
}

static bool read_encoding(struct context *context, const struct option_row *row, const char *text,
                          void *field) {
    (void)field;
    return read_text(context, row, text, &context->encoding);
}

static bool read_limit(struct context *context, const struct option_row *row, const char *text,
                       void *field) {
    (void)field;
    const char *rest = text;
    const char *name = cut_at(context, &rest, "=");
    double value = 0;
    if (!name)
        return misshapen(context, row, text);
    if (!read_length(context, row, rest, &value))
        return false;
    const char *known = "";
    for (size_t limit = 0; limit < LIMIT_COUNT; limit++) {
        if (same_word(name, limit_table[limit].name)) {
            context->limits[limit] = (size_t)fmin(value, 4e15);
            return true;
        }
        known = arena_format(context->arena, "%s %s", known, limit_table[limit].name);
    }
    return diagnose_error(context, NOWHERE, "there is no limit '%s'; the limits are:%s", name,
                          known);
}

#define AT(member) offsetof(struct options, member)

enum {
    FOR_PARTS = FOR_BUILD | FOR_CHECK | FOR_PLOT,
    FOR_PROGRAMS = FOR_POST | FOR_RUN | FOR_CHECK | FOR_PLOT | FOR_LSP
};

static const struct option_row option_table[] = {
    {"--dialect", "-d", "NAME", FOR_PARTS | FOR_POST | FOR_PROBE | FOR_LSP, read_text, AT(dialect),
     N_("the control to write for, or a .dialect file")},
    {"--machine", "-m", "FILE", FOR_ALL, read_text, AT(machine_file), N_("a machine file")},
    {"--output", "-o", "FILE", FOR_ALL, read_text, AT(output),
     N_("write here, and not to standard output")},
    {"--define", "-D", "name=value", FOR_PARTS, read_override, AT(overrides),
     N_("override a param")},
    {"--sweep", NULL, "name=from..to:step", FOR_CHECK | FOR_PLOT, read_sweep, AT(sweep),
     N_("repeat the part over a param")},
    {"--flat", NULL, NULL, FOR_PARTS | FOR_POST | FOR_LSP, read_switch, AT(flat),
     N_("plain moves only: no variables, loops or calls")},
    {"--from", "-f", "NAME", FOR_PROGRAMS, read_text, AT(from),
     N_("the input's dialect, if the text does not show it")},
    {"--lathe", NULL, NULL, FOR_PROGRAMS, read_switch, AT(lathe), N_("the input is for a lathe")},
    {"--mill", NULL, NULL, FOR_PROGRAMS, read_switch, AT(mill), N_("the input is for a mill")},
    {"--integers", NULL, "units|increments", FOR_PROGRAMS, read_optional_choice, AT(integers),
     N_("what Fanuc lengths without a point mean")},
    {"--units", NULL, "mm|inch", FOR_PROGRAMS, read_optional_choice, AT(units),
     N_("the unit of a program or an APT file that states none")},
    {"--circles", NULL, "cw|ccw", FOR_PROGRAMS, read_optional_choice, AT(circles),
     N_("which way an APT CIRCLE turns about its vector")},
    {"--square", NULL, "xy=ANGLE[,xz=ANGLE,yz=ANGLE]", FOR_PARTS | FOR_POST, read_text, AT(square),
     N_("correct for axes that are out of square")},
    {"--stock", NULL, "SIZES", FOR_POST | FOR_CHECK | FOR_PLOT, read_text, AT(stock),
     N_("what is cut: x=0..100,y=0..60,z=-20..0 or d=40,z=-70..0")},
    {"--chuck", NULL, "z=FRONT[,d=DIAMETER]", FOR_POST | FOR_CHECK | FOR_PLOT, read_text, AT(chuck),
     N_("the jaws that the tool must not touch")},
    {"--tools", NULL, "FILE", FOR_POST | FOR_RUN | FOR_CHECK | FOR_PLOT, read_text, AT(tools),
     N_("a tool.tbl, a FreeCAD or Fusion library, or a CSV of tools")},
    {"--against", NULL, "FILE.part", FOR_CHECK, read_text, AT(against),
     N_("compare what the program leaves with this part")},
    {"--rewrite", NULL, NULL, FOR_POST, read_switch, AT(rewrite),
     N_("write every block afresh, even for the input's own dialect")},
    {"--fit-arcs", NULL, NULL, FOR_POST, read_switch, AT(fit_arcs),
     N_("replace runs of short lines by arcs and longer lines")},
    {"--tolerance", NULL, "LENGTH", FOR_POST, read_length, AT(tolerance),
     N_("how far all passes together may move the path (0.005)")},
    {"--feed-law", NULL, "constant|curvature|load|removal", FOR_POST, read_choice, AT(feed_law),
     N_("vary the feed along the path")},
    {"--cutter", NULL, "DIAMETER", FOR_POST, read_length, AT(cutter),
     N_("the cutter, for the load law")},
    {"--side", NULL, "left|right", FOR_POST, read_optional_choice, AT(side),
     N_("where the cutter stands, seen along the path")},
    {"--ox", NULL, "LENGTH", FOR_CALIBRATE, read_length, AT(ox),
     N_("from the hole at the origin to the one along X")},
    {"--oy", NULL, "LENGTH", FOR_CALIBRATE, read_length, AT(oy),
     N_("from the hole at the origin to the one along Y")},
    {"--xy", NULL, "LENGTH", FOR_CALIBRATE, read_length, AT(xy),
     N_("from the hole along X to the one along Y")},
    {"--report", NULL, "FILE", FOR_BUILD | FOR_POST | FOR_CHECK | FOR_CALIBRATE, read_text,
     AT(report), N_("the measurements as JSON; - is standard output")},
    {"--depfile", NULL, "FILE", FOR_BUILD | FOR_POST, read_text, AT(depfile),
     N_("a rule for make, with every file that was read")},
    {"--diagnostics", NULL, "text|json|sarif", FOR_ALL & ~FOR_LSP, read_choice, AT(diagnostics),
     N_("their form on standard error")},
    {"--strict", NULL, NULL, FOR_ALL & ~FOR_LSP, read_switch, AT(strict),
     N_("a warning fails the job")},
    {"--number", NULL, "N", FOR_BUILD, read_program_number, AT(number), N_("the program's number")},
    {"--name", NULL, "TEXT", FOR_BUILD, read_text, AT(name), N_("the part's name")},
    {"--table", NULL, "FILE.csv", FOR_BUILD, read_text, AT(table),
     N_("a program for each row; -o names them, as in out/{name}.nc")},
    {"--dump-ir", NULL, NULL, FOR_BUILD | FOR_POST, read_switch, AT(dump_ir),
     N_("print the IR before and after each pass, to standard error")},
    {"--stdio", NULL, NULL, FOR_LSP, read_switch, AT(quiet),
     N_("changes nothing; some editors pass it")},
    {"--encoding", NULL, "NAME", FOR_ALL, read_encoding, 0,
     N_("the input's encoding, such as GBK or CP1251")},
    {"--limit", NULL, "name=N", FOR_ALL, read_limit, 0, N_("raise a limit that a message names")},
    {"--quiet", "-q", NULL, FOR_ALL, read_switch, AT(quiet), N_("no summary")},
    {"--help", "-h", NULL, FOR_ALL, read_switch, AT(help), N_("show this help")},
};

/* Takes --name=value and -xvalue apart. */
static const struct option_row *find_option(struct context *context, const char *argument,
                                            const char **attached) {
    bool is_long = argument[1] == '-';
    size_t length = is_long ? strcspn(argument, "=") : 2;
    const char *name = arena_copy_text(context->arena, argument, length);
    *attached = argument[length] ? argument + length + is_long : NULL;
    struct suggestion suggestion = {.wanted = is_long ? name : argument};
    for (size_t i = 0; i < COUNT_OF(option_table); i++) {
        const struct option_row *row = &option_table[i];
        if (strcmp(name, is_long || !row->short_name ? row->name : row->short_name) == 0)
            return row;
        suggestion_offer(&suggestion, row->name);
    }
    if (suggestion.nearest)
        diagnose_error(context, NOWHERE, "unknown option %s; did you mean %s?", suggestion.wanted,
                       suggestion.nearest);
    else
        diagnose_error(context, NOWHERE, "unknown option %s; --help lists them", suggestion.wanted);
    return NULL;
}

/* A command that was copied from a document may have an en dash, an em dash or a minus sign. */
static bool starts_with_dash(const char *argument) {
    return skip_prefix(&argument, "\u2013") || skip_prefix(&argument, "\u2014") ||
           skip_prefix(&argument, "\u2212");
}

bool options_read(struct context *context, enum command_bit command, const char *command_name,
                  int count, char **arguments, struct options *options) {
    bool only_files = false;
    for (int i = 0; i < count; i++) {
        const char *argument = arguments[i];
        if (!only_files && starts_with_dash(argument))
            diagnose_error(context, NOWHERE,
                           "'%s' starts with a word processor's dash; type - or -- in its place",
                           argument);
        if (only_files || argument[0] != '-' || !argument[1]) {
            LIST_APPEND(context->arena, &options->files, argument);
            continue;
        }
        only_files = strcmp(argument, "--") == 0;
        const char *text = NULL;
        const struct option_row *row = only_files ? NULL : find_option(context, argument, &text);
        if (!row)
            continue;
        if (row->argument && !text)
            text = i + 1 < count ? arguments[++i] : "";
        if (!(row->commands & command))
            diagnose_error(context, NOWHERE, "%s is not an option of 'partc %s'", row->name,
                           command_name);
        else if (row->argument && !*text)
            read_text(context, row, text, &text);
        else
            row->read(context, row, text, (char *)options + row->offset);
    }
    if (options->depfile && (!options->output || strcmp(options->output, "-") == 0))
        diagnose_error(context, NOWHERE,
                       "--depfile needs a file to be the rule's target; give -o FILE");
    if (options->table && (!options->output || !strchr(options->output, '{')))
        diagnose_error(context, NOWHERE,
                       "--table writes a program for each row; name them by a column, as in -o "
                       "\"out/{name}.nc\"");
    if (options->diagnostics && options->dump_ir)
        diagnose_error(context, NOWHERE,
                       "--dump-ir would spoil the document of --diagnostics; give only one");
    options->quiet |= options->diagnostics != 0;
    if (options->lathe && options->mill)
        diagnose_error(context, NOWHERE, "give --lathe or --mill, not both");
    if ((options->cutter > 0 || options->side) && options->feed_law != FEED_LAW_LOAD)
        diagnose_warning(context, NOWHERE,
                         "--cutter and --side change nothing without --feed-law load");
    return context->error_count == 0;
}

static bool read_setup(struct context *context, enum setup_kind kind, const char *text,
                       struct machine *machine) {
    struct setup_item item;
    if (!text)
        return true;
    if (!setup_item_read(context, kind, text, &item))
        return false;
    LIST_APPEND(context->arena, &machine->setup, item);
    return true;
}

bool options_load_machine(struct context *context, struct options *options) {
    struct machine *machine = &options->machine;
    if (options->machine_file) {
        const struct source *source = source_load(context, options->machine_file, NOWHERE);
        if (!source || !machine_read(context, source, machine))
            return false;
    }
    if ((options->square && !machine_read_square(context, options->square, &machine->square)) ||
        !read_setup(context, SETUP_STOCK, options->stock, machine) ||
        !read_setup(context, SETUP_CHUCK, options->chuck, machine)) {
        context->system_fault = true; /* wrong usage, which has the same exit status */
        return false;
    }
    if (options->lathe || options->mill)
        machine->kind = options->lathe ? MACHINE_LATHE : MACHINE_MILL;
    options->dialect_is_machines = !options->dialect;
    if (!options->dialect)
        options->dialect = machine->dialect;
    return true;
}

bool options_suit_program(struct context *context, const struct options *options,
                          const char *path) {
    return (!options->sweep.name && (!options->overrides.count || options->against)) ||
           diagnose_system_fault(context, NOWHERE,
                                 "-D and --sweep are for .part files, and %s is none", path);
}

struct input_options options_for_input(const struct options *options) {
    return (struct input_options){.from = options->from,
                                  .kind = options->machine.kind,
                                  .integers = (enum integers)options->integers,
                                  .apt = {.units = options->machine.inch && !options->units
                                                       ? APT_UNITS_INCH
                                                       : (enum apt_units)options->units,
                                          .circles = (enum apt_circles)options->circles},
                                  .progress = console_show_progress,
                                  .tools = &options->machine.tools,
                                  .tools_file = options->tools};
}

void options_print_help(FILE *file, enum command_bit command) {
    enum { HELP_COLUMN = 28 };
    for (size_t i = 0; i < COUNT_OF(option_table); i++) {
        const struct option_row *row = &option_table[i];
        if (!(row->commands & command))
            continue;
        int width =
            fprintf(file, "  %s%s%s %s", row->short_name ? row->short_name : "  ",
                    row->short_name ? ", " : "  ", row->name, row->argument ? row->argument : "");
        if (width >= HELP_COLUMN) {
            fputc('\n', file);
            width = 0;
        }
        fprintf(file, "%*s%s\n", HELP_COLUMN - width, "", _(row->help));
    }
}
