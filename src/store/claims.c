#include "src/store/claims.h"

#include "merge/diff/diff.h"
#include "model/tree/node_path.h"

#include <assert.h>
#include <time.h>

/* Two weeks, so that an owner who is away still finds the notice. */
enum { NOTICE_SECONDS = 14 * 24 * 3600 };

static bool keep_text(Claims *claims, Query *query, int column, const char **text)
{
    Slice bytes = query_bytes(query, column);
    const bool ok = arena_keep(&claims->strings, &bytes);
    *text = bytes.data;
    return ok;
}

bool claims_read(Repository *repository, size_t file, Claims *claims, Error *error)
{
    bool is_current = false, ok = database_is_current(&repository->database, &is_current, error);
    if (!ok || !is_current) /* format 1 has no claims */
        return ok;
    Query query = query_start(
        &repository->database,
        "SELECT id, file, version, start, end, expires, path, node, owner, reason, breaker"
        " FROM claims WHERE expires > ?2 AND ?1 IN (file, 0) ORDER BY path, start, id",
        VALUES(number_value(file), number_value((uint64_t)time(NULL))));
    while (ok && query_next(&query)) {
        Claim claim = {.id = (size_t)query_number(&query, 0),
                       .file = (size_t)query_number(&query, 1),
                       .version = (size_t)query_number(&query, 2),
                       .span = {(size_t)query_number(&query, 3), (size_t)query_number(&query, 4)},
                       .expires = query_number(&query, 5)};
        ok = allocated(keep_text(claims, &query, 6, &claim.path) &&
                           keep_text(claims, &query, 7, &claim.node) &&
                           keep_text(claims, &query, 8, &claim.owner) &&
                           keep_text(claims, &query, 9, &claim.reason) &&
                           keep_text(claims, &query, 10, &claim.breaker) &&
                           ARRAY_PUSH(&claims->all, claim),
                       error);
    }
    return query_end(&query, ok, error);
}

void claims_free(Claims *claims)
{
    ARRAY_FREE(&claims->all);
    arena_free(&claims->strings);
}

bool claims_put(Repository *repository, const Claim *claim, Error *error)
{
    assert(repository->database.is_writing);
    return database_run(
        &repository->database,
        "INSERT OR REPLACE INTO claims VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        VALUES(number_value(claim->id), number_value(claim->file), number_value(claim->version),
               number_value(claim->span.start), number_value(claim->span.end),
               number_value(claim->expires), text_value(claim->path), text_value(claim->node),
               text_value(claim->owner), text_value(claim->reason), text_value(claim->breaker)),
        error);
}

static bool drop_with_expired(Repository *repository, size_t id, Error *error)
{
    return database_run(&repository->database, "DELETE FROM claims WHERE id = ? OR expires <= ?",
                        VALUES(number_value(id), number_value((uint64_t)time(NULL))), error);
}

static bool refuse_for(const Claim *claim, const char *advice, Error *error)
{
    return REFUSE(error, "%s is claimed by %s%s%s%s; %s", claim->node, claim->owner,
                  *claim->reason ? " (" : "", claim->reason, *claim->reason ? ")" : "", advice);
}

/* The owner hears once of each person who breaks in. */
static bool tell_owner(Repository *repository, Claim claim, const char *breaker, Error *error)
{
    claim.id = 0;
    claim.breaker = *breaker ? breaker : "someone";
    claim.expires = (uint64_t)time(NULL) + NOTICE_SECONDS;
    return database_run(&repository->database,
                        "DELETE FROM claims WHERE (file, node, owner, breaker) = (?, ?, ?, ?)",
                        VALUES(number_value(claim.file), text_value(claim.node),
                               text_value(claim.owner), text_value(claim.breaker)),
                        error) &&
           claims_put(repository, &claim, error);
}

bool claims_make(Repository *repository, const Claim *claim, Error *error)
{
    Claims present = {0};
    Claim made = *claim;
    uint64_t is_current = 0;
    bool ok =
        database_number(&repository->database,
                        "SELECT 1 FROM files WHERE file = ? AND version <= ? AND path IS NOT NULL",
                        VALUES(number_value(claim->file), number_value(claim->version)),
                        &is_current, error) &&
        (is_current || REFUSE(error, "the file has just changed in the repository; try again")) &&
        drop_with_expired(repository, 0, error) &&
        claims_read(repository, claim->file, &present, error);
    EACH (other, &present.all) {
        const bool is_own = strcmp(other->owner, claim->owner) == 0;
        if (is_own && strcmp(other->node, claim->node) == 0) {
            made.reason = *made.reason ? made.reason : other->reason;
            ok = ok && drop_with_expired(repository, other->id, error);
        }
        const bool overlaps =
            other->span.start < claim->span.end && claim->span.start < other->span.end;
        if (ok && overlaps && !is_own && !claim_is_broken(other))
            ok = refuse_for(other, "ask them, or break it with pleach unclaim --force", error);
    }
    ok = ok && claims_put(repository, &made, error);
    claims_free(&present);
    return ok;
}

bool claims_end(Repository *repository, size_t id, const char *author, bool is_forced, Error *error)
{
    Claims present = {0};
    bool ok = claims_read(repository, 0, &present, error);
    EACH (claim, &present.all)
        if (ok && claim->id == id && strcmp(claim->owner, author) != 0)
            ok = is_forced ? tell_owner(repository, *claim, author, error)
                           : refuse_for(claim, "--force breaks the claim, and tells them", error);
    claims_free(&present);
    return ok && drop_with_expired(repository, id, error);
}

/* Finds the claimed node in the newer text. Without a tree, only its unchanged bytes tell. */
static bool find_again(Diff *diff, Claim *claim, Buffer *node, bool *is_changed)
{
    const Slice older = diff->older.text, newer = diff->newer.text;
    const Slice was = claim->span.start < claim->span.end && claim->span.end <= older.size
                          ? slice_span(older, claim->span)
                          : slice_of("");
    Node *found = NULL;
    if (diff->older.format != FORMAT_XML || !was.size) {
        const size_t start = was.size ? slice_find(newer, 0, was) : newer.size;
        claim->span = start < newer.size ? (Span){start, start + was.size} : (Span){0};
    } else {
        if (!tree_node_starting(&diff->older, claim->span.start, NODE_ROOT, &found) ||
            (found && !matching_counterpart(&diff->matching, found, &found)))
            return false;
        claim->span = found ? found->span : (Span){0};
    }
    *is_changed = !slice_equal(was, slice_span(newer, claim->span));
    buffer_clear(node);
    if (found)
        node_path(found, node);
    return !node->failed;
}

/* `diff` is NULL if the file is removed. A claim whose node is gone ends. */
static bool carry_over(Repository *repository, const Commit *commit, const char *path, Diff *diff,
                       const Claim *claim, Error *error)
{
    Claim next = *claim;
    Buffer node = {0};
    bool is_changed = true;
    if (!diff)
        next.span = (Span){0};
    bool ok = !diff || allocated(find_again(diff, &next, &node, &is_changed), error);
    next.version = commit->number;
    next.path = path;
    next.node = node.size ? node.data : claim->node;
    if (ok && is_changed && strcmp(claim->owner, commit->author) != 0)
        ok =
            commit->overrides_claims
                ? tell_owner(repository, next, commit->author, error)
                : refuse_for(claim, "take your change to it back, or pleach commit --force", error);
    ok = ok && (span_size(next.span) ? claims_put(repository, &next, error)
                                     : drop_with_expired(repository, claim->id, error));
    buffer_free(&node);
    return ok;
}

bool claims_follow(Repository *repository, const Commit *commit, const FileChange *change,
                   const Slice *contents, const Lineage *lineage, Error *error)
{
    Claims claims = {0};
    Source older = {0}, newer = {0};
    Diff diff = {0};
    bool ok = claims_read(repository, change->file, &claims, error) &&
              (!claims.all.count || !contents ||
               (commit_load_source(&older, contents[0], change->path, change->traits, error) &&
                commit_load_source(&newer, contents[1], change->path, change->traits, error) &&
                diff_init(&diff, older.text, newer.text,
                          diff_common_format(older.format, newer.format), lineage, NULL, error)));
    EACH (claim, &claims.all)
        if (ok && !claim_is_broken(claim))
            ok =
                carry_over(repository, commit, change->path, contents ? &diff : NULL, claim, error);
    diff_free(&diff);
    source_free(&older);
    source_free(&newer);
    claims_free(&claims);
    return ok;
}
