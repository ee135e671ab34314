#include "analysis/dossier/clerk.h"

#include "base/monitor.h"

enum {
    PATIENCE = 20 /* Seconds, for a question that the user did not ask. */
};

/* One question on its way. */
typedef struct hearing {
    const clerk *desk;
    topic subject;
    double deadline;
    bool late;
} hearing;

static bool hear(double done, void *context)
{
    hearing *now = context;
    const clerk *desk = now->desk;
    if (desk->progress != NULL &&
        !desk->progress(((double)now->subject + done) / TOPIC_COUNT, desk->progress_context))
        return false;
    now->late = monitor_seconds() > now->deadline;
    return !now->late;
}

static fmss_status run(const clerk *desk, topic subject, const fmss_query *query, fmss_error *error)
{
    exhibit *item = &desk->file->exhibits[subject];
    switch (subject) {
    case TOPIC_IMPORTANCE:
        item->command = "importance";
        return fmss_importance(desk->model, query, &item->results, error);
    case TOPIC_PLAN:
        item->command = "plan";
        return fmss_plan(desk->model, query, &item->results, error);
    default:
        item->command = "solve";
        return fmss_solve(desk->model, query, &item->results, error);
    }
}

fmss_status clerk_ask(const clerk *desk, topic subject, fmss_query query, urgency need)
{
    hearing now = {desk, subject,
                   need == REQUIRED ? (double)INFINITY : monitor_seconds() + PATIENCE, false};
    desk->file->exhibits[subject].query = query;
    query.progress = hear;
    query.progress_context = &now;
    fmss_error cause = {0};
    const fmss_status status = run(desk, subject, &query, &cause);
    if (status == FMSS_OK)
        return FMSS_OK;

    const bool refused = status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED;
    if (need == REQUIRED || !(refused || now.late)) {
        if (desk->error != NULL)
            *desk->error = cause;
        return status;
    }
    arena *memory = &desk->file->memory;
    const char *excuse =
        now.late ? arena_print(memory, "it takes more than %d seconds to compute", PATIENCE)
                 : arena_print(memory, "it cannot be computed (%s)", cause.message);
    if (excuse == NULL)
        return OUT_OF_MEMORY(desk->error);
    return clerk_excuse(desk, subject, excuse);
}

fmss_status clerk_excuse(const clerk *desk, topic subject, const char *excuse)
{
    exhibit *item = &desk->file->exhibits[subject];
    fmss_results_free(item->results);
    item->results = NULL;
    item->excuse = excuse;
    return FMSS_OK;
}
