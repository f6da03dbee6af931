#include "src/peer/summary.h"

#include "model/support/text.h"

const char *peer_wait_reason_name(WaitReason reason)
{
    static const char *const names[] = {[WAIT_MISSING] = "missing",
                                        [WAIT_DAMAGED] = "damaged",
                                        [WAIT_NEWER_FORMAT] = "newer",
                                        [WAIT_FORMAT_1] = "older",
                                        [WAIT_UNUSABLE] = "unusable"};
    return names[reason];
}

void peer_describe_sync(const PeerOutcome *outcome, const char *file, Buffer *line)
{
    const size_t conflicts = outcome->asides.all.count;
    buffer_printf(line, "Synced %s: sent %s, took in %zu batch%s", file,
                  outcome->has_unsent ? "your changes" : "nothing", outcome->taken,
                  outcome->taken == 1 ? "" : "es");
    if (outcome->shared.waits.count)
        buffer_printf(line, "; %zu waiting for more to arrive", outcome->shared.waits.count);
    if (outcome->healed)
        buffer_printf(line, "; wrote %zu of your batches again", outcome->healed);
    if (outcome->was_copied)
        buffer_add_string(line, "; this replica was copied, so it goes on as a new site");
    if (outcome->has_crossed_gap)
        buffer_add_string(line,
                          "; old batches are gone, so check the merge for text that came back");
    if (conflicts)
        buffer_printf(line, "; %zu change%s set aside", conflicts, conflicts == 1 ? "" : "s");
}

void peer_describe_wait(const PeerOutcome *outcome, const Wait *wait, Buffer *line)
{
    static const char *const whys[] = {
        [WAIT_MISSING] = "is missing",
        [WAIT_DAMAGED] = "is damaged or half copied",
        [WAIT_NEWER_FORMAT] = "is from a newer pleach; install that",
        [WAIT_FORMAT_1] = ("is from an older pleach; a sync takes it if all before it are here, "
                           "and else once they upgrade"),
        [WAIT_UNUSABLE] = "needs batches that are gone; their next sync mends that"};
    buffer_printf(line, "waiting for %s: ", shared_folder_author(&outcome->shared, wait->site));
    shared_folder_add_name(&outcome->site, wait->site, wait->number, line);
    buffer_printf(line, " %s", whys[wait->reason]);
}

void peer_describe_briefly(const PeerOutcome *outcome, const char *file, Buffer *line)
{
    enum { EXCERPT = 30 };
    const Aside *first = outcome->asides.all.items;
    if (!outcome->asides.all.count && outcome->shared.waits.count) {
        buffer_add_string(line, "Synced, but ");
        peer_describe_wait(outcome, outcome->shared.waits.items, line);
    } else if (!outcome->asides.all.count) {
        peer_describe_sync(outcome, file, line);
    } else {
        buffer_printf(line, "Line %zu: set aside ", first->conflict.line);
        if (first->is_own)
            buffer_add_string(line, "your \"");
        else
            buffer_printf(line, "%.*s's \"", SLICE_ARGS(first->author));
        text_add_excerpt(line, first->conflict.wanted, EXCERPT);
        buffer_printf(line, "\"%s (pleach restore %zu)",
                      outcome->asides.all.count > 1 ? " and more" : "", first->id);
    }
}
