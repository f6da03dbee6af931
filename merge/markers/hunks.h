/* Finding the lines that go between conflict markers. */
#ifndef PLEACH_MARKERS_HUNKS_H
#define PLEACH_MARKERS_HUNKS_H

#include "merge/request/options.h"

/* Whole lines of each text, between lines that the texts share. */
typedef struct {
    Span in[VERSION_COUNT];
} Region;

typedef ARRAY(Region) Regions;

/* Fills an empty array with the places where the two sides differ, in order. The base's spans mean
 * something only `with_base`. False if memory runs out. */
bool hunks_find(const Slice texts[VERSION_COUNT], bool with_base, Regions *regions);

/* Drops the regions that differ in white space alone, unless all do. */
void hunks_drop_layout(const Slice texts[VERSION_COUNT], Regions *regions);

/* Takes off the lines that both sides start or end with, unless only blank ones would be left. */
void hunks_trim(const Slice texts[VERSION_COUNT], Region *region);

#endif
