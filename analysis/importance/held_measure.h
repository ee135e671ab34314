/* The subjects of a contrast, and the measure of an importance study with each of them changed. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H
#define FMSS_ANALYSIS_IMPORTANCE_HELD_MEASURE_H

#include "analysis/importance/importance_study.h"
#include "measure/compound/contrast.h"
#include "model/perfect.h"

/* Some subjects of a list, which take one route. */
typedef struct subject_choice {
    const importance_study *asked;
    contrast how;
    bool explains; /* Its cells get witnesses. */

    /* The whole list: the components in their order, and then any modes. */
    size_t total, component_count;
    const failure_source *subjects;
    const interval *limits; /* Of each. */

    bool *wanted;
    size_t count;
    bool apart; /* The law of each has to be solved anew, so no one circuit gives their contrast. */
} subject_choice;

/* Whether the groups must be joined anew once a unit of a part is held. */
bool hold_changes_groups(const importance_study *asked, size_t part);

/* A pair for each subject; of NULLs if it is not wanted. `uses` is as in a measure_request. */
fmss_status held_measures_make(const subject_choice *list, size_t uses, const held_pair **out);

#endif
