#include "src/store/ledger.h"

#include "src/store/append.h"

#include <time.h>

/* The numbers are sent. */
typedef enum {
    PETITION_TAG = 1,
    PETITION_UNTAG = 2,
    PETITION_CLAIM = 3,
    PETITION_UNCLAIM = 4
} PetitionKind;

typedef enum {
    AS_ASKED,  /* a user's wish, which may be refused */
    AS_COPIED, /* a mirror takes the original's ledger in place of its own */
} Granting;

static void put_text(Buffer *out, const char *text)
{
    wire_put_bytes(out, (Slice){text, strlen(text) + 1});
}

static const char *take_text(WireReader *reader)
{
    const Slice text = wire_bytes(reader);
    reader->is_malformed |= slice_find_byte(text, 0, '\0') + 1 != text.size;
    return reader->is_malformed ? "" : text.data;
}

void ledger_ask_tag(Buffer *petitions, Tag tag, bool is_forced)
{
    wire_put_number(petitions, PETITION_TAG);
    put_text(petitions, tag.name);
    wire_put_number(petitions, tag.version);
    wire_put_number(petitions, is_forced);
}

void ledger_ask_untag(Buffer *petitions, const char *name)
{
    wire_put_number(petitions, PETITION_UNTAG);
    put_text(petitions, name);
}

void ledger_ask_claim(Buffer *petitions, const Claim *claim)
{
    const uint64_t numbers[] = {PETITION_CLAIM,    claim->id,       claim->file,   claim->version,
                                claim->span.start, claim->span.end, claim->expires};
    const char *const texts[] = {claim->path, claim->node, claim->owner, claim->reason,
                                 claim->breaker};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        wire_put_number(petitions, numbers[i]);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        put_text(petitions, texts[i]);
}

static Claim take_claim(WireReader *reader)
{
    Claim claim = {0};
    size_t *const numbers[] = {&claim.id, &claim.file, &claim.version, &claim.span.start,
                               &claim.span.end};
    const char **const texts[] = {&claim.path, &claim.node, &claim.owner, &claim.reason,
                                  &claim.breaker};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        *numbers[i] = wire_size(reader, UINT32_MAX);
    /* The limit leaves room to add the present time. */
    claim.expires = wire_size(reader, SIZE_MAX / 4);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = take_text(reader);
    return claim;
}

void ledger_ask_unclaim(Buffer *petitions, size_t id, const char *author, bool is_forced)
{
    wire_put_number(petitions, PETITION_UNCLAIM);
    put_text(petitions, author);
    wire_put_number(petitions, id);
    wire_put_number(petitions, is_forced);
}

static bool grant_claim(Repository *repository, Claim claim, Granting granting, Error *error)
{
    if (granting == AS_COPIED)
        return claims_put(repository, &claim, error);
    claim.id = 0;
    claim.breaker = "";
    claim.expires += (uint64_t)time(NULL);
    return claims_make(repository, &claim, error);
}

/* Leaves it to the caller to notice that the reader has failed. */
static bool grant_one(Repository *repository, WireReader *reader, Granting granting, Error *error)
{
    const uint64_t kind = wire_number(reader);
    if (kind == PETITION_CLAIM) {
        const Claim claim = take_claim(reader);
        return reader->is_malformed || grant_claim(repository, claim, granting, error);
    }
    const char *name = take_text(reader); /* of the tag, or of who ends a claim */
    if (kind == PETITION_UNTAG)
        return reader->is_malformed || tags_remove(repository, name, error);
    const size_t number = wire_size(reader, UINT32_MAX); /* the tag's version, or the claim's id */
    const bool is_forced = wire_number(reader);
    reader->is_malformed |= kind != PETITION_TAG && kind != PETITION_UNCLAIM;
    if (reader->is_malformed)
        return true;
    return kind == PETITION_TAG ? tags_put(repository, (Tag){name, number}, is_forced, error)
                                : claims_end(repository, number, name, is_forced, error);
}

static bool grant_all(Repository *repository, Slice petitions, Granting granting, Error *error)
{
    WireReader reader = {.rest = petitions};
    if (!repository_begin(repository, error))
        return false;
    bool ok = granting == AS_ASKED ||
              database_script(&repository->database, "DELETE FROM tags; DELETE FROM claims", error);
    while (ok && reader.rest.size && !reader.is_malformed)
        ok = grant_one(repository, &reader, granting, error);
    if (ok && reader.is_malformed)
        ok = FAIL(error, "the other side sent a malformed tag or claim");
    return repository_end(repository, ok, error);
}

bool ledger_grant(Repository *repository, Slice petitions, Error *error)
{
    return grant_all(repository, petitions, AS_ASKED, error);
}

bool ledger_write(Repository *repository, Buffer *out, Error *error)
{
    Tags tags = {0};
    Claims claims = {0};
    const bool ok =
        tags_read(repository, &tags, error) && claims_read(repository, 0, &claims, error);
    EACH (tag, &tags.all)
        ledger_ask_tag(out, *tag, true);
    EACH (claim, &claims.all)
        ledger_ask_claim(out, claim);
    tags_free(&tags);
    claims_free(&claims);
    return ok && buffer_ok(out, error);
}

bool ledger_replace(Repository *mirror, Slice ledger, Error *error)
{
    Buffer present = {0};
    const bool ok =
        ledger_write(mirror, &present, error) && (slice_equal(buffer_slice(&present), ledger) ||
                                                  grant_all(mirror, ledger, AS_COPIED, error));
    buffer_free(&present);
    return ok;
}
