/* The hints that lead a newcomer through the demo. */
#ifndef PLEACH_EDITOR_TOUR_H
#define PLEACH_EDITOR_TOUR_H

/* Each is what the newcomer is to do next. */
typedef enum { TOUR_OVER, TOUR_LOCK, TOUR_UPDATE, TOUR_COMMIT, TOUR_DONE } TourStep;

/* Goes on to `next`, unless there is no tour or it is further already. */
void tour_advance(TourStep *step, TourStep next);

/* For any step but TOUR_OVER. */
const char *tour_hint(TourStep step);

#endif
