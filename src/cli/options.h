/* The command line, read through one table that also writes --help. */
#ifndef PARTC_CLI_OPTIONS_H
#define PARTC_CLI_OPTIONS_H

#include <stdio.h>

#include "job/input.h"
#include "job/sweep.h"

enum command_bit {
    FOR_BUILD = 1,
    FOR_POST = 2,
    FOR_RUN = 4,
    FOR_CHECK = 8,
    FOR_PLOT = 16,
    FOR_CALIBRATE = 32,
    FOR_DIALECTS = 64,
    FOR_PROBE = 128,
    FOR_LSP = 256,
    FOR_ALL = 511
};

/* The word of --feed-law that follows those of the laws. */
enum { FEED_BY_REMOVAL = FEED_LAW_LOAD + 1 };

/* A text that was not given is NULL, and a number is 0. */
struct options {
    LIST(const char *) files;
    const char *dialect; /* -d, or else the machine's */
    bool dialect_is_machines;
    const char *from, *machine_file, *output, *report, *square, *stock, *chuck, *against;
    bool help, flat, rewrite, fit_arcs, quiet, dump_ir, lathe, mill;
    const char *tools, *depfile, *table, *name;
    bool strict;
    double number;
    int diagnostics; /* enum diagnostics_form */
    int integers;    /* enum integers */
    int units;       /* enum apt_units */
    int circles;     /* enum apt_circles */
    int feed_law;    /* enum feed_law_kind, or FEED_BY_REMOVAL */
    int side;        /* enum side */
    double tolerance, cutter, ox, oy, xy;
    override_list overrides;
    struct sweep_range sweep;
    struct machine machine; /* -m, with --square, --lathe and --mill applied */
};

/* Reads the arguments that follow the command's name. False after a diagnostic of wrong usage. */
bool options_read(struct context *context, enum command_bit command, const char *command_name,
                  int count, char **arguments, struct options *options);
/* Loads the machine file, and settles what depends on it. */
bool options_load_machine(struct context *context, struct options *options);
/* False, after a diagnostic of wrong usage, if an option is given that only a part can take. */
bool options_suit_program(struct context *context, const struct options *options, const char *path);
struct input_options options_for_input(const struct options *options);
void options_print_help(FILE *file, enum command_bit command);

#endif
