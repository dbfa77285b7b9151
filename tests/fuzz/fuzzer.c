/* The libFuzzer targets, one for each kind of file; --target=NAME picks one. Each takes its input
 * as far as a command would: through the compiler or the post-processor, the self-check and the
 * picture. scripts/fuzz builds and runs them, each in a folder of its own. */
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "control/dialect.h"
#include "control/dialect/files.h"
#include "job/post.h"
#include "machine/library/library.h"
#include "machine/tool_text.h"
#include "plot/plot.h"
#include "syntax/points.h"

/* Low limits keep each run short. tests/fuzz/test_fuzz.py replays with the same. */
enum { LOW_LIMIT = 5000 };

struct fuzzing {
    struct context *context;
    const char *path;
    size_t choice; /* settles the options */
};

static size_t choose(struct fuzzing *fuzzing, size_t count) {
    size_t chosen = fuzzing->choice % count;
    fuzzing->choice /= count;
    return chosen;
}

static const struct dialect *choose_dialect(struct fuzzing *fuzzing) {
    static const char *const names[] = {"linuxcnc",    "hnc",   "hnc21", "siemens810",
                                        "siemens810m", "fanuc", "skl3",  "apt"};
    return dialect_load(fuzzing->context, names[choose(fuzzing, COUNT_OF(names))]);
}

static struct plot choose_plot(struct fuzzing *fuzzing) {
    return (struct plot){fuzzing->context, fuzzing->path, choose(fuzzing, 2),
                         .text.arena = fuzzing->context->arena};
}

static void build_and_draw(struct fuzzing *fuzzing, const char *path, const struct dialect *dialect,
                           const struct machine *machine) {
    const struct source *source = source_load(fuzzing->context, path, NOWHERE);
    struct build_options options = {dialect, machine, .flat = choose(fuzzing, 2)};
    const struct build *build =
        source && dialect ? build_part(fuzzing->context, source, &options) : NULL;
    struct plot plot = choose_plot(fuzzing);
    if (build)
        plot_build(&plot, build);
}

static const char *choose_part(struct fuzzing *fuzzing) {
    return choose(fuzzing, 2) ? "hole-plate.part" : "ellipse-nose.part";
}

static void fuzz_part(struct fuzzing *fuzzing) {
    build_and_draw(fuzzing, fuzzing->path, choose_dialect(fuzzing), &(struct machine){0});
}

static void fuzz_machine(struct fuzzing *fuzzing) {
    const struct source *source = source_load(fuzzing->context, fuzzing->path, NOWHERE);
    struct machine machine = {0};
    if (source && machine_read(fuzzing->context, source, &machine))
        build_and_draw(fuzzing, choose(fuzzing, 3) ? choose_part(fuzzing) : "feed-bush.part",
                       choose_dialect(fuzzing), &machine);
}

static void fuzz_dialect(struct fuzzing *fuzzing) {
    const struct source *source = source_load(fuzzing->context, fuzzing->path, NOWHERE);
    const struct dialect *dialect = source ? dialect_read(fuzzing->context, source) : NULL;
    if (dialect)
        build_and_draw(fuzzing,
                       dialect->family == FAMILY_TABLE ? "feed-bush.part" : choose_part(fuzzing),
                       dialect, &(struct machine){0});
}

static void fuzz_points(struct fuzzing *fuzzing) {
    static const struct point_layout layouts[] = {
        {"zrd", 2, 2, 0}, {"xyz", 3, 3, 0}, {"xyzabc", 2, 6, 0}};
    struct point_table table = {0};
    points_load(fuzzing->context, fuzzing->path, NOWHERE,
                layouts[choose(fuzzing, COUNT_OF(layouts))], &table);
}

/* The format is told from the text, and a line of it may be a comment about a tool too. */
static void fuzz_tools(struct fuzzing *fuzzing) {
    struct machine machine = {0};
    struct library_units units = {choose(fuzzing, 2), false};
    const struct source *source = source_load(fuzzing->context, fuzzing->path, NOWHERE);
    if (source)
        tool_read_comment(fuzzing->context->arena, source->text, units.inch,
                          &(struct tool_data){0});
    if (library_load(fuzzing->context, fuzzing->path, NOWHERE, units, &machine.tools))
        build_and_draw(fuzzing, "hole-plate.part", choose_dialect(fuzzing), &machine);
}

static void fuzz_program(struct fuzzing *fuzzing, const char *from) {
    struct context *context = fuzzing->context;
    struct input *input = input_open(context, fuzzing->path, &(struct input_options){.from = from});
    if (!input)
        return;
    struct machine machine = {0};
    struct post_options options = {.dialect = choose_dialect(fuzzing), .machine = &machine};
    struct plot plot = choose_plot(fuzzing);
    if (choose(fuzzing, 2))
        options.dialect = input->dialect; /* whose text is patched */
    options.flat = choose(fuzzing, 2);
    options.fit_arcs = choose(fuzzing, 2);
    machine.square.xy = choose(fuzzing, 2) ? 0.01 : 0;
    struct output *output = plot_input(&plot, input, &machine)
                                ? output_open(context, "output", (struct output_form){0})
                                : NULL;
    if (output)
        post_input(input, &options, output, &(struct post){0});
    output_abandon(output);
    input_close(input);
}

static void fuzz_nc(struct fuzzing *fuzzing) {
    fuzz_program(fuzzing, NULL);
}

static void fuzz_apt(struct fuzzing *fuzzing) {
    fuzz_program(fuzzing, "apt");
}

static void fuzz_table(struct fuzzing *fuzzing) {
    fuzz_program(fuzzing, "skl3");
}

static const struct target_row {
    const char *option, *path;
    void (*run)(struct fuzzing *fuzzing);
} target_table[] = {
    {"--target=part", "input.part", fuzz_part},
    {"--target=machine", "input.machine", fuzz_machine},
    {"--target=dialect", "input.dialect", fuzz_dialect},
    {"--target=points", "input.csv", fuzz_points},
    {"--target=tools", "input.library", fuzz_tools},
    {"--target=nc", "input.nc", fuzz_nc},
    {"--target=apt", "input.apt", fuzz_apt},
    {"--target=table", "input.txt", fuzz_table},
};

static const struct target_row *target;

/* The linker sends each opening of a file here, so that no input reads one outside the folder. */
bool __real_bytes_open(struct bytes *bytes, const char *path);
bool __wrap_bytes_open(struct bytes *bytes, const char *path) {
    bool is_outside = path[0] == '/' || strstr(path, "..") || strcmp(path, "-") == 0;
    return __real_bytes_open(bytes, is_outside ? "missing" : path);
}

/* Loading the built-in dialects would take half of each run, so they are kept. */
const struct dialect *__real_dialect_load(struct context *context, const char *name);
const struct dialect *__wrap_dialect_load(struct context *context, const char *name) {
    static struct context lasting;
    static LIST(const struct dialect *) loaded;
    if (!lasting.arena) {
        lasting = context_create(arena_create(abort));
        for (const struct embedded_file *file = dialect_files; file->name; file++)
            LIST_APPEND(lasting.arena, &loaded, __real_dialect_load(&lasting, file->name));
    }
    for (size_t i = 0; i < loaded.count; i++)
        if (strcmp(loaded.items[i]->name, name) == 0)
            return loaded.items[i];
    return __real_dialect_load(context, name);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's signature */
int LLVMFuzzerInitialize(int *count, char ***arguments) {
    for (int i = 1; i < *count; i++)
        for (size_t k = 0; k < COUNT_OF(target_table); k++)
            if (strcmp((*arguments)[i], target_table[k].option) == 0)
                target = &target_table[k];
    if (target)
        return 0;
    fputs("Give one of the targets in tests/fuzz/fuzzer.c, such as --target=part.\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *file = fopen(target->path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    struct context context = context_create(arena_create(abort));
    static const enum limit lowered[] = {LIMIT_PROGRAM, LIMIT_STATEMENTS, LIMIT_MOVES};
    for (size_t i = 0; i < COUNT_OF(lowered); i++)
        context.limits[lowered[i]] = LOW_LIMIT;
    target->run(&(struct fuzzing){&context, target->path, size});
    arena_destroy(context.arena);
    return 0;
}
