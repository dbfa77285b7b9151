/* partc lsp: the language server, on standard input and output. */
#include "cli/commands.h"
#include "lsp/server.h"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

void command_lsp(struct context *context, const struct options *options) {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
#ifdef HAVE_CJSON
    struct lsp_options lsp = {options->dialect, options->machine_file, options->flat,
                              options_for_input(options)};
    lsp.input.progress = NULL;
    /* The machine file may be edited meanwhile, so what came from it is not kept. */
    if (options->dialect_is_machines)
        lsp.dialect = NULL;
    if (!options->lathe && !options->mill)
        lsp.input.kind = MACHINE_UNKNOWN;
    lsp_serve(context, &lsp, stdin, stdout);
#else
    (void)options;
    diagnose_system_fault(context, NOWHERE,
                          "this partc was built without the language server; install cJSON and "
                          "build it again");
#endif
}
