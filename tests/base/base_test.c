#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/suggest.h"
#include "tests/support/check.h"

TEST(an_arena_gives_zeroed_and_aligned_room_also_after_a_reset)
{
    arena memory = {0};
    for (size_t size = 1; size < 300000; size = 3 * size + 1) {
        for (size_t round = 0; round < 3; round++) {
            unsigned char *bytes = arena_allocate(&memory, size, 1);
            assert_non_null(bytes);
            assert_int_equal((uintptr_t)bytes % _Alignof(double), 0);
            assert_true(bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
            memset(bytes, 0xFF, size);
        }
        arena_reset(&memory);
    }
    assert_null(arena_allocate(&memory, SIZE_MAX / 2, 4));
    assert_string_equal(arena_print(&memory, "%s/%d", "pump", 2), "pump/2");
    arena_free(&memory);
}

TEST(a_list_keeps_its_items_as_it_grows)
{
    arena memory = {0};
    LIST(size_t) squares = {0};
    for (size_t i = 0; i < 5000; i++) {
        assert_true(LIST_RESERVE(squares, 1, &memory));
        squares.items[squares.count++] = i * i;
    }
    for (size_t i = 0; i < squares.count; i++)
        assert_int_equal(squares.items[i], i * i);
    assert_false(LIST_RESERVE(squares, SIZE_MAX - 1, &memory));
    arena_free(&memory);
}

TEST(an_index_gives_every_item_of_a_hash_once)
{
    enum {
        HASHES = 300,
        ITEMS_A_HASH = 4
    };
    arena memory = {0};
    hash_index index = {0};
    for (size_t item = 0; item < (size_t)HASHES * ITEMS_A_HASH; item++)
        assert_true(hash_add(&index, hash_mix(1, item % HASHES), item, &memory));
    for (size_t key = 0; key <= HASHES; key++) {
        hash_probe probe = hash_find(hash_mix(1, key));
        size_t found = 0;
        for (size_t item = 0; hash_next(&index, &probe, &item);)
            found += item % HASHES == key ? (size_t)1 << item / HASHES : 0;
        assert_int_equal(found, key < HASHES ? (1 << ITEMS_A_HASH) - 1 : 0);
    }
    arena_free(&memory);
}

TEST(sorting_keeps_equal_keys_in_order)
{
    uint64_t seed = 1;
    arena memory = {0};
    fmss_error error;
    for (size_t count = 0; count < 200; count++) {
        double keys[200];
        keyed items[200];
        keyed *sorted = items;
        for (size_t i = 0; i < count; i++) {
            keys[i] = (double)(count % 2 == 0 ? random_below(&seed, 20) : i % 37);
            items[i] = (keyed){keys[i], i};
        }
        assert_ok(sort_keyed(count, &sorted, &memory, &error), error);
        for (size_t i = 0; i < count; i++) {
            assert_near(sorted[i].key, keys[sorted[i].position], 0);
            assert_true(i == 0 || sorted[i - 1].key < sorted[i].key ||
                        (sorted[i - 1].key == sorted[i].key &&
                         sorted[i - 1].position < sorted[i].position));
        }
    }
    arena_free(&memory);
}

TEST(numbers_read_back_as_they_were)
{
    uint64_t seed = 2;
    double read = 0;
    for (size_t trial = 0; trial < 2000; trial++) {
        const double number = exp(random_between(&seed, -700, 700));
        const numeral written = number_in_full(number);
        assert_int_equal(number_read(written.text, &read), strlen(written.text));
        assert_near(read, number, 0);
        assert_near(strtod(written.text, NULL), number, 0);
    }
    assert_string_equal(number_in_full(0.1).text, "0.1");
    assert_string_equal(number_text(-2.0 / 3).text, "-0.666667");
    assert_int_equal(number_read(".06e+", &read), 3);
    assert_near(read, 0.06, 0);
    assert_int_equal(number_read(".e1", &read), 0);
    assert_true(number_read("1e999", &read) == 5 && isinf(read));
}

TEST(short_numbers_are_read_as_strtod_reads_them)
{
    uint64_t seed = 5;
    for (size_t i = 0; i < 20000; i++) {
        char text[64];
        double read = 0;
        (void)snprintf(text, sizeof text, "%.*fe%d", (int)random_below(&seed, 14),
                       random_between(&seed, 0, 10000), (int)random_below(&seed, 60) - 30);
        assert_int_equal(number_read(text, &read), strlen(text));
        assert_near(read, strtod(text, NULL), 0);
    }
}

static suggestion among_states(const char *typed)
{
    static const char *const known[] = {"up", "derated", "down", "drowned"};
    suggestion best = {.typed = typed};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        suggestion_offer(&best, known[i]);
    return best;
}

TEST(the_nearest_name_is_suggested_if_it_is_near)
{
    assert_string_equal(among_states("dwon").hint, "; did you mean \"down\"?");
    assert_contains(among_states("drownd").hint, "drowned");
    assert_contains(among_states("DERATED").hint, "derated");
    assert_string_equal(among_states("failed").hint, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_arena_gives_zeroed_and_aligned_room_also_after_a_reset),
        cmocka_unit_test(a_list_keeps_its_items_as_it_grows),
        cmocka_unit_test(an_index_gives_every_item_of_a_hash_once),
        cmocka_unit_test(sorting_keeps_equal_keys_in_order),
        cmocka_unit_test(numbers_read_back_as_they_were),
        cmocka_unit_test(short_numbers_are_read_as_strtod_reads_them),
        cmocka_unit_test(the_nearest_name_is_suggested_if_it_is_near),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
