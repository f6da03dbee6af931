#include "ui/editor/tour.h"

#include <assert.h>

static const char *const tour_hints[] = {
    [TOUR_LOCK] = "Demo 1/3: you are ben, and ana has committed. Keep your Babel as it is: the "
                  "cursor is in it, so press Ctrl-T, l to lock, then Esc.",
    [TOUR_UPDATE] = "Demo 2/3: Ctrl-U shows what ana's commit would do. Press Enter there, settle "
                    "the conflict with 1 or 2, and Enter again.",
    [TOUR_COMMIT] = "Demo 3/3: ana's work is merged into yours. Press Ctrl-K, type a message and "
                    "press Enter to commit.",
    [TOUR_DONE] = "That was the whole job. Type anywhere to try the editor (start with <), F1 "
                  "lists the keys, Ctrl-Q quits.",
};

void tour_advance(TourStep *step, TourStep next)
{
    if (*step != TOUR_OVER && *step < next)
        *step = next;
}

const char *tour_hint(TourStep step)
{
    assert(step != TOUR_OVER);
    return tour_hints[step];
}
