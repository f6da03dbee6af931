#include "src/remote/server.h"

#include "src/remote/protocol.h"
#include "src/store/append.h"
#include "src/store/ledger.h"
#include "src/system/folders.h"

#include <limits.h>

typedef struct {
    const Server *server;
    Protocol protocol;
    Repository repository;
    Buffer path, petitions, ledger, message;
    uint64_t identity, token;
    size_t known; /* the client has the versions up to this one */
    Commit commit;
} Visit;

static bool read_request(Visit *visit, Error *error)
{
    WireReader reader = {.rest = buffer_slice(&visit->message)};
    const bool is_request = wire_number(&reader) == MESSAGE_REQUEST;
    buffer_add(&visit->path, wire_bytes(&reader));
    visit->identity = wire_fixed(&reader);
    visit->known = wire_size(&reader, INT32_MAX);
    visit->token = wire_fixed(&reader);
    if (visit->protocol != PROTOCOL_WITHOUT_LINEAGE)
        buffer_add(&visit->petitions, wire_bytes(&reader));
    return buffer_ok(&visit->petitions, error) &&
           ((is_request && !reader.failed && visit->path.size) ||
            FAIL(error, "the request is malformed")) &&
           (!reader.rest.size ||
            protocol_take_commit(&reader, visit->protocol, &visit->commit, error));
}

static bool lies_in(const char *path, const char *root, char real[PATH_MAX])
{
    return realpath(path, real) && path_below(real, root);
}

/* Under a root, a path counts from there or is the real one. The answer does not tell what exists
 * outside. */
static bool open_repository(Visit *visit, Error *error)
{
    const char *path = visit->path.data;
    char root[PATH_MAX], real[PATH_MAX];
    Buffer joined = {0};
    if (!visit->server->root)
        return repository_open(&visit->repository, path, error);
    const bool is_inside =
        realpath(visit->server->root, root) &&
        (lies_in(path_join(&joined, root, path), root, real) || lies_in(path, root, real));
    buffer_free(&joined);
    return is_inside
               ? repository_open(&visit->repository, real, error)
               : FAIL(error, "%s: there is no such repository in the folder that is served", path);
}

static bool check_history(Visit *visit, Error *error)
{
    uint64_t token = 0;
    if (visit->identity && visit->identity != visit->repository.identity)
        return FAIL(error, "this is another repository than the one that the workspace came from");
    return repository_token(&visit->repository, visit->known, &token, error) &&
           (token == visit->token || FAIL(error,
                                          "the repository no longer has this workspace's version "
                                          "%zu; check out again and copy your files over",
                                          visit->known));
}

/* A client of protocol 1 knows no kinds of file, so its edits leave them as they are. */
static bool keep_kinds(Visit *visit, Error *error)
{
    Commit listing = {0};
    const bool ok = repository_files(&visit->repository, visit->known, &listing, error);
    EACH (change, &visit->commit.changes)
        EACH (file, &listing.changes)
            if (file->file == change->file)
                change->traits = file->traits;
    commit_free(&listing);
    return ok;
}

static bool check_expressible(const Visit *visit, Error *error)
{
    bool is_plain = visit->commit.changes.count > 0;
    EACH (change, &visit->commit.changes)
        is_plain &= change->action != FILE_EDITED || change->from;
    return is_plain || visit->protocol != PROTOCOL_WITHOUT_LINEAGE ||
           FAIL(error, "version %zu needs a newer pleach; upgrade pleach on this machine",
                visit->commit.number);
}

/* A commit that comes too late is no failure: the client learns it from the versions that follow.
 */
static bool accept_offer(Visit *visit, bool *is_accepted, Error *error)
{
    Repository *repository = &visit->repository;
    size_t head = 0;
    if (!visit->commit.changes.count && !visit->petitions.size)
        return true;
    if (visit->server->is_read_only)
        return FAIL(error, "the repository is served read-only");
    if (visit->petitions.size)
        return ledger_grant(repository, buffer_slice(&visit->petitions), error);
    if ((visit->protocol == PROTOCOL_WITHOUT_LINEAGE && !keep_kinds(visit, error)) ||
        !repository_begin(repository, error))
        return false;
    bool ok = repository_head(repository, &head, error);
    *is_accepted = ok && head == visit->known;
    ok = ok &&
         (!*is_accepted || repository_append(repository, &visit->commit, CHECK_EVERYTHING, error));
    return repository_end(repository, ok, error);
}

static Buffer *begin_message(Visit *visit, MessageKind kind)
{
    buffer_clear(&visit->message);
    wire_put_number(&visit->message, kind);
    return &visit->message;
}

static bool answer(Visit *visit, Error *error)
{
    const int output = visit->server->output;
    bool is_accepted = false;
    size_t head = 0;
    /* The ledger is read first, so that it names no version beyond those that are sent. */
    if (!read_request(visit, error) || !open_repository(visit, error) ||
        !check_history(visit, error) || !accept_offer(visit, &is_accepted, error) ||
        !ledger_write(&visit->repository, &visit->ledger, error) ||
        !repository_head(&visit->repository, &head, error))
        return false;
    wire_put_fixed(begin_message(visit, MESSAGE_WELCOME), visit->repository.identity);
    wire_put_number(&visit->message, is_accepted);
    bool ok = protocol_send_message(output, &visit->message, error);
    for (size_t version = visit->known + is_accepted + 1; ok && version <= head; version++) {
        commit_free(&visit->commit);
        ok = repository_commit(&visit->repository, version, WITH_PAYLOADS, &visit->commit, error) &&
             check_expressible(visit, error);
        if (ok)
            protocol_put_commit(begin_message(visit, MESSAGE_VERSION), visit->protocol,
                                &visit->commit);
        ok = ok && protocol_send_message(output, &visit->message, error);
    }
    return ok;
}

/* Answers in the client's version. A newer client learns ours, and tells its user. */
static bool greet(Visit *visit, Error *error)
{
    const Server *server = visit->server;
    return protocol_receive_greeting(server->input, &visit->protocol, error) &&
           protocol_send_greeting(
               server->output,
               visit->protocol == PROTOCOL_FUTURE ? PROTOCOL_NEWEST : visit->protocol, error) &&
           (visit->protocol != PROTOCOL_FUTURE ||
            FAIL(error, "the client has a newer pleach; upgrade pleach on the server"));
}

bool server_run(const Server *server, Error *error)
{
    Visit visit = {.server = server};
    Error fault;
    bool ok =
        greet(&visit, error) && protocol_receive_message(server->input, &visit.message, error);
    const bool is_answered = ok && answer(&visit, &fault),
               is_newest = visit.protocol == PROTOCOL_NEWEST;
    if (is_answered)
        buffer_add(begin_message(&visit, MESSAGE_DONE),
                   is_newest ? buffer_slice(&visit.ledger) : slice_of(""));
    else if (ok)
        wire_put_bytes(begin_message(&visit, is_newest && fault.kind == ERROR_REFUSED
                                                 ? MESSAGE_REFUSED
                                                 : MESSAGE_FAILED),
                       slice_of(fault.message));
    ok = ok && protocol_send_message(server->output, &visit.message, error);
    repository_close(&visit.repository);
    commit_free(&visit.commit);
    buffer_free(&visit.path);
    buffer_free(&visit.petitions);
    buffer_free(&visit.ledger);
    buffer_free(&visit.message);
    return ok;
}
