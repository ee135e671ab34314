/* What the words in a cell say of its row: that it is data, or sums up other rows. */
#ifndef FMSS_INPUT_SHEET_LABEL_H
#define FMSS_INPUT_SHEET_LABEL_H

typedef enum label {
    LABEL_NONE,      /* There are no words. */
    LABEL_NAME,      /* Coal 2 */
    LABEL_PEAK,      /* Annual peak; but Peak may also name a period or a unit. */
    LABEL_STATISTIC, /* Average load: */
    LABEL_MENTION,   /* Coal total, All units, or Total Energies 1 */
    LABEL_TOTAL      /* Grand total (MW): */
} label;

/* Of a text that has words. */
label label_of(const char *text);

#endif
