/* Text decoding, for whole and for streamed files. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/encoding.h"
#include "base/source.h"
#include "unit.h"

#define DECODED(context, literal) decoded(context, literal, sizeof(literal) - 1)

static const char *decoded(struct context *context, const char *bytes, size_t count) {
    const struct source *source = source_decode(context, "test", bytes, count);
    return source ? source->text : LIST_LAST(&context->diagnostics).message;
}

static struct buffer encoded(struct context *context, const char *text, const char *encoding) {
    struct converter converter;
    struct buffer bytes = {.arena = context->arena};
    assert_true(converter_open(&converter, encoding, true));
    converter_run(&converter, text, strlen(text), false, &bytes);
    converter_close(&converter);
    return bytes;
}

static void encodings_are_recognised(void **state) {
    static const char *const cases[][2] = {{"UTF-16", "椭圆"},
                                           {"UTF-16LE", "椭圆"},
                                           {"UTF-16BE", "Größe"},
                                           {"UTF-32", "𝜃"},
                                           {"GBK", "椭圆"},
                                           {"GBK", "长半轴"},
                                           {"GBK", "粗车外圆"},
                                           {"GBK", "精车"},
                                           {"GBK", "孔"},
                                           {"GBK", "锥"},
                                           {"GBK", "1号刀"},
                                           {"GBK", "钻孔循环"},
                                           {"GBK", "切断"},
                                           {"GBK", "端面"},
                                           {"GBK", "螺纹"},
                                           {"GBK", "凸轮"},
                                           {"GBK", "倒角"},
                                           {"GBK", "Φ32 棒料"},
                                           {"GBK", "法兰盘"},
                                           {"GBK", "测试"},
                                           {"CP1251", "Вал"},
                                           {"CP1251", "Втулка"},
                                           {"CP1251", "ТОРЦОВКА"},
                                           {"CP1251", "резец"},
                                           {"CP1251", "Черновая обработка"},
                                           {"CP1251", "СВЕРЛО"},
                                           {"CP1251", "Деталь"},
                                           {"CP1251", "ФРЕЗА 10 ММ"},
                                           {"CP1252", "Größe"},
                                           {"CP1252", "Ø12"},
                                           {"CP1252", "30°"},
                                           {"CP1252", "Fräser"},
                                           {"CP1252", "pièce à"},
                                           {"CP1252", "5 µm ±1"},
                                           {"CP1252", "Ébauche"},
                                           {"CP1252", "operação"},
                                           {"UTF-8", "θ"},
                                           {"UTF-8", "ä"},
                                           {"UTF-8", "Вал"},
                                           {"UTF-8", "°"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text =
            arena_format(((struct context *)*state)->arena, "G0 X1 (%s)\n", cases[i][1]);
        struct buffer bytes = encoded(*state, text, cases[i][0]);
        assert_string_equal(decoded(*state, bytes.text, bytes.length), text);
    }
}

static void a_stated_encoding_is_obeyed(void **state) {
    struct context *context = *state;
    context->encoding = "1251";
    assert_string_equal(DECODED(context, "Fr\xE4ser"), "Frдser");
    assert_string_equal(DECODED(context, "\xEF\xBB\xBFä"), "ä");
    context->encoding = "utf8";
    assert_non_null(strstr(DECODED(context, "G0\nFr\xE4ser"), "not valid utf8"));
    assert_int_equal(LIST_LAST(&context->diagnostics).line, 2);
    context->encoding = "none-such";
    assert_non_null(strstr(DECODED(context, "G0"), "unknown encoding"));
}

static void line_ends_and_debris_go(void **state) {
    assert_string_equal(DECODED(*state, "a\r\n\r\nb\r\r\nc\n\r\rd"), "a\n\nb\nc\nd");
    assert_string_equal(DECODED(*state, "a\r\rb\r"), "a\n\nb\n");
    assert_string_equal(DECODED(*state, "\0\0\0\x12%\r\n\0\0X1\r\n%\x14\0\0\x1A"), "%\nX1\n%");
    assert_string_equal(DECODED(*state, "\xFF\xFEX\0\x1A"), "X");
    assert_string_equal(DECODED(*state, ""), "");
}

static void signs_fold_outside_text(void **state) {
    assert_string_equal(DECODED(*state, "Ｇ１　Ｘ−１．５\u00A0Y–2（一）"), "G1 X-1.5 Y-2(一)");
    assert_string_equal(DECODED(*state, "a＝“泵体（左）”，b = \"“x”，\" ＃ 半轴，长"),
                        "a=\"泵体（左）\",b = \"“x”，\" # 半轴，长");
    assert_string_equal(DECODED(*state, "＃１＝＃［２］"), "#1=#[2]");
    assert_string_equal(DECODED(*state, "(1） X99) X１ (1/4\")"), "(1） X99) X1 (1/4\")");
}

static void binary_and_damaged_files_are_refused(void **state) {
    assert_non_null(strstr(DECODED(*state, "PK\3\4abc"), "XLSX"));
    assert_non_null(strstr(DECODED(*state, "G0\nX\x05"), "binary"));
    char holed[600] = "G1 X1";
    holed[sizeof holed - 1] = '0';
    assert_non_null(strstr(decoded(*state, holed, sizeof holed), "damaged"));
}

static void line_length_is_limited(void **state) {
    struct context *context = *state;
    context->limits[LIMIT_LINE_LENGTH] = 4;
    assert_string_equal(DECODED(context, "1234\r\n\n1234"), "1234\n\n1234");
    assert_non_null(strstr(DECODED(context, "1234\n\n12345\n1"), "--limit line"));
    assert_int_equal(LIST_LAST(&context->diagnostics).line, 3);
}

static void assert_streams_as(struct context *context, struct buffer bytes, const char *expected) {
    char path[] = "source-test-XXXXXX";
    int file = mkstemp(path);
    assert_int_equal(write(file, bytes.text, bytes.length), bytes.length);
    close(file);
    struct source_stream *stream = source_open(context, path);
    unlink(path);
    size_t length = 0, lines = 0;
    for (const struct source *piece; (piece = source_next(stream)); length += piece->length) {
        assert_int_equal(piece->lines_before, lines);
        assert_memory_equal(piece->text, expected + length, piece->length);
        assert_memory_equal(piece->text + piece->length - 1, "\n\0\0", 3);
        for (size_t i = 0; i < piece->length; i++)
            lines += piece->text[i] == '\n';
    }
    assert_int_equal(length, strlen(expected));
    assert_string_equal(source_whole(stream)->text, expected);
    source_close(stream);
}

/* Lines of changing length put each byte of a line end or a character at some piece's edge. */
static void pieces_join_up(void **state) {
    static const char *const forms[][2] = {
        {"UTF-8", "\r\r\n"}, {"GBK", "\r\n"}, {"UTF-16", "\r"}, {"UTF-8", "\n\r\r"}};
    struct context *context = *state;
    for (size_t form = 0; form < COUNT_OF(forms); form++) {
        struct buffer text = {.arena = context->arena}, clean = text;
        for (int line = 0; line < 120000; line++) {
            const char *tail = line > 30000 ? "粗车" : "";
            buffer_format(&text, "X%d%s%s", line % 1013, tail, forms[form][1]);
            buffer_format(&clean, "X%d%s\n", line % 1013, tail);
        }
        assert_streams_as(context, encoded(context, buffer_text(&text), forms[form][0]),
                          buffer_text(&clean));
    }
}

static void paths_are_taken_beside_their_file(void **state) {
    struct arena *arena = ((struct context *)*state)->arena;
    assert_string_equal(source_path_beside(arena, "a/b.part", "lib\\c.part"), "a/lib/c.part");
    assert_string_equal(source_path_beside(arena, "a/b.part", "/c"), "/c");
    assert_string_equal(source_path_beside(arena, "b.part", "-"), "./-");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        UNIT_TEST(encodings_are_recognised),
        UNIT_TEST(a_stated_encoding_is_obeyed),
        UNIT_TEST(line_ends_and_debris_go),
        UNIT_TEST(signs_fold_outside_text),
        UNIT_TEST(binary_and_damaged_files_are_refused),
        UNIT_TEST(line_length_is_limited),
        UNIT_TEST(pieces_join_up),
        UNIT_TEST(paths_are_taken_beside_their_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
