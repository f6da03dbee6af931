/* The places of a result that merged but deserve a look. */
#ifndef PLEACH_THREE_WAY_REVIEWS_H
#define PLEACH_THREE_WAY_REVIEWS_H

#include "merge/three_way/report.h"

/* A place that merged, but deserves a look. Here `report.position` is in the result. */
typedef struct {
    Report report;
    size_t offset; /* in the result's text */
} Review;

typedef ARRAY(Review) Reviews;

/* Fills an empty array, in order. If conflicts are open, call merge_finish first, so that the
 * markers are counted. Release with reviews_free whether or not this succeeds. */
bool merge_list_reviews(Merge *merge, Reviews *reviews, Error *error);
void reviews_free(Reviews *reviews);

#endif
