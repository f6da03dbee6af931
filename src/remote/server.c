/* A session is one request and its answer. An offered commit gets every check, since nothing is
 * known of the client. It is committed before the answer starts, so a client that loses the answer
 * finds its commit among the versions at its next request. */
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
    uint64_t identity, token; /* as the client has them, of the repository and of `known` */
    size_t known;             /* the client has the versions up to this one */
    Commit commit;            /* the one offered, and later the one being sent */
} Session;

static bool read_request(Session *session, Error *error)
{
    WireReader reader = {.rest = buffer_slice(&session->message)};
    const bool is_request = wire_number(&reader) == MESSAGE_REQUEST;
    buffer_add(&session->path, wire_bytes(&reader));
    session->identity = wire_fixed(&reader);
    session->known = wire_size(&reader, INT32_MAX);
    session->token = wire_fixed(&reader);
    if (session->protocol != PROTOCOL_WITHOUT_LINEAGE)
        buffer_add(&session->petitions, wire_bytes(&reader));
    if (!buffer_ok(&session->path, error) || !buffer_ok(&session->petitions, error))
        return false;
    if (!is_request || reader.is_malformed || !session->path.size)
        return FAIL(error, "the request is malformed");
    return !reader.rest.size ||
           protocol_take_commit(&reader, session->protocol, &session->commit, error);
}

static bool lies_in(const char *path, const char *root, char real[PATH_MAX])
{
    return realpath(path, real) && path_below(real, root);
}

/* Under a root, a path counts from there or is the real one. The answer does not tell what exists
 * outside. */
static bool open_repository(Session *session, Error *error)
{
    const char *path = session->path.data;
    char root[PATH_MAX], real[PATH_MAX];
    Buffer joined = {0};
    if (!session->server->root)
        return repository_open(&session->repository, path, error);
    const bool is_inside =
        realpath(session->server->root, root) &&
        (lies_in(path_join(&joined, root, path), root, real) || lies_in(path, root, real));
    const bool ok = buffer_ok(&joined, error);
    buffer_free(&joined);
    if (!ok)
        return false;
    return is_inside
               ? repository_open(&session->repository, real, error)
               : FAIL(error, "%s: there is no such repository in the folder that is served", path);
}

static bool check_history(Session *session, Error *error)
{
    uint64_t token = 0;
    if (session->identity && session->identity != session->repository.identity)
        return FAIL(error, "this is another repository than the one that the workspace came from");
    return repository_token(&session->repository, session->known, &token, error) &&
           (token == session->token || FAIL(error,
                                            "the repository no longer has this workspace's version "
                                            "%zu; check out again and copy your files over",
                                            session->known));
}

/* A client of protocol 1 knows no kinds of file, so its edits leave them as they are. */
static bool keep_kinds(Session *session, Error *error)
{
    Commit listing = {0};
    const bool ok = repository_files(&session->repository, session->known, &listing, error);
    EACH (change, &session->commit.changes)
        EACH (file, &listing.changes)
            if (file->file == change->file)
                change->traits = file->traits;
    commit_free(&listing);
    return ok;
}

/* Protocol 1 has no way to send an empty version, or the return of a removed file. */
static bool check_expressible(const Session *session, Error *error)
{
    bool is_plain = session->commit.changes.count > 0;
    EACH (change, &session->commit.changes)
        is_plain &= change->action != FILE_EDITED || change->from;
    return is_plain || session->protocol != PROTOCOL_WITHOUT_LINEAGE ||
           FAIL(error, "version %zu needs a newer pleach; upgrade pleach on this machine",
                session->commit.number);
}

/* A late commit is no failure: the client learns of that from the versions that follow. */
static bool accept_offer(Session *session, bool *is_accepted, Error *error)
{
    Repository *repository = &session->repository;
    size_t head = 0;
    if (!session->commit.changes.count && !session->petitions.size)
        return true;
    if (session->server->is_read_only)
        return FAIL(error, "the repository is served read-only");
    if (session->petitions.size)
        return ledger_grant(repository, buffer_slice(&session->petitions), error);
    if ((session->protocol == PROTOCOL_WITHOUT_LINEAGE && !keep_kinds(session, error)) ||
        !repository_begin(repository, error))
        return false;
    bool ok = repository_head(repository, &head, error);
    *is_accepted = ok && head == session->known;
    ok = ok && (!*is_accepted ||
                repository_append(repository, &session->commit, CHECK_EVERYTHING, error));
    return repository_end(repository, ok, error);
}

static Buffer *begin_message(Session *session, MessageKind kind)
{
    buffer_clear(&session->message);
    wire_put_number(&session->message, kind);
    return &session->message;
}

/* Sends all but the last message. */
static bool answer(Session *session, Error *error)
{
    const int output = session->server->output;
    bool is_accepted = false;
    size_t head = 0;
    /* The ledger is read first, so that it names no version beyond those that are sent. */
    if (!read_request(session, error) || !open_repository(session, error) ||
        !check_history(session, error) || !accept_offer(session, &is_accepted, error) ||
        !ledger_write(&session->repository, &session->ledger, error) ||
        !repository_head(&session->repository, &head, error))
        return false;
    wire_put_fixed(begin_message(session, MESSAGE_WELCOME), session->repository.identity);
    wire_put_number(&session->message, is_accepted);
    bool ok = protocol_send_message(output, &session->message, error);
    for (size_t version = session->known + is_accepted + 1; ok && version <= head; version++) {
        commit_free(&session->commit);
        ok = repository_commit(&session->repository, version, WITH_PAYLOADS, &session->commit,
                               error) &&
             check_expressible(session, error);
        if (ok)
            protocol_put_commit(begin_message(session, MESSAGE_VERSION), session->protocol,
                                &session->commit);
        ok = ok && protocol_send_message(output, &session->message, error);
    }
    return ok;
}

/* Answers in the client's version. A newer client learns ours, and tells its user. */
static bool greet(Session *session, Error *error)
{
    const Server *server = session->server;
    if (!protocol_receive_greeting(server->input, &session->protocol, error))
        return false;
    const bool is_known = session->protocol != PROTOCOL_FUTURE;
    return protocol_send_greeting(server->output, is_known ? session->protocol : PROTOCOL_NEWEST,
                                  error) &&
           (is_known || FAIL(error, "the client has a newer pleach; upgrade pleach on the server"));
}

/* Answers the request, and ends with the ledger or with what went wrong. */
static bool respond(Session *session, Error *error)
{
    const bool is_newest = session->protocol == PROTOCOL_NEWEST;
    Error fault;
    if (answer(session, &fault)) {
        buffer_add(begin_message(session, MESSAGE_DONE),
                   is_newest ? buffer_slice(&session->ledger) : slice_of(""));
    } else {
        const bool is_refusal = is_newest && fault.kind == ERROR_REFUSED;
        wire_put_bytes(begin_message(session, is_refusal ? MESSAGE_REFUSED : MESSAGE_FAILED),
                       slice_of(fault.message));
    }
    return protocol_send_message(session->server->output, &session->message, error);
}

bool server_run(const Server *server, Error *error)
{
    Session session = {.server = server};
    const bool ok = greet(&session, error) &&
                    protocol_receive_message(server->input, &session.message, error) &&
                    respond(&session, error);
    repository_close(&session.repository);
    commit_free(&session.commit);
    buffer_free(&session.path);
    buffer_free(&session.petitions);
    buffer_free(&session.ledger);
    buffer_free(&session.message);
    return ok;
}
