#include "analysis/simulation/steady.h"

#include "analysis/simulation/marking.h"
#include "analysis/simulation/thinning.h"
#include "base/number.h"

enum {
    FEWEST_TO_JUDGE = 8, /* Histories. */
    MOST_LENGTHENINGS = 3,
    AGES_TRIED = 8
};

static const double WARM_UP = 12;  /* In settling times. */
static const double WHOLE_RUN = 5; /* In warm-ups. */
static const double LENGTHENING = 4;
static const double CLEAR_DRIFT = 3.5; /* In standard errors. */

/* A way from one stock to another, and about the mean time that it takes. */
typedef struct timed_way {
    transfer way;
    double mean;
} timed_way;

/* A net at its start, as far as that says how soon it settles. */
typedef struct settling {
    const event_net *net;
    LIST(timed_way) ways;
    double *rates;   /* For each event that ages, about the mean of its rate. */
    double *times;   /* For each stock. */
    double slowest;  /* Of the clocks and the orders, each by itself. */
    double activity; /* Events in a unit of time. */
    arena *memory;
    fmss_error *error;
} settling;

/* The swings of a renewal die out slowly where its times vary little, or have a long tail. */
static double clock_mean(random_time time, double *settling_time)
{
    const time_moments moments = duration_moments(time);
    const double mean = moments.mean;
    const double spread = greater(moments.spread, 1e-3);
    *settling_time = mean * greater(0.25, greater(0.05 / spread, spread));
    return mean;
}

static double fastest_rate(const live_marking *m, size_t e)
{
    const expression_node rate =
        expression_at(m->program->net->pool, m->program->net->events.items[e].rate);
    const double now = m->values.of[m->program->events[e].rate];
    return rate.depends & ON_GIVENS && !(now > 0) ? rate.range.high : now;
}

/* A queue near its crews' limit drifts like a random walk, for a time that goes as the root of the
 * units to a crew. */
static double slowing(const net_program *p, const net_event *event)
{
    const double least = expression_at(p->net->pool, event->speed).range.low;
    if (event->member == NO_MEMBER ||
        p->system->parts.items[p->net->members.items[event->member].part].ties == NULL)
        return 1;
    return 1 / sqrt(interval_clamp((interval){1 / (double)p->unit_count, 1}, least));
}

static fmss_status average_hazards(settling *s, live_marking *m)
{
    const net_program *p = m->program;
    thinning timed;
    TRY(thinning_open(p, &m->values, s->memory, &timed, s->error));
    for (size_t k = 0; k < p->timed.count; k++)
        for (size_t i = 0; i < AGES_TRIED && isfinite(p->timed.items[k].oldest); i++) {
            const double age = p->timed.items[k].oldest * ((double)i + 0.5) / AGES_TRIED;
            double rate = 0;
            if (thinning_rate(&timed, k, age, &rate) == FMSS_OK)
                s->rates[p->timed.items[k].event] += rate / AGES_TRIED;
        }
    return FMSS_OK;
}

static fmss_status time_event(settling *s, const live_marking *m, size_t e)
{
    const net_event *event = &s->net->events.items[e];
    const double rate = s->rates[e] > 0 ? s->rates[e] : fastest_rate(m, e);
    double mean = event->kind == EVENT_AT_ONCE ? 0
                  : rate > 0                   ? slowing(m->program, event) / rate
                                               : NEVER;
    double own = event->transfers[0].from == NO_STOCK ? mean : 0;
    if (event->kind == EVENT_OF_CLOCK) {
        mean *= clock_mean(m->clocks.laws[e], &own);
        s->activity += m->tokens[event->transfers[0].from] / mean;
    }
    if (isfinite(mean))
        s->slowest = greater(s->slowest, own);
    for (const transfer *way = event->transfers; way < event->transfers + event->transfer_count;
         way++)
        if (way->from != NO_STOCK && way->to != NO_STOCK)
            APPEND(s->ways, ((timed_way){*way, mean}), s->memory, s->error);
    return FMSS_OK;
}

/* A task that is sure leaves nothing of the past, and so is worth a few mean times of a rate. */
static fmss_status time_tasks(settling *s, const live_marking *m, uint32_t member)
{
    const net_member *own = &s->net->members.items[member];
    const calendar *all = &own->chain->calendar;
    for (const maintenance_task *task = all->tasks; task < all->tasks + all->task_count; task++)
        for (size_t i = 0; i < task->move_count; i++) {
            const maintenance_move move = task->moves[i];
            const double kept =
                interval_clamp((interval){0.02, 1}, 1 - marking_share(m, member, move));
            const transfer way = {own->first_stock + (uint32_t)move.from, own->entries[move.to]};
            if (kept < 1)
                APPEND(s->ways, ((timed_way){way, -task->every / log(kept)}), s->memory, s->error);
        }
    return FMSS_OK;
}

/* Shortens each stock's time by the ways that lead to it; or, going `back`, that lead from it. */
static void shorten_times(const settling *s, bool back)
{
    for (bool shortened = true; shortened;) {
        shortened = false;
        for (size_t i = 0; i < s->ways.count; i++) {
            const transfer way = s->ways.items[i].way;
            const double through = s->times[back ? way.to : way.from] + s->ways.items[i].mean;
            double *own = &s->times[back ? way.from : way.to];
            shortened = shortened || through < *own;
            *own = lesser(*own, through);
        }
    }
}

/* A unit has forgotten its start once it could have met one that started anywhere else. The times
 * are those of the quickest such meeting with one from the member's fullest stock. */
static double meeting_time(const settling *s, const uint32_t *tokens)
{
    double longest = 0;
    for (size_t stock = 0; stock < s->net->stocks.count; stock++)
        s->times[stock] = NEVER;
    for (size_t m = 0; m < s->net->members.count; m++) {
        const net_member *member = &s->net->members.items[m];
        size_t fullest = member->first_stock;
        for (size_t i = 0; i < member->stock_count; i++)
            if (tokens[member->first_stock + i] > tokens[fullest])
                fullest = member->first_stock + i;
        s->times[fullest] = 0;
    }
    shorten_times(s, false);
    shorten_times(s, true);
    for (size_t stock = 0; stock < s->net->stocks.count; stock++)
        longest = isfinite(s->times[stock]) ? greater(longest, s->times[stock]) : longest;
    return longest;
}

/* What is drawn once a history asks for many histories. Else longer ones waste less on starts. */
static double fewest_events(const history_trial *t, const net_program *p)
{
    for (size_t m = 0; m < p->net->members.count; m++)
        if (p->net->members.items[m].chain->transition_count == 0)
            return 4;
    return p->earned.variables.count > 0 || t->quantiles.count > 0 ? 4 : 200;
}

/* Lengthens a history to suit a net. */
static fmss_status find_length(const history_trial *t, const net_program *p, arena *scratch,
                               double *out)
{
    fmss_error *error = t->s->error;
    settling s = {.net = p->net, .memory = scratch, .error = error};
    live_marking m;
    race alarms;
    ALLOCATE(s.rates, p->net->events.count, scratch, error);
    ALLOCATE(s.times, p->net->stocks.count, scratch, error);
    TRY(race_open(p->lanes.count, scratch, &alarms, error));
    TRY(marking_open(p, t->point, &alarms, scratch, &m, error));
    TRY(marking_start(&m, stream_of(0, 0, 0)));
    graph_update(&m.values);
    TRY(marking_total(&m, &s.activity));
    TRY(average_hazards(&s, &m));
    for (size_t e = 0; e < p->net->events.count; e++)
        TRY(time_event(&s, &m, e));
    for (size_t k = 0; k < p->maintained.count; k++)
        TRY(time_tasks(&s, &m, p->maintained.items[k]));
    const double length =
        greater(WHOLE_RUN * WARM_UP * greater(s.slowest, meeting_time(&s, m.tokens)),
                s.activity > 0 ? fewest_events(t, p) / s.activity : 0);
    *out = greater(*out, lesser(length, 1e150));
    return FMSS_OK;
}

/* Lengthens the trial's period, and the time from which all repeats, to suit a net's calendars. */
static fmss_status find_period(history_trial *t, const net_program *p, double *lead_in)
{
    for (size_t k = 0; k < p->maintained.count; k++) {
        const calendar *own = &p->net->members.items[p->maintained.items[k]].chain->calendar;
        t->period = common_period(t->period, calendar_period(own));
        *lead_in = greater(*lead_in, calendar_lead_in(own));
    }
    if (isfinite(t->period))
        return FMSS_OK;
    return REFUSE(t->s->error, p->system->where,
                  "the maintenances come round together too seldom for a long-run average; give "
                  "--time");
}

static fmss_status set_warm_up(history_trial *t, double warm_up, arena *memory)
{
    const double window = t->s->query->window;
    const bool is_mean = t->quantiles.count == 0;
    if (t->period > 0)
        warm_up = 2 * t->period * ceil(warm_up / (2 * t->period));
    const interval windows[] = {{warm_up, is_mean ? WHOLE_RUN * warm_up : warm_up + window},
                                {warm_up / 2, is_mean ? warm_up : warm_up / 2 + window}};
    t->window_count = COUNT_OF(windows);
    t->windows = arena_copy(memory, windows, t->window_count, sizeof *windows);
    return t->windows == NULL ? OUT_OF_MEMORY(t->s->error) : FMSS_OK;
}

fmss_status steady_set_windows(history_trial *t, arena *memory)
{
    const net_program *const cases[] = {t->program, t->base};
    double length = 0;
    double lead_in = 0;
    for (size_t c = 0; c < COUNT_OF(cases) && cases[c] != NULL; c++) {
        arena scratch = {0};
        const fmss_status status = find_length(t, cases[c], &scratch, &length);
        arena_free(&scratch);
        TRY(status);
        TRY(find_period(t, cases[c], &lead_in));
    }
    return set_warm_up(t, 2 * lead_in + (length > 0 ? length : 1) / WHOLE_RUN, memory);
}

/* The short window may have missed what is rare, so its error is at least what the long one's
 * implies. */
static bool drifts(const history_trial *t, const batch_means *found)
{
    const size_t width = trial_width(t);
    for (size_t k = 0; k < width; k++) {
        const estimate drift = batches_difference(found, k, found, width + k);
        const double least = sqrt(2 * WHOLE_RUN - 1) * batches_read(found, k).error;
        if (drift.error > 0 && fabs(drift.value) > CLEAR_DRIFT * greater(drift.error, least))
            return true;
    }
    return false;
}

fmss_status steady_run(history_trial *t, arena *memory, batch_means *out)
{
    const uint64_t count = t->count;
    TRY(steady_set_windows(t, memory));
    for (size_t lengthened = 0;; lengthened++) {
        TRY(trial_run(t, memory, out));
        if (t->count < FEWEST_TO_JUDGE || !drifts(t, out))
            return FMSS_OK;
        if (lengthened == MOST_LENGTHENINGS)
            break;
        TRY(set_warm_up(t, LENGTHENING * t->windows[0].low, memory));
        t->count = count;
        t->first += UINT64_C(1) << 48;
    }
    return warn(t->s->notes, t->s->error, NOWHERE,
                "the histories had not settled by the time %s, so a steady row may be off by more "
                "than its error; ask for several times to see the trend",
                number_with_digits(t->windows[0].low, 2).text);
}
