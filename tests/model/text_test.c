/* A model gives the same result in every form that people save or paste it in. */
#include <string.h>

#include "input/text.h"
#include "model/model.h"
#include "tests/model/fixture.h"

typedef struct sample {
    const char *bytes;
    size_t size;
    const char *expected; /* The text, or some words of the refusal. */
} sample;

#define SAMPLE(bytes, expected) ((sample){bytes, sizeof(bytes) - 1, expected})

TEST(every_encoding_becomes_utf_8)
{
    const sample samples[] = {
        SAMPLE("", ""),
        SAMPLE("\xEF\xBB\xBFé\r\nb\rc\n\nd\x1A", "é\nb\nc\n\nd"),
        SAMPLE("caf\xE9 \x80\x96\xA0\x9F", "café €–\u00a0Ÿ"),
        SAMPLE("\xC0\xAF \xED\xA0\x80 \xC3", "À¯ í\u00a0€ Ã"),
        SAMPLE("\xFF\xFE\xE9\0\r\0\n\0\x35\x75\x3D\xD8\x00\xDE", "é\n电\U0001F600"),
        SAMPLE("\xFE\xFF\0\xE9\0\r\0\n\x75\x35\xD8\x3D\xDE\x00", "é\n电\U0001F600"),
        SAMPLE("x\0,\0\x16\x04\n\0", "x,Ж\n"),
        SAMPLE("\0x\0,\x04\x16\0\n", "x,Ж\n"),
    };
    arena memory = {0};
    fmss_error error;
    for (const sample *s = samples; s < samples + COUNT_OF(samples); s++) {
        decoded out;
        assert_ok(text_decode(s->bytes, s->size, "f", "mend", &memory, &out, &error), error);
        assert_string_equal(out.text, s->expected);
        assert_int_equal(out.size, strlen(s->expected));
    }
    arena_free(&memory);
}

TEST(what_is_no_text_is_refused)
{
    const sample samples[] = {
        SAMPLE("PK\x03\x04\x14\0", "f: the file is a workbook (.xlsx or .ods)"),
        SAMPLE("\xD0\xCF\x11\xE0\xA1\xB1", "a workbook (.xls)"),
        SAMPLE("one line\nand another\0", "f:2: the file is not plain text"),
        SAMPLE("\xEF\xBB\xBFx\ny\n\xE9", "f:3: the file is not plain text (it starts as UTF-8"),
        SAMPLE("\xFF\xFEx\0y", "starts as UTF-16"),
        SAMPLE("\xFF\xFE\x3D\xD8x\0", "starts as UTF-16"),
    };
    arena memory = {0};
    fmss_error error;
    for (const sample *s = samples; s < samples + COUNT_OF(samples); s++) {
        decoded out;
        assert_int_equal(text_decode(s->bytes, s->size, "f", "mend", &memory, &out, &error),
                         FMSS_BAD_INPUT);
        assert_contains(error.message, s->expected);
        assert_contains(error.message, "; mend");
    }
    arena_free(&memory);
}

TEST(names_compare_without_case_or_stray_spaces)
{
    assert_true(text_same(" PMax\u00a0 MW\t", "pmax mw"));
    assert_true(text_same("KAPAZITÄT ŁÓDŹ МОЩНОСТЬ ΦΩΣ", "Kapazität łódź мощность φως"));
    assert_true(text_same("Ｃoal （MW）.", "coal (mw)"));
    assert_false(text_same("1.5", "15"));
    assert_false(text_same("PMax MW", "PMaxMW"));
    assert_false(text_same("load", "load 2"));
    assert_false(text_same("×", "÷"));
}

#define RATES(rates) WITH_COMPONENT("{states: {down: 0, up: 1}, rates: {" rates ", down -> up: 1}}")

TEST(a_model_is_read_as_it_was_typed_or_pasted)
{
    static const char *const models[] = {
        RATES("up->down: 4e-2"),
        RATES("up → down: 4E-2"),
        RATES("up\u00a0->\u00a0down:\u00a0.04"),
        RATES("up -> down: 4e\u22122"),
        RATES("up \u2013> down: \u202d0.04\u202c"),
        RATES("down\u2003<\u2212\u2212\u2002up: 0.04"),
        RATES("up -> down: 0.04") "name: x\n\t\n\t# A note.\n \t",
        RATES("up -> down: 0.08 \u2212 2 \u00d7 2.0E\u201302"),
        RATES("up -> down: [\u202f0.03,\u00a00.04, 0.05]"),
        "\xEF\xBB\xBF" RATES("up -> down: 0.04"),
        RATES("up -> down:\xA0.04") "name: caf\xE9",
        "format: 1\rsystem: a\rdemand: 1\rcomponents:\r\u00a0\u00a0a:\r    states: {down: 0, up: "
        "1}\r"
        "    rates: {<<: &all {up -> down: 9, down -> up: 1}, up -> down: 0.04}",
        "{\r\n\t\"format\":1,\"system\":\"a\",\"demand\":1,\r\n\t\"components\":{\"a\":{\r\n"
        "\t\t\"states\":{\"down\":0,\"up\":1},\r\n"
        "\t\t\"rates\":{\"up \\u2192 down\":[0.03,0.04,5e-2],\"down->up\":1}}}}",
    };
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        fixture made;
        fixture_parse(&made, models[i]);
        assert_near(rate_at_peak(made.bound, 0, "up", "down"), 0.04, 1e-17);
        fixture_free(&made);
    }
}

TEST(json_may_escape_a_character_in_two_halves)
{
    fixture made;
    fixture_parse(&made, WITH_SYSTEM("1") "name: \"\\ud842\\uDFB7\\u7530 \\ud83d\\ude00\"");
    assert_string_equal(made.model->name, "\U00020BB7\u7530 \U0001F600");
    fixture_free(&made);
}

TEST(a_slip_of_typing_gets_its_mend)
{
    static const refusal refusals[] = {
        {FORMAT "demand:5\nsystem: 1\n", 2, 1, "a colon, and a space after that"},
        {"format:1\ndemand: 5\n", 2, 7, "the space after the colon in the line above"},
        {FORMAT "units:\n  time:h\n", 3, 3, "put a space after each colon"},
        {WITH_COMPONENT("{capacity:5}"), 2, 18, "put a space after its colon"},
        {WITH_COMPONENT("{capacity: 1,500}"), 2, 28, "thousands with no separator"},
        {WITH_SYSTEM("1,500"), 2, 10, "thousands with no separator"},
        {WITH_SYSTEM("(1, 2, 3)"), 2, 11, "in square brackets"},
        {WITH_SYSTEM("5 \u00b1 1"), 2, 11, "[low, peak, high]"},
        {WITH_SYSTEM("80\u201390"), 2, 9, "write [80, 90] for an interval"},
        {WITH_SYSTEM("\"[1,2 ,3,4]\""), 2, 11, "1,2 looks like"},
    };
    assert_refusals(refusals);
}

TEST(a_state_may_be_named_like_a_truth_value_or_a_number)
{
    fixture made;
    fixture_parse(&made, WITH_COMPONENT("{states: {off: 0, no: 1, 1: 2, on: 3}, rates: "
                                        "{on -> 1: 1, 1->no: 2, no -> off: 3, off -> on: 4}}"));
    assert_near(rate_at_peak(made.bound, 0, "1", "no"), 2, 0);
    assert_near(rate_at_peak(made.bound, 0, "off", "on"), 4, 0);
    fixture_free(&made);
}

TEST(places_count_the_characters_of_the_file)
{
    static const refusal refusals[] = {
        {"format: 1\r\ncomponents:\r\n\ta: 1\r\n", 3, 1, "tab for indentation"},
        {"format: 1\rcomponents:\r  \ta: 1\r", 3, 3, "tab for indentation"},
        {"\xEF\xBB\xBF" WITH_SYSTEM("1\u00a0+\u202fpmup"), 2, 13, "pmup"},
        {WITH_SYSTEM("[1;2]"), 2, 11, "write commas between numbers"},
    };
    assert_refusals(refusals);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_becomes_utf_8),
        cmocka_unit_test(what_is_no_text_is_refused),
        cmocka_unit_test(names_compare_without_case_or_stray_spaces),
        cmocka_unit_test(a_model_is_read_as_it_was_typed_or_pasted),
        cmocka_unit_test(json_may_escape_a_character_in_two_halves),
        cmocka_unit_test(a_slip_of_typing_gets_its_mend),
        cmocka_unit_test(a_state_may_be_named_like_a_truth_value_or_a_number),
        cmocka_unit_test(places_count_the_characters_of_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
