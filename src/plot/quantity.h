/* The keys of the report, in words for people. */
#ifndef PARTC_PLOT_QUANTITY_H
#define PARTC_PLOT_QUANTITY_H

/* With its unit, translated. A key that is not known stands for itself. */
const char *quantity_name(const char *key);

#endif
