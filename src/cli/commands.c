#include "cli/commands.h"

const struct command command_table[] = {
    {"build", FOR_BUILD, ONE_FILE, "FILE.part -d NAME",
     N_("compile a part to a program or a cam table"), command_build},
    {"post", FOR_POST, ONE_FILE, "FILE", N_("translate and improve a program or an APT CL file"),
     command_post},
    {"run", FOR_RUN, ONE_FILE, "FILE", N_("execute a program and print its moves as CSV"),
     command_run},
    {"check", FOR_CHECK, MANY_FILES, "FILE...",
     N_("diagnostics and a summary for parts and programs"), command_check},
    {"plot", FOR_PLOT, ONE_FILE, "FILE -o OUT.svg",
     N_("draw a part or a program; OUT.html gives a whole report"), command_plot},
    {"calibrate", FOR_CALIBRATE, NO_FILE, "--ox L --oy L --xy L",
     N_("squareness from three bored holes"), command_calibrate},
    {"dialects", FOR_DIALECTS, NO_FILE, "", N_("list the dialects"), command_dialects},
    {"probe", FOR_PROBE, NO_FILE, "-d NAME",
     N_("a program that tests what a dialect assumes about a control"), command_probe},
    {"lsp", FOR_LSP, NO_FILE, "", N_("the language server, for an editor to start"), command_lsp},
    {0},
};
