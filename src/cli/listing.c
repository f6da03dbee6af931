#include "src/cli/listing.h"

#include "src/cli/print.h"
#include "src/workspace/differences.h"

void listing_close_entry(JsonListing *listing)
{
    if (listing->has_open_entry) {
        json_end_array(listing->json);
        json_end_object(listing->json);
    }
    listing->has_open_entry = false;
}

void listing_begin(JsonListing *listing, const char *key)
{
    if (listing->json) {
        json_begin_object(listing->json, NULL);
        json_begin_array(listing->json, key);
    }
}

void listing_end(JsonListing *listing)
{
    if (listing->json) {
        listing_close_entry(listing);
        json_end_array(listing->json);
        json_end_object(listing->json);
    }
}

bool listing_tell_change(void *context, const Summary *summary, const char *node, Position position,
                         Error *error)
{
    Json *json = ((JsonListing *)context)->json;
    if (!json) {
        Buffer lines = {0};
        const bool ok = audience_of_lines(&lines).change(&lines, summary, node, position, error);
        print_described(buffer_slice(&lines));
        buffer_free(&lines);
        return ok;
    }
    json_begin_object(json, NULL);
    json_string(json, "action", summary_verb_name(summary->verb));
    json_string(json, "kind", node_kind_name(summary->kind));
    json_string(json, "node", node);
    json_number(json, "line", position.line);
    json_number(json, "column", position.column);
    json_text(json, "before", summary->before);
    json_text(json, "after", summary->after);
    json_end_object(json);
    return true;
}
