/* Versions of a function for wider vectors, chosen as the program runs. Call one that is
 * FOR_PROCESSOR only where PROCESSOR_HAS the same feature. */
#ifndef FMSS_BASE_PROCESSOR_H
#define FMSS_BASE_PROCESSOR_H

#ifdef __x86_64__
#define FOR_PROCESSOR(feature) __attribute__((target(feature)))
#define PROCESSOR_HAS(feature) __builtin_cpu_supports(feature)
#else
#define FOR_PROCESSOR(feature)
#define PROCESSOR_HAS(feature) 0
#endif

/* So that each version that calls it has its own, for its own width of vector. */
#define KERNEL static inline __attribute__((always_inline))

#endif
