/* What gives a subsystem's probability. */
#ifndef FMSS_MODEL_SUBSYSTEM_INDEX_H
#define FMSS_MODEL_SUBSYSTEM_INDEX_H

typedef enum subsystem_index {
    INDEX_BY_METHOD, /* It follows the method that the outer model is solved by. */
    INDEX_TRIANGULAR,
    INDEX_EXTENSION
} subsystem_index;

#endif
