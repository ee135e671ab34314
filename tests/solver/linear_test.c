#include "solver/linear.h"
#include "tests/support/check.h"

TEST(one_factoring_solves_from_either_side)
{
    double matrix[] = {0, 2, 1, 3, 1, 0, 1, 0, 4};
    int32_t pivots[3];
    const linear_system system = {3, matrix, pivots};
    double column[] = {7, 5, 13};
    double row[] = {9, 4, 13};
    assert_true(linear_factor(system));
    linear_solve_column(system, column);
    linear_solve_row(system, row);
    for (int i = 0; i < 3; i++) {
        assert_near(column[i], i + 1, 1e-14);
        assert_near(row[i], i + 1, 1e-14);
    }
}

TEST(a_singular_or_empty_matrix_has_no_factors)
{
    double matrix[] = {1, 2, 2, 4};
    int32_t pivots[2];
    assert_false(linear_factor((linear_system){2, matrix, pivots}));
    assert_false(linear_factor((linear_system){0, matrix, pivots}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_factoring_solves_from_either_side),
        cmocka_unit_test(a_singular_or_empty_matrix_has_no_factors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
