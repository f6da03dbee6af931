/* One connection carries one request. It says which version the mirror has, and may offer a commit
 * or petitions. The answer is a welcome, the versions that the mirror lacks, and the ledger.
 *
 * The mirror checks each version as it appends it, and takes them in order, a batch to a
 * transaction. A connection that is cut thus leaves it behind but sound. */
#include "src/remote/client.h"

#include "src/remote/protocol.h"
#include "src/remote/ssh.h"
#include "src/store/append.h"
#include "src/store/ledger.h"
#include "src/system/files.h"

/* Batches keep the mirror unlocked while the network is awaited, and bound the memory. */
enum { BATCH_BYTES = 32 << 20 };

typedef struct {
    const Remote *remote;
    const Commit *offered;
    Slice petitions;
    Repository mirror;
    Process ssh;
    Buffer message;
    ARRAY(Commit) batch;
    size_t batch_bytes;
    bool was_answered; /* so a failure is the server's word, and not ssh's */
} Exchange;

static bool check_greeting(Exchange *exchange, Error *error)
{
    Protocol protocol;
    if (!protocol_receive_greeting(exchange->ssh.channel, &protocol, error))
        return false;
    exchange->was_answered = protocol != PROTOCOL_NEWEST;
    return protocol == PROTOCOL_NEWEST ||
           FAIL(error, "the server has %s pleach, which speaks another protocol; upgrade pleach %s",
                protocol < PROTOCOL_NEWEST ? "an older" : "a newer",
                protocol < PROTOCOL_NEWEST ? "on the server" : "on this machine");
}

static bool send_request(Exchange *exchange, const char *path, Error *error)
{
    Buffer *message = &exchange->message;
    size_t head = 0;
    uint64_t token = 0;
    if (exchange->mirror.identity && !repository_head(&exchange->mirror, &head, error))
        return false;
    /* The server accepts an offer only if the version named here is its newest. */
    if (exchange->offered)
        head = exchange->offered->number - 1;
    if (head && !repository_token(&exchange->mirror, head, &token, error))
        return false;
    wire_put_number(message, MESSAGE_REQUEST);
    wire_put_bytes(message, slice_of(path));
    wire_put_fixed(message, exchange->mirror.identity);
    wire_put_number(message, head);
    wire_put_fixed(message, token);
    wire_put_bytes(message, exchange->petitions);
    if (exchange->offered)
        protocol_put_commit(message, PROTOCOL_NEWEST, exchange->offered);
    if (!protocol_send_greeting(exchange->ssh.channel, PROTOCOL_NEWEST, error))
        return false;
    /* A server of another version hangs up after its greeting, which then says why. */
    const bool is_sent = protocol_send_message(exchange->ssh.channel, message, error);
    return check_greeting(exchange, error) && is_sent;
}

/* Another process may have fetched the same versions meanwhile. */
static bool store_commits(Repository *mirror, const Commit *commits, size_t count, Error *error)
{
    size_t head = 0;
    if (!count)
        return true;
    if (!repository_begin(mirror, error))
        return false;
    bool ok = repository_head(mirror, &head, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = commits[i].number <= head || repository_append(mirror, &commits[i], CHECK_COPY, error);
    return repository_end(mirror, ok, error);
}

static void clear_batch(Exchange *exchange)
{
    EACH (commit, &exchange->batch)
        commit_free(commit);
    ARRAY_FREE(&exchange->batch);
    exchange->batch_bytes = 0;
}

static bool store_batch(Exchange *exchange, Error *error)
{
    const bool ok =
        store_commits(&exchange->mirror, exchange->batch.items, exchange->batch.count, error);
    clear_batch(exchange);
    return ok;
}

static bool take_welcome(Exchange *exchange, WireReader *reader, Error *error)
{
    const char *path = exchange->remote->mirror;
    const uint64_t identity = wire_fixed(reader);
    const bool is_accepted = wire_number(reader) && exchange->offered;
    if (!exchange->mirror.identity && (!repository_create(path, identity, error) ||
                                       !repository_open(&exchange->mirror, path, error)))
        return false;
    /* The server does not send an accepted commit back. */
    return !is_accepted || store_commits(&exchange->mirror, exchange->offered, 1, error);
}

static bool take_version(Exchange *exchange, WireReader *reader, Error *error)
{
    exchange->batch_bytes += reader->rest.size;
    return allocated(ARRAY_PUSH(&exchange->batch, (Commit){0}), error) &&
           protocol_take_commit(reader, PROTOCOL_NEWEST, &ARRAY_LAST(&exchange->batch), error) &&
           (exchange->batch_bytes < BATCH_BYTES || store_batch(exchange, error));
}

static bool receive_answer(Exchange *exchange, Error *error)
{
    bool ok = true;
    for (bool is_first = true;
         ok && protocol_receive_message(exchange->ssh.channel, &exchange->message, error);
         is_first = false) {
        WireReader reader = {.rest = buffer_slice(&exchange->message)};
        const uint64_t kind = wire_number(&reader);
        if (kind == MESSAGE_FAILED || kind == MESSAGE_REFUSED) {
            const Slice reason = wire_bytes(&reader);
            error_set(error, kind == MESSAGE_FAILED ? ERROR_FAILED : ERROR_REFUSED, "%.*s",
                      (int)min_size(reason.size, ERROR_MESSAGE_SIZE),
                      reason.size ? reason.data : "");
            ok = false;
        } else if (kind == MESSAGE_DONE && !is_first) {
            exchange->was_answered = true;
            return store_batch(exchange, error) &&
                   ledger_replace(&exchange->mirror, reader.rest, error);
        } else if (kind == MESSAGE_WELCOME && is_first) {
            ok = take_welcome(exchange, &reader, error);
        } else if (kind == MESSAGE_VERSION && !is_first) {
            ok = take_version(exchange, &reader, error);
        } else {
            ok = FAIL(error, "the other side sent a message out of turn");
        }
        exchange->was_answered = !ok;
    }
    return false;
}

bool remote_exchange(const Remote *remote, const Commit *commit, Slice petitions, Error *error)
{
    Exchange exchange = {.remote = remote, .offered = commit, .petitions = petitions};
    const char *path = NULL;
    Error of_ssh;
    bool ok = (!file_exists(remote->mirror) ||
               repository_open(&exchange.mirror, remote->mirror, error)) &&
              ssh_start(remote->address, remote->terminal, &exchange.ssh, &path, error);
    if (ok) {
        ok = send_request(&exchange, path, error) && receive_answer(&exchange, error);
        process_stop_unless_ending(&exchange.ssh);
        if (!process_finish(&exchange.ssh, "ssh", &of_ssh) && !ok && !exchange.was_answered) {
            const Error own = *error;
            error_set(error, ERROR_FAILED, "%s (%s)", own.message, of_ssh.message);
        }
        if (!ok)
            error_prefix(error, "%s: ", remote->address);
    }
    clear_batch(&exchange);
    repository_close(&exchange.mirror);
    buffer_free(&exchange.message);
    return ok;
}
