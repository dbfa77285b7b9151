/* Subprograms in files of their own: beside the main program, or in a folder there that has the
 * program's name and the extension .sub. Letter case does not matter, as on the controls. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/number.h"
#include "base/path.h"
#include "base/source.h"
#include "base/spelling.h"
#include "read/gcode/reader.h"

struct folders {
    struct nc_reader *reader;
    const char *main_path;
    bool listed;
};

static bool has_program_extension(const struct folders *folders, const char *name) {
    const char *extension = path_extension(name);
    if (!*extension || same_word(extension, path_extension(folders->main_path)))
        return true;
    const char *known = folders->reader->dialect->text.extensions;
    const char *wanted = nc_intern(folders->reader, extension + 1, extension + strlen(extension));
    const char *end = known ? known + strlen(known) : NULL;
    for (; known && known < end; known = after_blanks(after_name(known + 1, end), end))
        if (after_word(known, end, wanted) == after_name(known, end))
            return true;
    return false;
}

/* Of two files for one routine, the first in alphabetical order is taken, on any system. */
static void offer(struct nc_reader *reader, struct label label, const char *path) {
    struct symbol *symbol = nc_label_symbol(reader, SYMBOL_ROUTINE, label);
    if (!symbol->text || strcmp(path, symbol->text) < 0)
        symbol->text = path;
}

static void list_folder(const struct folders *folders, const char *folder) {
    struct nc_reader *reader = folders->reader;
    DIR *directory = opendir(*folder ? folder : ".");
    for (const struct dirent *entry; directory && (entry = readdir(directory));) {
        const char *name = entry->d_name;
        const char *end = path_extension(name);
        if (end == name || !has_program_extension(folders, name))
            continue;
        const char *path = arena_format(reader->arena, "%s%s", folder, name);
        struct stat status;
        if (strcmp(path, folders->main_path) == 0 || stat(path, &status) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        offer(reader, nc_named(nc_intern(reader, name, end)), path);
        const char *digits = name + (strchr("OoLl%", *name) != NULL);
        struct label label = {0};
        if (digits < end && after_digits(digits, end) == end) {
            number_read(digits, end, &label.number.number);
            offer(reader, label, path);
        }
    }
    if (directory)
        closedir(directory);
}

static void list_folders(struct folders *folders) {
    struct arena *arena = folders->reader->arena;
    const char *path = folders->main_path;
    const char *name = path_file_name(path);
    struct stat status;
    folders->listed = true;
    if (stat(path, &status) != 0)
        return;
    list_folder(folders, arena_copy_text(arena, path, (size_t)(name - path)));
    list_folder(folders,
                arena_format(arena, "%.*s.sub/", (int)(path_extension(name) - path), path));
}

static void read_file(struct nc_reader *reader, struct label label, const char *path,
                      struct span wanted_at) {
    const struct source *source = source_load(reader->context, path, wanted_at);
    if (!source)
        return;
    LIST_APPEND(reader->arena, &reader->files, source);
    /* An o-word file defines its routine itself, and what stands outside that is never run. */
    reader->routine = reader->outermost = reader->family->marked_routines
                                              ? NEW(reader->arena, struct routine)
                                              : nc_add_routine(reader, label, wanted_at);
    reader->has_begun = reader->has_ended = reader->skips_rest = false;
    nc_read_source(reader, source);
    nc_report_unclosed(reader);
}

/* Where programs and subprograms share one range of numbers. */
static bool names_main(const struct nc_reader *reader, struct label label) {
    long number = reader->program->number;
    return reader->family->o_numbers && number && !label.name &&
           expr_is(label.number, (double)number);
}

static void find(struct folders *folders, struct label label, struct span span) {
    struct symbol *symbol = nc_label_symbol(folders->reader, SYMBOL_ROUTINE, label);
    if (symbol->routine || symbol->uses++)
        return;
    if (!folders->listed)
        list_folders(folders);
    if (symbol->text)
        read_file(folders->reader, label, symbol->text, span);
    else if (names_main(folders->reader, label))
        diagnose_error(folders->reader->context, span,
                       "this calls the main program, a recursion that no --limit calls=N allows; "
                       "put what is called in a subprogram with a number of its own");
}

/* M98 P30100 calls program 100 three times, unless there is a program 30100. */
static void find_called(struct folders *folders, struct routine *caller, size_t index) {
    enum { PROGRAM_NUMBERS = 10000 };
    struct statement statement = caller->statements.items[index];
    struct call *call = &statement.call;
    find(folders, call->routine, statement.span);
    const struct symbol *symbol = nc_label_symbol(folders->reader, SYMBOL_ROUTINE, call->routine);
    if (symbol->routine || symbol->number < PROGRAM_NUMBERS || call->own_locals ||
        !expr_is(call->repeats, 1))
        return;
    ldiv_t parts = ldiv(symbol->number, PROGRAM_NUMBERS);
    call->repeats = expr_number((double)parts.quot);
    call->routine = nc_numbered(expr_number((double)parts.rem));
    caller->statements.items[index] = statement;
    find(folders, call->routine, statement.span);
}

/* A cycle may name the subprogram that holds its contour. */
static void find_contours(struct folders *folders, const struct block *block, struct span span) {
    struct nc_reader *reader = folders->reader;
    for (const struct word *word = block->words; word < block->words + block->count; word++) {
        bool roughs = word->form == WORD_CALL && nc_meaning(reader, word) == MEANING_ROUGH_TURNING;
        const char *name = roughs                                     ? word->arguments->text
                           : word->form == WORD_TEXT && !word->letter ? word->text
                                                                      : NULL;
        if (name)
            find(folders, nc_routine_named(reader, name), span);
    }
}

void nc_read_beside(struct nc_reader *reader, const struct source *source) {
    struct folders folders = {.reader = reader, .main_path = source->name};
    for (size_t i = 0; i < reader->routines.count && !reader->stopped; i++) {
        struct routine *routine = reader->routines.items[i];
        for (size_t index = 0; index < routine->statements.count; index++) {
            const struct statement *statement = &routine->statements.items[index];
            if (statement->kind == STATEMENT_CALL && statement->call.timing != TIMING_CANCEL)
                find_called(&folders, routine, index);
            else if (statement->kind == STATEMENT_BLOCK)
                find_contours(&folders, statement->block, statement->span);
        }
    }
}
