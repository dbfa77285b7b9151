/* Points files, in the forms in which people save them. */
#include <string.h>

#include "base/source.h"
#include "syntax/points.h"
#include "unit.h"

static const struct point_layout plane = {"xy", 2, 2, 0};

static bool read_table(struct context *context, const char *text, struct point_layout layout,
                       struct point_table *table) {
    context->diagnostics.count = 0;
    return points_read(context, source_decode(context, "test", text, strlen(text)), layout, table);
}

static void all_forms_give_the_same_points(void **state) {
    static const char *const forms[] = {
        "1.5,-2\n3,4.25\n1270,0",
        "1.5, -2,\n\n3, 4.25,\n,,\n1270, 0,\n",
        "1,5;-2\n3;4,25\n1.270,0;0\n",
        "1,5\t-2\n3\t4,25\n1270\t0\n",
        "  1,5   -2\n  3   4,25\n 1270 0\n",
        "1.5 -2\n3\t4.25\n1270 \t 0\n",
        "\"1,5\",\"-2\"\n\"3\",\"4,25\"\n1270,0\n",
        "x,y\n1.5,-2\n3,4.25\n\"1,270.00\",0\n",
        "x;y\n1,5;-2\n3;4,25\n1 270,00;0\n",
        "sep=;\nCam 12, rev 3;;\n;;\nNo.;X (mm);Y (mm)\n1;1,5;-2\n2;3;4,25\n3;1270;0",
        "Report 7,2026\nx,y\n1.5,-2\n3,4.25\n1270,0",
        "Cam 1\n3\n1.5 -2\n3 4.25\n1270 0\nEnd of data\n",
        "12 points\n1.5 -2\n3 4.25\n1270 0\n",
        "Point X (mm) Y [mm]\nP1 1.5 -2\nP2 3 4.25\nP3 1270 0\n",
        "1,1.5,-2\n2,3,4.25\n3,1270,0\n",
        "x,y\n0,1.5,-2\n1,3,4.25\n2,1270,0\n",
        "#,y,x,note\n10,-2,1.5,\n20,4.25,3,\"a, b\"\n30,0,1270,\n",
        "x,y,\n1.5,-2,first\n3,4.25,second\n1270,0,third\n",
        "# y x\n-2 1.5\n# 9 9\n4.25 3\n0 1.27E+3\n",
        "序号，X坐标（毫米），Y坐标\n１，１．５，−２\n2，3，4.25\n3，1270，0\n",
        "x,y\ncm,µm\n0.15,-2000\n0.3,4250\n127,0\n",
        "Pos X/cm|y_mm\n0.15|-2\n3 mm|+4.25\n50 inch|0\n"};
    static const double expected[][2] = {{1.5, -2}, {3, 4.25}, {1270, 0}};
    struct context *context = *state;
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct point_table table;
        if (!read_table(context, forms[i], plane, &table) || table.points.count != 3)
            fail_msg("%s: %s", forms[i],
                     context->diagnostics.count ? context->diagnostics.items[0].message : "");
        for (size_t k = 0; k < 6; k++)
            assert_near(table.points.items[k / 2].value[k % 2], expected[k / 2][k % 2], 1e-9);
    }
}

static void a_header_picks_among_the_letters(void **state) {
    struct point_table table;
    assert_true(read_table(*state, "Diameter,Z\n20,0\n22,-5\n",
                           (struct point_layout){"zrd", 2, 2, 0}, &table));
    assert_int_equal(table.given, 5);
    assert_near(table.points.items[1].value[2], 22, 0);
    assert_int_equal(table.points.items[1].span.line, 3);
}

static void doubt_is_an_error(void **state) {
    static const char *const cases[][2] = {
        {"x,y\n", "no points"},
        {"1,5,2,5\n3,5,4,5\n", "decimal commas"},
        {"x,y\n1,5,2,5\n3,5,4,5\n", "decimal commas"},
        {"x,y\n1,2\n3,5,4\n5,6\n", "decimal commas"},
        {"1,5;2\n1.234;4\n", "both decimal points and decimal commas"},
        {"\"1,200\",5\n900,6\n", "decimals or thousands"},
        {"1O.5,2\n3,4\n5,6\n", "'1O.5' is not a number"},
        {"O.5,2\n3,4\n5,6\n", "'O.5' is not a number"},
        {"x,y\n#N/A,2\n3,4\n5,6\n", "error value"},
        {"x,y\nabc,def\n3,4\n5,6\n", "is not a number"},
        {"x,y\n1,2\n#DIV/0!,4\n5,6\n", "error value"},
        {"1,\n3,4\n5,6\n", "empty"},
        {"1,2\n3,4\n5\n", "empty"},
        {"1,2\n3,4\nTotal,6\n", "is not a number"},
        {"x,z\n1,2\n3,4\n", "names 1 of the columns"},
        {"X nominal,X actual,y\n1,2,3\n", "second column"},
        {"x (furlong),y\n1,2\n", "unknown unit"},
        {"5,1,2\n7,3,4\n", "hold 3 numbers"}};
    struct context *context = *state;
    struct point_table table;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (read_table(context, cases[i][0], plane, &table) ||
            !strstr(LIST_LAST(&context->diagnostics).message, cases[i][1]))
            fail_msg("%s: %s", cases[i][0],
                     context->diagnostics.count ? LIST_LAST(&context->diagnostics).message : "");
    assert_false(read_table(context, "1,5,5\n2,6,7\n3,8,9\n", (struct point_layout){"xyz", 2, 3, 0},
                            &table));
    context->limits[LIMIT_POINTS] = 1;
    assert_false(read_table(context, "1,2\n3,4\n", plane, &table));
}

int main(void) {
    const struct CMUnitTest tests[] = {UNIT_TEST(all_forms_give_the_same_points),
                                       UNIT_TEST(a_header_picks_among_the_letters),
                                       UNIT_TEST(doubt_is_an_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
