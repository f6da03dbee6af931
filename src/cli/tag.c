#include "src/cli/tag.h"

#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/store/ledger.h"
#include "src/workspace/connect.h"

static void tell_tags(const Tags *tags, Json *json)
{
    JsonListing listing = {json, false};
    listing_begin(&listing, "tags");
    EACH (tag, &tags->all) {
        if (!json) {
            print_line("%-20s version %zu", tag->name, tag->version);
            continue;
        }
        json_begin_object(json, NULL);
        json_string(json, "name", tag->name);
        json_number(json, "version", tag->version);
        json_end_object(json);
    }
    listing_end(&listing);
}

static bool change_tag(Here *here, Tags *made, Error *error)
{
    const Arguments *arguments = here->arguments;
    const bool deletes = has_option(arguments, OPTION_DELETE);
    Tag tag = {arguments->operands[0], 0};
    Buffer petitions = {0};
    bool ok = here_chosen_version(here, here->workspace.version, &tag.version, error);
    if (deletes)
        ledger_ask_untag(&petitions, tag.name);
    else
        ledger_ask_tag(&petitions, tag, has_option(arguments, OPTION_FORCE));
    ok = ok && workspace_petition(&here->workspace, &petitions, error) &&
         (deletes || allocated(ARRAY_PUSH(&made->all, tag), error));
    if (ok && deletes && !here->json)
        print_line("Deleted the tag %s", tag.name);
    buffer_free(&petitions);
    return ok;
}

static bool tag_here(Here *here, Error *error)
{
    Tags tags = {0};
    const bool ok = workspace_connect(&here->workspace, error) &&
                    (here->arguments->count ? change_tag(here, &tags, error)
                                            : tags_read(&here->workspace.repository, &tags, error));
    workspace_unlock(&here->workspace);
    if (ok)
        tell_tags(&tags, here->json);
    tags_free(&tags);
    return ok;
}

bool cli_tag(const Arguments *arguments, Error *error)
{
    if (!arguments->count &&
        (has_option(arguments, OPTION_REVISION) || has_option(arguments, OPTION_DELETE)))
        return FAIL(error, "pleach tag: give the tag's NAME; without options it lists them");
    return here_run(arguments,
                    (HereTask){.work = tag_here,
                               .fetching = arguments->count ? FETCH_OR_FAIL : FETCH_IF_POSSIBLE},
                    error);
}
