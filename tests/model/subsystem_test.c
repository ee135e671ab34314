/* Models within models, from files and from a program. */
#include "tests/model/fixture.h"

#define FOLDER BUILT "tests/"

/* Writes a model whose two components are both the subsystem `inner`, or a plain one for NULL. */
static void write_model(const char *path, const char *inner)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fprintf(file,
                        FORMAT "components:\n  a: &a {capacity: 1, %s: %s}\n  b: *a\n"
                               "system: a + b\ndemand: 1\n",
                        inner == NULL ? "unavailability" : "subsystem",
                        inner == NULL ? "0" : inner) > 0);
    assert_int_equal(fclose(file), 0);
}

static void assert_load_refused(const char *path, const char *cause)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_int_equal(fmss_model_load(path, &model, &error), FMSS_BAD_INPUT);
    assert_null(model);
    assert_contains(error.message, cause);
}

TEST(the_nested_grid_binds)
{
    fixture made;
    fixture_load(&made, EXAMPLES "nested-grid.yaml");
    assert_int_equal(made.bound->subsystems.count, 1);
    const subsystem link = made.bound->subsystems.items[0];
    assert_int_equal(link.index, INDEX_TRIANGULAR);
    assert_int_equal(link.component, 0);
    assert_string_equal(link.system->name, "Community smart grid");
    assert_string_equal(made.bound->unknowns.items[link.unknown].name, "grid.unavailability");
    assert_unknown(made.bound, "grid.unavailability", 0, 1);
    fixture_free(&made);
}

TEST(a_program_gives_a_copy)
{
    fixture inner;
    fixture made;
    fixture_load(&inner, EXAMPLES "nested-grid.yaml");
    fixture_parse(&made, FORMAT "system: 1\ndemand: 1\n");
    assert_ok(fmss_model_add_subsystem(made.model, "town", fmss_number(1), inner.model, "extension",
                                       &made.error),
              made.error);
    fixture_free(&inner);

    assert_ok(fixture_bind(&made), made.error);
    assert_int_equal(made.bound->subsystems.items[0].index, INDEX_EXTENSION);
    const compiled_system *grid =
        made.bound->subsystems.items[0].system->subsystems.items[0].system;
    assert_contains(grid->where.file, "smart-grid.yaml");
    assert_near(rate_at_peak(grid, 2, "full", "derated"), 0.03, 0);
    fixture_free(&made);
}

TEST(a_file_that_cannot_be_read_is_blamed_on_its_use)
{
    write_model(FOLDER "orphan.yaml", "no such file.yaml");
    assert_load_refused(FOLDER "orphan.yaml",
                        "orphan.yaml:3:34: cannot read \"" FOLDER "no such file.yaml\"");
    assert_load_refused(EXAMPLES, "cannot read");
}

TEST(a_cycle_is_found_by_real_paths)
{
    write_model(FOLDER "egg.yaml", "hen.yaml");
    write_model(FOLDER "hen.yaml", "./egg.yaml");
    assert_load_refused(FOLDER "egg.yaml",
                        "hen.yaml:3:34: a cycle of subsystems: " FOLDER "egg.yaml -> " FOLDER
                        "hen.yaml -> " FOLDER "./egg.yaml");
}

TEST(doubling_subsystems_meet_their_limits)
{
    arena memory = {0};
    for (int level = 0; level < 20; level++)
        write_model(arena_print(&memory, FOLDER "level%d.yaml", level),
                    level == 0 ? NULL : arena_print(&memory, "level%d.yaml", level - 1));
    assert_load_refused(FOLDER "level16.yaml", "limit of 1000 subsystems");
    assert_load_refused(FOLDER "level17.yaml", "limit of 16 levels");
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nested_grid_binds),
        cmocka_unit_test(a_program_gives_a_copy),
        cmocka_unit_test(a_file_that_cannot_be_read_is_blamed_on_its_use),
        cmocka_unit_test(a_cycle_is_found_by_real_paths),
        cmocka_unit_test(doubling_subsystems_meet_their_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
