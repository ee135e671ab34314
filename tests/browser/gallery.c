/* Prints a page with every kind of plot, on numbers and names that are awkward to draw. */
#include <math.h>

#include "report/html/chart/assets.h"
#include "report/html/chart/bars.h"
#include "report/html/chart/plot.h"

enum {
    CUTS = 6,
    TIMES = 41
};

static const char long_name[] =
    "<b>& co: Hochspannungsgleichstromübertragungskonverterstation 変電所の予備変圧器 محطة";
static const chart_axis years = {"Time", "year", CHART_LINEAR};
static const chart_axis chance = {"Probability", NULL, CHART_AUTOMATIC};

/* A fall from 1 by about `fall`. */
static void draw_fan(writer *out, void (*draw)(writer *, const chart *), double fall)
{
    chart_point points[CUTS][TIMES];
    const chart_point steady = {1, 1 - fall, 1 - fall};
    chart_layer layers[CUTS + 1] = {[CUTS] = {CHART_Y_RULE, "steady", 0, 0, 1, &steady}};
    for (size_t cut = 0; cut < CUTS; cut++) {
        double alpha = (double)cut / (CUTS - 1);
        double spread = (1 - alpha) / 2;
        for (size_t i = 0; i < TIMES; i++) {
            double time = 219 * (double)i;
            double drop = -fall * expm1(-time / 1500);
            points[cut][i] = (chart_point){time, 1 - drop * (1 + spread), 1 - drop * (1 - spread)};
        }
        layers[cut] = (chart_layer){CHART_FAN, "extension", 0, alpha, TIMES, points[cut]};
    }
    draw(out, &(chart){long_name, years, chance, CUTS + 1, layers});
}

static void draw_memberships(writer *out)
{
    chart_point points[8][CUTS];
    chart_layer layers[8];
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        for (size_t cut = 0; cut < CUTS; cut++) {
            double alpha = (double)cut / (CUTS - 1);
            double core = 0.99999991 + 1e-8 * (double)i;
            double spread = (1 - alpha) * 2e-9 * (double)i;
            points[i][cut] = (chart_point){alpha, core - spread * (3 - alpha), core + spread};
        }
        layers[i] =
            (chart_layer){CHART_MEMBERSHIP, i == 1 ? long_name : "case", i, 0, CUTS, points[i]};
    }
    chart_plot(out, &(chart){NULL, chance, {"α", NULL, CHART_ZERO_TO_ONE}, 8, layers});
}

static void draw_tails(writer *out)
{
    const chart_point risk[] = {
        {1000, 0, 1e-9}, {1500, 1e-8, 1e-6}, {2000, 1e-5, 1e-3}, {3000, 0.01, (double)INFINITY}};
    const chart_point lone = {1800, 1e-3, 0.02};
    const chart_point demand[] = {{0, 2100, 2500}, {1, 2300, 2300}};
    const chart_layer layers[] = {{CHART_X_RULE, "demand", 0, 0, 2, demand},
                                  {CHART_STAIRS, "stairs", 0, 0, 4, risk},
                                  {CHART_CURVE, "curve", 2, 0, 3, risk},
                                  {CHART_CURVE, "point", 3, 0, 1, &lone}};
    chart_plot(out, &(chart){NULL, {"Load", "MW", CHART_LINEAR}, chance, 4, layers});
}

static void draw_rows(writer *out, chart_mark mark)
{
    const chart_point cuts[] = {{0, 2e-5, 9e-5}, {0.5, 3e-5, 7e-5}, {1, 4e-5, 5e-5},
                                {1, 3e-5, 3e-5}, {0, -3e-5, -1e-5}, {0, 0, (double)INFINITY}};
    const chart_layer layers[] = {{mark, long_name, 0, 0, 3, cuts},
                                  {mark, "crisp", 0, 0, 1, cuts + 3},
                                  {mark, "negative", 1, 0, 1, cuts + 4},
                                  {mark, "endless", 2, 0, 1, cuts + 5},
                                  {CHART_X_RULE, "demand", 0, 0, 2, cuts + 1}};
    chart_bars(out, &(chart){.x = chance, .count = mark == CHART_BAR ? 4 : 5, .layers = layers});
}

int main(void)
{
    fmss_error error;
    writer out = {.stream = stdout, .error = &error};
    put(&out, "<!doctype html><meta charset=utf-8><meta name=viewport content=width=device-width>"
              "<style>body{font-family:sans-serif;margin:16px}");
    chart_style(&out);
    put(&out, "</style>");
    draw_fan(&out, chart_plot, 6e-5);
    draw_fan(&out, chart_surface, 0.2);
    draw_memberships(&out);
    draw_tails(&out);
    draw_rows(&out, CHART_BAR);
    draw_rows(&out, CHART_RANGE);
    put(&out, MULTIPLES_BEGIN);
    draw_fan(&out, chart_plot, 0);
    draw_fan(&out, chart_plot, 1e-9);
    draw_fan(&out, chart_surface, 1e-4);
    put(&out, MULTIPLES_END);
    put(&out, "<script>");
    chart_script(&out);
    put(&out, "</script>");
    return writer_close(&out) != FMSS_OK;
}
