#include "model/keys.h"

#include <stdio.h>

#define FAILURE .role = ROLE_RATE, .state = STATE_UP, .to = STATE_DOWN
#define REPAIR .role = ROLE_RATE, .state = STATE_DOWN, .to = STATE_UP

static const struct {
    const char *key;
    target target;
} UNIT_KEYS[] = {
    {"capacity", {.role = ROLE_PERFORMANCE, .state = STATE_UP}},
    {"failure_rate", {FAILURE}},
    {"repair_rate", {REPAIR}},
    {"mttf", {FAILURE, .mean_time = true}},
    {"mttr", {REPAIR, .mean_time = true}},
    {"life", {FAILURE, .mean_time = true, .drawn = true}},
    {"repair_time", {REPAIR, .mean_time = true, .drawn = true}},
    {"unavailability", {.role = ROLE_UNAVAILABILITY}},
};

static const struct {
    symbol_kind kind;
    role role;
    const char *key;
} OWN_KEYS[] = {
    {SYMBOL_COMPONENT, ROLE_COUNT, "count"},
    {SYMBOL_COMPONENT, ROLE_BETA, "beta"},
    {SYMBOL_COMPONENT, ROLE_RUNNING, "standby.running"},
    {SYMBOL_COMPONENT, ROLE_START_FAILURE, "standby.start_failure"},
    {SYMBOL_COMPONENT, ROLE_DORMANT, "standby.dormant"},
    {SYMBOL_COMPONENT, ROLE_CREW, "crew"},
    {SYMBOL_COMPONENT, ROLE_SPARE, "spare"},
    {SYMBOL_TRAIN, ROLE_COUNT, "count"},
    {SYMBOL_TRAIN, ROLE_MEANING, "of"},
    {SYMBOL_CREW, ROLE_COUNT, "count"},
    {SYMBOL_CREW, ROLE_ORDER, "order"},
    {SYMBOL_STORE, ROLE_STOCK, "stock"},
    {SYMBOL_STORE, ROLE_LEAD_TIME, "lead_time"},
    {SYMBOL_CAUSE, ROLE_CAUSE_RATE, "rate"},
    {SYMBOL_CAUSE, ROLE_MEMBERS, "members"},
    {SYMBOL_CAUSE, ROLE_CAUSE_MOVES, "moves"},
};

bool find_unit_key(const char *key, size_t owner, target *out)
{
    for (size_t i = 0; i < COUNT_OF(UNIT_KEYS); i++)
        if (strcmp(key, UNIT_KEYS[i].key) == 0) {
            *out = UNIT_KEYS[i].target;
            out->owner = owner;
            return true;
        }
    return false;
}

bool find_mode_key(const char *key, size_t owner, size_t mode, target *out)
{
    const bool is_supply =
        find_own_key(SYMBOL_COMPONENT, key, owner, out) && is_in_words(out->role);
    if (!is_supply && (!find_unit_key(key, owner, out) || out->role == ROLE_UNAVAILABILITY))
        return false;
    *(out->to == STATE_DOWN ? &out->to : &out->state) = mode;
    return true;
}

bool find_own_key(symbol_kind kind, const char *key, size_t owner, target *out)
{
    for (size_t i = 0; i < COUNT_OF(OWN_KEYS); i++)
        if (OWN_KEYS[i].kind == kind && strcmp(key, OWN_KEYS[i].key) == 0) {
            *out = (target){.role = OWN_KEYS[i].role, .owner = owner};
            if (out->role == ROLE_CREW || out->role == ROLE_SPARE)
                out->state = EVERY_STATE;
            return true;
        }
    return false;
}

void offer_unit_keys(suggestion *nearest)
{
    for (size_t i = 0; i < COUNT_OF(UNIT_KEYS); i++)
        suggestion_offer(nearest, UNIT_KEYS[i].key);
}

void offer_own_keys(symbol_kind kind, suggestion *nearest)
{
    for (size_t i = 0; i < COUNT_OF(OWN_KEYS); i++)
        if (OWN_KEYS[i].kind == kind)
            suggestion_offer(nearest, OWN_KEYS[i].key);
}

const char *own_key_of(symbol_kind kind, role held)
{
    for (size_t i = 0; i < COUNT_OF(OWN_KEYS); i++)
        if (OWN_KEYS[i].kind == kind && OWN_KEYS[i].role == held)
            return OWN_KEYS[i].key;
    return NULL;
}

const char *first_own_key(symbol_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(OWN_KEYS); i++)
        if (OWN_KEYS[i].kind == kind)
            return OWN_KEYS[i].key;
    return NULL;
}

const char *rate_key_of(target rate)
{
    if (rate.state == STATE_UP)
        return rate.drawn ? "life" : rate.mean_time ? "mttf" : "failure_rate";
    return rate.drawn ? "repair_time" : rate.mean_time ? "mttr" : "repair_rate";
}

static const char *const TASK_KEYS[] = {"every", "first", "duration", "renews"};

const char *task_key_of(role held)
{
    return TASK_KEYS[held - ROLE_INTERVAL];
}

bool find_task_key(const char *key, role *out)
{
    for (*out = ROLE_INTERVAL; *out < ROLE_MOVE; ++*out)
        if (strcmp(key, task_key_of(*out)) == 0)
            return true;
    return false;
}

task_name task_prefix(size_t task)
{
    task_name name = {"maintenance."};
    if (task > 0)
        (void)snprintf(name.text, sizeof name.text, "maintenance.%zu.", task + 1);
    return name;
}

const char *judge_key_name(judge_key key)
{
    return key == JUDGE_ALPHA ? "alpha" : key == JUDGE_TIME ? "time" : "window";
}

double judge_number(target which, const formula *value)
{
    const token *word = value->tokens;
    const char *name = word->kind == TOKEN_NAME ? token_name(value, word) : "";
    const double number = word->kind == TOKEN_NUMBER ? value->scale * word->number : (double)NAN;
    if (value->count > 1)
        return NAN;
    if (which.to == JUDGE_TIME && strcmp(name, "steady") == 0)
        return FMSS_STEADY;
    if (which.to == JUDGE_ALPHA && which.state > 0 && strcmp(name, "mean") == 0)
        return FMSS_MEAN;
    return number >= 0 && (which.to != JUDGE_ALPHA || number <= 1) ? number : (double)NAN;
}

static const char *const MEASURE_WORDS[MEASURE_WORD_COUNT] = {"availability",
                                                              "unavailability",
                                                              "performance",
                                                              "deficiency",
                                                              "lole",
                                                              "eens",
                                                              "mean_availability",
                                                              "mean_unavailability",
                                                              "mean_performance",
                                                              "production_availability",
                                                              "frequency",
                                                              "reliability",
                                                              "mttf"};

const char *measure_word(size_t word)
{
    return MEASURE_WORDS[word];
}

size_t find_measure_word(const char *name)
{
    for (size_t word = 0; word < MEASURE_WORD_COUNT; word++)
        if (strcmp(name, MEASURE_WORDS[word]) == 0)
            return word;
    return NOT_FOUND;
}
