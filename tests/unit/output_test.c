/* Output files: replaced whole or not at all. Each test runs in a folder of its own. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output.h"
#include "unit.h"

static void assert_holds(const char *path, const char *expected) {
    char text[64] = {0};
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fread(text, 1, sizeof text - 1, file), strlen(expected));
    fclose(file);
    assert_string_equal(text, expected);
}

static struct output *written(struct context *context, const char *path, const char *text) {
    struct output *output = output_open(context, path, (struct output_form){0});
    assert_true(output_write(output, text, strlen(text)));
    return output;
}

static void the_old_file_stays_until_the_commit(void **state) {
    assert_true(output_commit(written(*state, "file", "old")));
    struct output *output = written(*state, "file", "new");
    const char *temporary = output_temporary_path(output);
    assert_int_equal(access(temporary, F_OK), 0);
    output_abandon(output);
    assert_int_not_equal(access(temporary, F_OK), 0);
    assert_holds("file", "old");
    unlink("file");
}

static void links_and_permissions_are_kept(void **state) {
    struct stat status;
    assert_int_equal(symlink("file", "link"), 0);
    assert_true(output_commit(written(*state, "link", "old")));
    chmod("file", 0640);
    assert_true(output_commit(written(*state, "link", "new")));
    assert_holds("file", "new");
    assert_true(stat("file", &status) == 0 && (status.st_mode & 0777) == 0640);
    assert_true(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
    unlink("link");
    unlink("file");
}

static void text_takes_the_wanted_form(void **state) {
    struct output *output = output_open(*state, "file", (struct output_form){"CP1251", "\r\n"});
    const char *text = "(Вал 轴)\nM30\n";
    assert_true(output_write(output, text, strlen(text)) && output_commit(output));
    assert_holds("file", "(\xC2\xE0\xEB ?)\r\nM30\r\n");
    unlink("file");
}

/* A limit on file size stands in for a full disk. Returns the limit to go back to. */
static struct rlimit fill_the_disk(void) {
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max});
    return usual;
}

static void a_failed_write_leaves_the_old_file(void **state) {
    struct context *context = *state;
    assert_true(output_commit(written(context, "file", "old")));
    struct output *output = written(context, "file", "longer than the limit");
    struct rlimit usual = fill_the_disk();
    bool committed = output_commit(output);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_true(!committed && context->system_fault);
    assert_holds("file", "old");
    unlink("file");
    assert_null(output_open(context, "no/such/folder", (struct output_form){0}));
    assert_true(output_commit(written(context, "/dev/null", "gone")));
}

static void a_silent_failure_stops_the_commit(void **state) {
    enum { MORE_THAN_IS_HELD = 1 << 20 };
    struct context *context = *state;
    assert_true(output_commit(written(context, "file", "old")));
    struct output *output = output_open(context, "file", (struct output_form){0});
    const char *text = NEW_ARRAY(context->arena, char, MORE_THAN_IS_HELD);
    struct rlimit usual = fill_the_disk();
    bool is_written = output_write_silently(output, text, MORE_THAN_IS_HELD);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_true(!is_written && !output_commit(output) && context->system_fault);
    assert_holds("file", "old");
    unlink("file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(the_old_file_stays_until_the_commit), UNIT_TEST(links_and_permissions_are_kept),
        UNIT_TEST(text_takes_the_wanted_form), UNIT_TEST(a_failed_write_leaves_the_old_file),
        UNIT_TEST(a_silent_failure_stops_the_commit)};
    char folder[] = "output-test-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    /* Litter would keep the folder from going. */
    return chdir("..") != 0 || rmdir(folder) != 0 || failures;
}
