#include "src/cli/peer.h"

#include "src/cli/json.h"
#include "src/cli/print.h"
#include "src/peer/summary.h"
#include "src/settings/config.h"
#include "src/system/folders.h"
#include "src/workspace/history.h"

#include <inttypes.h>
#include <stdio.h>

static void write_id(Json *json, uint64_t id)
{
    char digits[2 * sizeof id + 1];
    (void)snprintf(digits, sizeof digits, "%016" PRIx64, id);
    json_string(json, "site", digits);
}

/* `json` is NULL for lines, here and below. */
static bool tell_waits(const PeerOutcome *outcome, Json *json, Error *error)
{
    Buffer line = {0};
    bool ok = true;
    if (json) {
        json_number(json, "waiting", outcome->shared.waits.count);
        json_begin_array(json, "waits");
    }
    EACH (wait, &outcome->shared.waits) {
        buffer_clear(&line);
        if (json) {
            shared_folder_add_name(&outcome->site, wait->site, wait->number, &line);
            json_begin_object(json, NULL);
            write_id(json, wait->site);
            json_string(json, "author", shared_folder_author(&outcome->shared, wait->site));
            json_text(json, "file", buffer_slice(&line));
            json_string(json, "state", peer_wait_reason_name(wait->reason));
            json_end_object(json);
        } else {
            peer_describe_wait(outcome, wait, &line);
            print_line("%s", buffer_string(&line));
        }
        ok = ok && buffer_ok(&line, error);
    }
    if (json)
        json_end_array(json);
    buffer_free(&line);
    return ok;
}

static void tell_aside(const Aside *aside, const char *file, Json *json)
{
    const BatchConflict *conflict = &aside->conflict;
    if (!json) {
        print_part(INK_NOTICE, "%s:%zu: conflict in %s: %s", file, conflict->line,
                   conflict->node.data, conflict->reason.data);
        print_end();
        if (conflict->standing.size)
            print_line("  kept (%s): %s", conflict->is_combined ? "both" : aside->winner.data,
                       conflict->standing.data);
        print_line("  set aside (%s): %s", aside->author.data,
                   conflict->wanted.size ? conflict->wanted.data : conflict->description.data);
        print_line("  pleach restore %zu %s", aside->id,
                   conflict->is_combined ? "keeps only your words" : "brings it back");
        return;
    }
    json_begin_object(json, NULL);
    json_number(json, "id", aside->id);
    json_number(json, "line", conflict->line);
    json_text(json, "node", conflict->node);
    json_text(json, "reason", conflict->reason);
    json_text(json, "text", conflict->description);
    json_text(json, "author", aside->author);
    json_bool(json, "own", aside->is_own);
    json_text(json, "sentence", conflict->wanted);
    json_text(json, "kept", conflict->standing);
    json_end_object(json);
}

static bool tell_sync(const PeerOutcome *outcome, const char *file, Json *json, Error *error)
{
    Buffer line = {0};
    if (json) {
        json_begin_object(json, NULL);
        json_bool(json, "sent", outcome->has_unsent);
        json_number(json, "taken", outcome->taken);
        json_number(json, "healed", outcome->healed);
        json_bool(json, "doubtful", outcome->has_crossed_gap);
    } else {
        peer_describe_sync(outcome, file, &line);
        print_line("%s", buffer_string(&line));
    }
    const bool ok = tell_waits(outcome, json, error) && buffer_ok(&line, error);
    if (json)
        json_begin_array(json, "set_aside");
    EACH (aside, &outcome->asides.all)
        tell_aside(aside, file, json);
    if (json) {
        json_end_array(json);
        json_end_object(json);
    }
    buffer_free(&line);
    return ok;
}

/* How the site's last reported version stands to this one's. */
static const char *standing_of(const Site *site, const Peer *peer)
{
    if (peer->id == site->id)
        return "you";
    if (peer_is_gone(peer))
        return "gone";
    if (!peer->has_seen_file)
        return "unknown";
    const bool has_all = vector_covers(&peer->seen.version.edits, &site->base.edits);
    if (vector_covers(&site->base.edits, &peer->seen.version.edits))
        return has_all ? "level" : "behind";
    return has_all ? "ahead" : "apart";
}

static bool tell_peer(const PeerOutcome *outcome, const Peer *peer, Json *json, Error *error)
{
    const char *author = shared_folder_author(&outcome->shared, peer->id),
               *standing = standing_of(&outcome->site, peer);
    const bool is_waiting = peer->seen.missing.count || peer->seen.unusable.count;
    if (json) {
        json_begin_object(json, NULL);
        write_id(json, peer->id);
        json_string(json, "author", author);
        json_number(json, "last_seen", (size_t)peer->seen.time);
        json_string(json, "state", standing);
        json_bool(json, "waiting", is_waiting);
        json_end_object(json);
        return true;
    }
    Buffer time = {0};
    history_describe_time(peer->seen.time, &time);
    print_line("%-8s %016" PRIx64 "  last seen %s  %s%s", standing, peer->id, buffer_string(&time),
               author, is_waiting ? ", held up" : "");
    const bool ok = buffer_ok(&time, error);
    buffer_free(&time);
    return ok;
}

static bool tell_status(const PeerOutcome *outcome, const char *file, Json *json, Error *error)
{
    bool ok = true;
    if (json) {
        json_begin_object(json, NULL);
        json_string(json, "folder", outcome->site.folder.data);
        json_bool(json, "unsent", outcome->has_unsent);
        json_number(json, "incoming", outcome->taken);
        json_begin_array(json, "sites");
    } else {
        print_line("%s is shared through %s", file, outcome->site.folder.data);
    }
    EACH (peer, &outcome->shared.peers)
        ok = ok && tell_peer(outcome, peer, json, error);
    if (json)
        json_end_array(json);
    else
        print_line("You have %s to send, and %zu batch%s to take in",
                   outcome->has_unsent ? "changes" : "nothing", outcome->taken,
                   outcome->taken == 1 ? "" : "es");
    ok = ok && tell_waits(outcome, json, error);
    if (json)
        json_end_object(json);
    return ok;
}

static bool run_peer(const Arguments *arguments, PeerRequest request, Error *error)
{
    Json writer = {0}, *json = has_option(arguments, OPTION_JSON) ? &writer : NULL;
    Config config;
    PeerOutcome outcome = {.site.lock = -1};
    bool ok = config_load(&config, error);
    request.author = config.author;
    ok = ok && peer_run(&request, &outcome, error);
    if (ok && request.command == PEER_INIT)
        print_line("%s is shared. Others get it with: pleach peer join %s FILE", request.file,
                   request.folder);
    else if (ok)
        ok = (request.command == PEER_STATUS ? tell_status : tell_sync)(&outcome, request.file,
                                                                        json, error);
    peer_outcome_free(&outcome);
    config_free(&config);
    return ok;
}

bool cli_peer_init(const Arguments *arguments, Error *error)
{
    return run_peer(
        arguments,
        (PeerRequest){PEER_INIT, arguments->operands[0], arguments->operands[1], NULL, 0}, error);
}

bool cli_peer_join(const Arguments *arguments, Error *error)
{
    return run_peer(
        arguments,
        (PeerRequest){PEER_JOIN, arguments->operands[1], arguments->operands[0], NULL, 0}, error);
}

bool cli_peer_sync(const Arguments *arguments, Error *error)
{
    return run_peer(arguments, (PeerRequest){PEER_SYNC, arguments->operands[0], NULL, NULL, 0},
                    error);
}

bool cli_peer_status(const Arguments *arguments, Error *error)
{
    Strings names = {0};
    size_t count = arguments->count;
    const char *file = count ? arguments->operands[0] : NULL;
    bool ok = count || folder_list(PEERS_FOLDER, &names, error);
    EACH (name, &names) {
        if (!slice_ends_with(slice_of(*name), SITE_EXTENSION))
            continue;
        (*name)[strlen(*name) - strlen(SITE_EXTENSION)] = '\0';
        file = *name;
        count++;
    }
    ok = ok &&
         (count == 1 || FAIL(error, "%s shared in this folder; give pleach peer status a FILE",
                             count ? "several files are" : "no file is")) &&
         run_peer(arguments, (PeerRequest){PEER_STATUS, file, NULL, NULL, 0}, error);
    strings_free(&names);
    return ok;
}
