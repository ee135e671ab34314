/* Tables in the forms that spreadsheets save, each held to the numbers that it means. */
#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "input/sheet/read.h"
#include "input/sheet/sheet.h"
#include "tests/model/fixture.h"

typedef struct sample {
    const char *text;
    const char *expected; /* The numbers, row by row; or some words of the refusal. */
    const char *warning;  /* Some words of the last one, or NULL if there is none. */
} sample;

typedef struct reading {
    arena memory;
    warnings notes;
    long_text numbers;
    const sheet *table;
    fmss_error error;
} reading;

static const char *const FLEET[] = {"Capacity MW", "FOR", NULL};
static const char *const LOAD[] = {"load", NULL};

static fmss_status read_numbers(reading *in, const char *text, const char *const *names)
{
    sheet_request request = {.path = "t.csv", .columns = names};
    while (names[request.column_count] != NULL)
        request.column_count++;
    *in = (reading){.notes.memory = &in->memory};
    TRY(sheet_parse(&request, text, strlen(text), &in->memory, &in->notes, &in->table, &in->error));
    for (size_t row = 0; row < in->table->row_count; row++)
        for (size_t i = 0; i < request.column_count; i++) {
            size_t column = 0;
            double number = 0;
            TRY(sheet_column(in->table, names[i], NOWHERE, &column, &in->error));
            TRY(sheet_number(in->table, row, column, &number, &in->error));
            append(&in->numbers, &in->memory, "%s%s", row + i > 0 ? " " : "",
                   number_in_full(number).text);
        }
    return FMSS_OK;
}

static void check_read(const char *const *names, size_t count, const sample *samples)
{
    for (const sample *s = samples; s < samples + count; s++) {
        reading in;
        assert_ok(read_numbers(&in, s->text, names), in.error);
        assert_string_equal(in.numbers.items, s->expected);
        const size_t notes = in.notes.lines.count;
        const char *last = notes == 0 ? "none" : in.notes.lines.items[notes - 1];
        assert_contains(last, s->warning == NULL ? "none" : s->warning);
        arena_free(&in.memory);
    }
}

static void check_refused(const char *const *names, const char *text, const char *cause)
{
    reading in;
    assert_int_equal(read_numbers(&in, text, names), FMSS_BAD_INPUT);
    assert_contains(in.error.message, cause);
    arena_free(&in.memory);
}

#define assert_read(names, samples) check_read(names, COUNT_OF(samples), samples)
#define HEADER "Unit,Capacity MW,FOR\n"
#define ROWS "a,1200.5,0.04\nb,20,0.1\n"
#define NUMBERS "1200.5 0.04 20 0.1"

TEST(every_layout_gives_the_same_numbers)
{
    static const char *const texts[] = {
        HEADER ROWS,
        "\xEF\xBB\xBF"
        "Capacity MW,FOR\r\n1200.5,0.04\r\n20,0.1",
        "Unit;Capacity MW;FOR\ra;1200,5;0,04\rb;20;0,1\r",
        "Unit\tCapacity MW\tFOR\n\t1.200,5\t4 %\nb, c\t20\t10%\n",
        "sep=;\nUnit;Capacity MW;FOR\nS\xFC"
        "d;1\xA0"
        "200,5;4E-2\nb;+20;,1\n",
        "\"sep=|\"\nCapacity MW|FOR\n1'200.5|4e\u22122\n20.|.1\n",
        "Fleet, 2024; \"draft\"\n\"Old\" list\nYear,2024,1\nFOR,in parts of one\n,,\n\n" HEADER
            ROWS,
        ",,,,\n,Unit,,Capacity MW,FOR,\n\n,a,,1200.5,0.04,\n,,,,\n \n,b,,20,0.1,\n,,,,,,,\n",
        "\"Unit\",\"Capacity\nMW\",\"FOR\"\n\"a, \"\"x\"\"\n\ny\", \"1,200.5\" ,\"0,04\"\n12\" "
        "b,20,0.1",
        "\"Unit\";\"Capacity MW\";\"FOR\"\n\"a\";\"1200,5\";\"0,04\"\n\"b\";\"20\";\"0,1\"\n",
        "unit, CAPACITY\u00a0 mw\u00a0,for \na, 1200.5\u00a0, 0.04,\nb,20,0.1,\n",
        "Capacity MW,FOR,Note,Note\n1200.5,0.04,NA\n20,0.1\n",
        "for,Capacity MW,FOR\nx,1200.5,0.04\ny,20,0.1\n",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        check_read(FLEET, 1, &(sample){texts[i], NUMBERS, NULL});
}

TEST(the_cell_or_its_column_settles_a_mark)
{
    static const sample samples[] = {
        {"load\n1,5\n1,234\n\u22122\n-0\n", "1.5 1.234 -2 0", NULL},
        {"load\n1.234\n", "1.234", "the point in \"1.234\" is read as a decimal point"},
        {"load\n1.234\n987\n0.5\n", "1.234 987 0.5", NULL},
        {"load\n1,234\n2.5\n", "1234 2.5", NULL},
        {"h,load\n1,1.234\n2,5\n", "1.234 5", NULL},
        {"h,load\n1,\"1,234\"\n2,\"1,000,000\"\n", "1234 1000000", NULL},
        {"h;load\n1;1.250\n2;0,125\n", "1250 0.125", NULL},
        {"h;load\n1;1.250\n2;1250.125\n", "1.25 1250.125", NULL},
        {"h;load\n1;1 234\n2;1\u202f234\u202f567\n3;1\u2019234\n", "1234 1234567 1234", NULL},
        {"load\n4.1%\n1,5e3\n", "0.041 1500", NULL},
    };
    assert_read(LOAD, samples);
    check_read(FLEET, 1, &(sample){"Capacity MW\tFOR\n1.250\t0.5\n", "1.25 0.5", NULL});
}

TEST(an_ambiguous_or_malformed_number_is_refused)
{
    check_refused(LOAD, "h,load\n1,5\n2,\"1,234\"\n",
                  "t.csv:3: row 3, column \"load\": \"1,234\" is ambiguous");
    check_refused(LOAD, "h;load\n1;1.234\n", "write 1234 for the one, or 1.2340 for the other");
    check_refused(LOAD, "h;load\n1;1,234\n2;0,5\n3;0.5\n", "ambiguous");
    check_refused(LOAD, "h,load\n1,1.234\n2,\"0,5\"\n", "ambiguous");
    check_refused(LOAD, "load\n987\n1.050\n", "row 3, column \"load\": \"1.050\" is ambiguous");
    check_refused(LOAD, "load\n1e999\n", "too large");
    static const char *const cells[] = {"NA",  "nan",    "inf",   "0x10",      "12 MW",
                                        "1 2", "1,23,4", "1e",    "-",         ".",
                                        "%",   "1.2.3",  "0 123", "1 234'567", "--1"};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        char text[40];
        (void)snprintf(text, sizeof text, "h;load\n1;%s\n", cells[i]);
        check_refused(LOAD, text, "is not a number");
    }
}

TEST(the_header_is_no_title_and_no_row_of_data)
{
    static const sample titled[] = {
        {"Load\nHour,Load\n1,5\n", "5", NULL},
        {"Load, hourly, in MW\nHour;Load\n1;5,5\n", "5.5", NULL},
        {"Load\n2024\nHour,Load\n1,5\n", "5", NULL},
    };
    assert_read(LOAD, titled);
    const char *regions = "Regions\nDay,Period,1,2\n1,2,10,20\n1,4,1,2\n";
    check_read((const char *const[]){"1", "2", NULL}, 1, &(sample){regions, "10 20 1 2", NULL});
    check_refused((const char *const[]){"4", NULL}, regions,
                  "on line 2, are \"Day\", \"Period\", \"1\", \"2\"");
    check_refused(LOAD, "h,load\n1,5\nh,load\n2,6\n", "t.csv:3: row 3");
    check_refused(LOAD, "load\n5\nload\n6\n", "t.csv:3: row 3");
    check_refused(LOAD, "h,load,note\n1,5\nh,load,note\n2,6\n", "t.csv:3: row 3");
    check_refused(LOAD, "Title\nHour;Laod\n1;5,5\n", "\"Hour\", \"Laod\"; did you mean \"Laod\"?");
    check_refused(LOAD, "Load,LOAD\n1,2\n", "columns 1 and 2 on line 1");
}

TEST(a_row_of_totals_is_left_out_with_a_warning)
{
    static const sample fleets[] = {
        {HEADER ROWS "Total,1220.5,\n", NUMBERS, "t.csv:4: row 4, \"Total\""},
        {HEADER "GRAND TOTAL (MW):,99,0.07\n" ROWS, NUMBERS, "t.csv:2:"},
        {HEADER ROWS "\nИтого,1220.5\n", NUMBERS, "t.csv:5:"},
        {HEADER ROWS "Coal total,1220.5,0.14\n", NUMBERS, "t.csv:4:"},
        {HEADER ROWS ",1220.5,\n", NUMBERS, "row 4 has no name"},
        {HEADER ROWS ",1220.5,0.07\n", NUMBERS, "row 4 has no name"},
        {HEADER ROWS "Total (2 units),1220.5,0.07\n", NUMBERS, "t.csv:4:"},
        {HEADER ROWS "All units,1220.5,0.07\n", NUMBERS, "t.csv:4:"},
        {HEADER ROWS "Total,1220.5,\nWeighted average:,610,0.041\n", NUMBERS, "t.csv:5:"},
        {HEADER "a,1200.5,0.04\nCoal total,1200.5,0.04\nb,20,0.1\n", NUMBERS, "t.csv:3:"},
        {"Fuel," HEADER "x,a,1200.5,0.04\nx,b,20,0.1\nx,Subtotal,1220.5,0.07\ny,c,5,0.5\n",
         NUMBERS " 5 0.5", "row 4, \"Subtotal\""},
        {HEADER "Total Energies 1,5,0.5\nTotal Energies 2,5,0.5\n" ROWS, "5 0.5 5 0.5 " NUMBERS,
         NULL},
        {HEADER ROWS "Total Energies 1,5,0.5\n", NUMBERS " 5 0.5", "row 4 is read as data"},
        {HEADER ROWS "Peak,20,0.1\n", NUMBERS " 20 0.1", "row 4 is read as data"},
        {"Owner," HEADER "Total,a,1200.5,0.04\nEDF,b,20,0.1\n", NUMBERS, NULL},
    };
    assert_read(FLEET, fleets);
    static const sample loads[] = {
        {"h;load\n1;5\n2;6\nSumme;11\nAverage;5,5\n", "5 6", "t.csv:5:"},
        {"h,load\n1,5\n2,6\n,11\n", "5 6", "t.csv:4:"},
        {"h,load\n1,5\n2,6\n3,11\n", "5 6 11", NULL},
        {"h,load\n1,5\n2,6\nAnnual peak (MW),6\nAverage load:,5.5\n", "5 6", "t.csv:5:"},
        {"h,load\nJan,5\nFeb,6\nMax,6\nMean,5.5\n", "5 6", "t.csv:5:"},
        {"h,load\n1,5\n2,6\n,11\n3,1\n4,2\n,3\n", "5 6 1 2", "row 7 has no name"},
        {"h,load\n1,5\n2,6\nLoad factor,0.9\n", "5 6 0.9", "row 4 is read as data"},
        {"h,load\n1,5\n2,6\nSum,11\n,5.5\n", "5 6 5.5", "row 5 is read as data"},
        {"h,load,in\n1,5,MW\n2,6,MW\n3,11,MW\n", "5 6 11", NULL},
        {"h,load\nMax,7\nMin,5\nMean,6\n", "7 5 6", NULL},
        {"h,load\nBase,5\nPeak,6\n", "5 6", NULL},
        {"load\n1\n2\n3\n4\n10\n", "1 2 3 4 10", "row 6 is read as data"},
    };
    assert_read(LOAD, loads);
}

TEST(what_may_be_meant_otherwise_gets_a_warning)
{
    static const sample loads[] = {
        {"h,load\n1,5\n#2,6\n3,7\n", "5 6 7", "t.csv:3: row 3 starts with \"#\""},
        {"h,load\n#1,5\n#2,6\n", "5 6", NULL},
        {"h,note,load\n1,dry,5\n2,\",6\n3,\",7\n", "5 7", "row 3, column \"note\": a quote joins"},
        {"h,note,load\n1,\"dry,\nhot\",5\n", "5", NULL},
        {"h,load,note\n1,900\n2,1,200\n", "900 1", "row 3 is longer than others, and 1,200"},
        {"h,load,note\n1,900\n2,800,dry\n3,700,2019\n", "900 800 700", NULL},
        {"h,load,wind\n1,900,100\n2,1,200\n", "900 1", NULL},
        {"h;load;wind\n1;900\n2;1;200\n", "900 1", NULL},
    };
    assert_read(LOAD, loads);
    check_read(
        (const char *const[]){"2024", NULL}, 1,
        &(sample){"Year,2024\nh,2024\n1,5\n", "2024 5", "row 2 is read as data under the header"});
}

TEST(a_broken_row_is_never_skipped)
{
    check_refused(FLEET, HEADER "\"a\nb\",5,0.1\n\nc,5\n",
                  "t.csv:5: row 5, column \"FOR\": the row ends");
    check_refused(FLEET, HEADER "a,,0.1\n", "column \"Capacity MW\": the cell is empty");
    check_refused(FLEET, HEADER "a,1,200,0.1\n", "t.csv:2: the row has 4 cells");
    check_refused(FLEET, "Capacity MW,FOR,Note\n1,200,0.1,\n5,0.1,\n", "t.csv:2: the row has 4");
    check_refused(FLEET, HEADER "\"a,5,0.1\n" ROWS, "t.csv:2: a quoted cell does not end");
    check_refused(FLEET, HEADER "\"a,5,0.1\n\"b\",5,0.1\n", "t.csv:2: a quoted cell");
    check_refused(FLEET, HEADER ",,\n", "no row of data");
    check_refused(FLEET, "\n", "the file is empty");
    check_refused(FLEET, "PK\x03\x04", "save it as CSV");
}

TEST(limits_are_named)
{
    static char wider[MOST_SHEET_COLUMNS + 5] = "load";
    memset(wider + 4, ',', MOST_SHEET_COLUMNS);
    check_refused(LOAD, wider, "limit of 20000 columns");

    reading in = {0};
    const sheet_request request = {.path = "no such.csv", .named_at = {"m.yaml", 3, 9}};
    assert_int_equal(sheet_parse(&request, "", MOST_SHEET_BYTES + 1, &in.memory, &in.notes,
                                 &in.table, &in.error),
                     FMSS_BAD_INPUT);
    assert_contains(in.error.message, "limit of 256 MiB");
    assert_int_equal(sheet_read(&request, &in.memory, &in.notes, &in.table, &in.error),
                     FMSS_BAD_INPUT);
    assert_contains(in.error.message, "m.yaml:3:9: cannot read \"no such.csv\"");
    arena_free(&in.memory);
}

TEST(the_locale_changes_nothing)
{
    assert_int_equal(setenv("LOCPATH", BUILT "locales", 1), 0);
    if (setlocale(LC_ALL, "de_DE") == NULL)
        skip();
    check_read(FLEET, 1, &(sample){HEADER ROWS, NUMBERS, NULL});
    assert_non_null(setlocale(LC_ALL, "C"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_same_numbers),
        cmocka_unit_test(the_cell_or_its_column_settles_a_mark),
        cmocka_unit_test(an_ambiguous_or_malformed_number_is_refused),
        cmocka_unit_test(the_header_is_no_title_and_no_row_of_data),
        cmocka_unit_test(a_row_of_totals_is_left_out_with_a_warning),
        cmocka_unit_test(what_may_be_meant_otherwise_gets_a_warning),
        cmocka_unit_test(a_broken_row_is_never_skipped),
        cmocka_unit_test(limits_are_named),
        cmocka_unit_test(the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
