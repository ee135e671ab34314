#include "tests/property/draw.h"

#include "tests/support/check.h"

static double to_hundredths(double number)
{
    return round(number * 100) / 100;
}

bool draw_chance(drawing *draw, double probability)
{
    return random_between(&draw->seed, 0, 1) < probability;
}

double draw_step(drawing *draw, double low, double high, double step)
{
    const size_t steps = (size_t)lround((high - low) / step);
    return to_hundredths(low + step * (double)random_below(&draw->seed, steps + 1));
}

/* How a fuzzy value may spread: up to four steps each way, within its limits. */
typedef struct spread {
    double step, least, most;
} spread;

static toy_value add_unknown(drawing *draw, const char *name, double centre, spread room)
{
    const double core = draw_chance(draw, 0.25) ? room.step : 0;
    const bool is_interval = core > 0 && draw_chance(draw, 0.3);
    const double left = is_interval ? 0 : room.step * draw_step(draw, 0, 3, 1);
    const double right = is_interval ? 0 : room.step * draw_step(draw, 1, 3, 1);
    const double offsets[4] = {-core - left, -core, core, core + right};

    assert_true(draw->model->unknown_count < MAX_UNKNOWNS);
    toy_unknown *unknown = &draw->model->unknowns[draw->model->unknown_count];
    (void)snprintf(unknown->name, sizeof unknown->name, "%s", name);
    for (size_t i = 0; i < 4; i++)
        unknown->points[i] = to_hundredths(fmin(fmax(centre + offsets[i], room.least), room.most));
    return (toy_value){.form = OWN, .unknown = draw->model->unknown_count++};
}

static toy_value draw_plain(drawing *draw, const char *name, double centre, spread room)
{
    if (draw->kind == CRISP_MODEL || draw_chance(draw, 0.35))
        return (toy_value){.number = to_hundredths(centre)};
    return add_unknown(draw, name, centre, room);
}

static bool wants_parameter(drawing *draw)
{
    return draw->model->parameter_count > 0 && draw_chance(draw, 0.3);
}

static toy_value draw_formula(drawing *draw, double factor)
{
    static const value_form forms[] = {RISING, RISING, FALLING, HUMP};
    const value_form form = forms[random_below(&draw->seed, 4)];
    const size_t parameter = random_below(&draw->seed, draw->model->parameter_count);
    return (toy_value){form, to_hundredths(factor), parameter};
}

void draw_parameter(drawing *draw)
{
    static const char *const names[] = {"x", "y"};
    const spread room = {.step = draw->kind == CRISP_MODEL ? 0 : 0.2, .least = 0.2, .most = 2.2};
    const double centre = draw_step(draw, 0.8, 1.6, 0.1);
    add_unknown(draw, names[draw->model->parameter_count++], centre, room);
}

toy_value draw_performance(drawing *draw, const char *name, double centre)
{
    if (centre == 0)
        return (toy_value){.number = 0};
    if (draw->kind != SIMPLE_MODEL && wants_parameter(draw))
        return draw_formula(draw, centre);
    return draw_plain(draw, name, centre, (spread){.step = 0.1, .least = 0.1, .most = INFINITY});
}

toy_value draw_rate(drawing *draw, const char *name, double centre)
{
    if (wants_parameter(draw))
        return draw_formula(draw, centre);
    const toy_value rate = draw_plain(draw, name, centre, (spread){centre / 5, 0, INFINITY});
    if (rate.form == OWN && draw_chance(draw, 0.15))
        draw->model->unknowns[rate.unknown].points[0] = 0;
    return rate;
}

toy_value draw_mean_time(drawing *draw, const char *name, double centre)
{
    if (wants_parameter(draw))
        return draw_formula(draw, centre);
    return draw_plain(draw, name, centre, (spread){centre / 5, 0, INFINITY});
}

toy_value draw_probability(drawing *draw, const char *name, double centre)
{
    return draw_plain(draw, name, centre, (spread){.step = 0.04, .least = 0, .most = 1});
}

toy_value draw_unavailability(drawing *draw, const char *name, double centre)
{
    return wants_parameter(draw) ? draw_formula(draw, centre)
                                 : draw_probability(draw, name, centre);
}
