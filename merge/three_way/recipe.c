/* A recipe holds what the request said and what a person decided, and no result. It opens with a
 * fingerprint of what the merge set aside. That tells whether a later pleach, whose rules may
 * differ, has made the same merge. */
#include "merge/three_way/recipe.h"

#include "merge/reconcile/state.h"
#include "merge/three_way/decisions.h"
#include "merge/three_way/set_aside.h"

/* Beyond any file, and still safe to add to. */
#define LARGEST_OFFSET (SIZE_MAX / 4)

Slice merge_file(const Merge *merge, Version version)
{
    return merge->request.files[version];
}

static void put_strings(Buffer *out, const Strings *strings)
{
    wire_put_number(out, strings ? strings->count : 0);
    for (size_t i = 0; strings && i < strings->count; i++)
        wire_put_bytes(out, slice_of(strings->items[i]));
}

static bool read_strings(WireReader *reader, Strings *strings)
{
    for (size_t count = wire_size(reader, reader->rest.size); count--;)
        if (!strings_add(strings, wire_bytes(reader)))
            return false;
    return true;
}

static void put_vocabulary(Buffer *out, const Vocabulary *vocabulary)
{
    for (Term term = 0; term < TERM_COUNT; term++) {
        const size_t count = vocabulary ? vocabulary->statements[term].count : 0;
        wire_put_number(out, count);
        for (size_t i = 0; i < count; i++)
            wire_put_bytes(out, vocabulary->statements[term].items[i].text);
    }
}

static bool read_vocabulary(WireReader *reader, Vocabulary *vocabulary, Error *error)
{
    for (Term term = 0; term < TERM_COUNT; term++)
        for (size_t count = wire_size(reader, reader->rest.size); count--;)
            if (!vocabulary_add(vocabulary, term, wire_bytes(reader), error))
                return false;
    return true;
}

static void put_pins(Buffer *out, const Pins *pins)
{
    wire_put_number(out, pins ? pins->count : 0);
    for (size_t i = 0; pins && i < pins->count; i++) {
        wire_put_number(out, pins->items[i].kind);
        wire_put_number(out, pins->items[i].version);
        wire_put_number(out, pins->items[i].offset);
    }
}

static bool read_pins(WireReader *reader, Pins *pins)
{
    for (size_t count = wire_size(reader, reader->rest.size); count--;) {
        const PinKind kind = (PinKind)wire_size(reader, PIN_KIND_COUNT - 1);
        const Version version = (Version)wire_size(reader, VERSION_COUNT - 1);
        if (!ARRAY_PUSH(pins, (Pin){kind, version, wire_size(reader, LARGEST_OFFSET)}))
            return false;
    }
    return true;
}

bool recipe_write(Merge *merge, Buffer *recipe, Error *error)
{
    const MergeRequest *request = &merge->request;
    /* Whom a preference favours depends on the history, so its choices are listed one by one. */
    const bool has_preference = request->options && request->options->prefer;
    uint64_t fingerprint = 0;
    if (!merge_set_aside_fingerprint(merge, &fingerprint, error))
        return false;
    wire_put_fixed(recipe, fingerprint);
    wire_put_bytes(recipe, slice_of(request->name));
    wire_put_bytes(recipe, slice_of(unit_name(merge->unit)));
    wire_put_bytes(recipe, slice_of(policy_name(has_preference ? POLICY_MANUAL : merge->policy)));
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        put_strings(recipe, request->options ? &request->options->xpaths[kind] : NULL);
    put_vocabulary(recipe, request->vocabulary);
    put_pins(recipe, request->pins);
    EACH_SIDE (side)
        lineage_write_counted(request->lineages[side], recipe);
    merge_save_decisions(merge, has_preference ? DECIDED_IN_ANY_WAY : DECIDED_BY_PERSON, recipe);
    return buffer_ok(recipe, error);
}

static bool read_recipe(Remade *remade, WireReader *reader, Error *error)
{
    Buffer word = {0};
    bool ok = buffer_assign(&remade->name, wire_bytes(reader), error) &&
              buffer_assign(&word, wire_bytes(reader), error) &&
              unit_parse(buffer_string(&word), &remade->options.unit, error) &&
              buffer_assign(&word, wire_bytes(reader), error) &&
              policy_parse(buffer_string(&word), &remade->options.policy, error);
    buffer_free(&word);
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        ok = ok && allocated(read_strings(reader, &remade->options.xpaths[kind]), error);
    ok = ok && read_vocabulary(reader, &remade->vocabulary, error) &&
         allocated(read_pins(reader, &remade->pins), error);
    EACH_SIDE (side)
        ok = ok && lineage_read(wire_bytes(reader), &remade->lineages[side], error);
    return ok && (!reader->is_malformed || FAIL(error, "the record of a merge is damaged"));
}

bool remade_open(Remade *remade, MergeRequest request, Slice recipe, Error *error)
{
    WireReader reader = {.rest = recipe};
    const uint64_t wanted = wire_fixed(&reader);
    uint64_t found = 0;
    if (!read_recipe(remade, &reader, error))
        return false;
    request.name = buffer_string(&remade->name);
    request.options = &remade->options;
    request.vocabulary = &remade->vocabulary;
    request.pins = &remade->pins;
    request.book = SOURCE_ANY_BOOK;
    EACH_SIDE (side)
        request.lineages[side] = &remade->lineages[side];
    if (!(remade->merge = merge_open(&request, error)))
        return false;
    merge_load_decisions(remade->merge, reader.rest);
    const bool ok = merge_set_aside_fingerprint(remade->merge, &found, error);
    if (found != wanted) {
        merge_free(remade->merge);
        remade->merge = NULL;
    }
    return ok;
}

void remade_free(Remade *remade)
{
    merge_free(remade->merge);
    buffer_free(&remade->name);
    merge_options_free(&remade->options);
    vocabulary_free(&remade->vocabulary);
    ARRAY_FREE(&remade->pins);
    EACH_SIDE (side)
        lineage_free(&remade->lineages[side]);
}
