#include "src/cli/blame.h"

#include "model/encoding/decode.h"
#include "model/support/text.h"
#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/workspace/blame.h"
#include "src/workspace/history.h"

enum {
    NARROWEST_MARGIN = sizeof "(uncommitted)" - 1,
    WIDEST_MARGIN = 24, /* longer names push their own line only */
    MOST_NAMED = 8,     /* authors of one line */
};

static const char *name_of(Credit credit)
{
    return credit.author ? credit.author : "(uncommitted)";
}

static bool reveal(const Blame *blame, Span span, Buffer *text, Error *error)
{
    return buffer_assign(text, slice_span(blame->source->text, span), error) &&
           encoding_reveal_in(&blame->source->encoding, text, error);
}

/* One entry for each run of a line that comes from one version. */
static bool write_runs(const Blame *blame, Json *json, Error *error)
{
    const Slice text = blame->source->text;
    const Blamed *words = blame->words.items;
    JsonListing listing = {json, false};
    Position position = {1, 1};
    Buffer run = {0};
    bool ok = true;
    listing_begin(&listing, "runs");
    for (size_t first = 0, last = 0, reached = 0; ok && first < blame->words.count;
         first = ++last) {
        const size_t line = position.line, start = words[first].span.start;
        position = position_from(text, reached, position, start);
        reached = start;
        while (last + 1 < blame->words.count &&
               words[last + 1].credit.version == words[first].credit.version &&
               !has_line_end(slice_cut(text, words[last].span.end, words[last + 1].span.start)))
            last++;
        ok = reveal(blame,
                    (Span){position.line > line ? text_line_start(text, start) : start,
                           words[last].span.end},
                    &run, error);
        json_begin_object(json, NULL);
        json_number(json, "line", position.line);
        json_number(json, "version", words[first].credit.version);
        json_string(json, "author", words[first].credit.author);
        json_text(json, "text", buffer_slice(&run));
        json_end_object(json);
    }
    listing_end(&listing);
    buffer_free(&run);
    return ok;
}

typedef struct {
    const Blame *blame;
    Table inks; /* each author's number, from 1 */
    size_t margin;
    Buffer text;
} Rows;

static Ink ink_of(Rows *rows, Credit credit)
{
    size_t *number =
        credit.author ? table_at(&rows->inks, slice_hash(slice_of(credit.author))) : NULL;
    print_allocated(number || !credit.author);
    if (number && !*number)
        *number = rows->inks.count;
    return number ? (Ink)(INK_FIRST_AUTHOR + (*number - 1) % AUTHOR_INKS) : INK_BOLD;
}

static size_t recency(Credit credit)
{
    return credit.author ? credit.version : SIZE_MAX;
}

/* Each author of these words once, the latest first. Returns how many. */
static size_t list_authors(const Blame *blame, Span words, Credit credits[static MOST_NAMED])
{
    size_t count = 0;
    for (size_t i = words.start; i < words.end; i++) {
        const Credit credit = blame->words.items[i].credit;
        size_t at = 0;
        while (at < count && strcmp(name_of(credits[at]), name_of(credit)) != 0)
            at++;
        if (at == MOST_NAMED || (at < count && recency(credits[at]) >= recency(credit)))
            continue;
        if (at == count)
            count++;
        for (; at && recency(credits[at - 1]) < recency(credit); at--)
            credits[at] = credits[at - 1];
        credits[at] = credit;
    }
    return count;
}

static bool print_row(Rows *rows, size_t number, Span line, Span words, Error *error)
{
    Credit credits[MOST_NAMED];
    const size_t count = list_authors(rows->blame, words, credits);
    size_t width = 0, done = line.start;
    print_part(INK_FAINT, "%4.0zu ", count ? credits->version : 0);
    for (size_t i = 0; i < count; i++) {
        print_part(ink_of(rows, credits[i]), "%s%s", i ? "+" : "", name_of(credits[i]));
        width += utf8_count(slice_of(name_of(credits[i]))) + (i > 0);
    }
    print_part(INK_FAINT, "%*s %4zu: ", (int)(rows->margin - min_size(rows->margin, width)), "",
               number);
    for (size_t i = words.start; i < words.end; i++) {
        const Blamed *word = &rows->blame->words.items[i];
        if (i + 1 < words.end && word[1].credit.version == word->credit.version)
            continue;
        const Span run = {done, i + 1 < words.end ? word[1].span.start : line.end};
        if (!reveal(rows->blame, run, &rows->text, error))
            return false;
        print_part(count > 1 ? ink_of(rows, word->credit) : INK_PLAIN, "%s",
                   buffer_string(&rows->text));
        done = run.end;
    }
    print_end();
    return true;
}

/* Steps to the next line, which is without its end, and to its words. */
static bool next_row(const Blame *blame, size_t *at, Span *line, Span *words)
{
    const Slice text = blame->source->text;
    if (*at >= text.size)
        return false;
    *line = (Span){*at, text_next_line(text, *at)};
    *at = line->end;
    while (span_size(*line) && has_line_end(slice_cut(text, line->end - 1, line->end)))
        line->end--;
    words->start = words->end;
    while (words->end < blame->words.count && blame->words.items[words->end].span.start < *at)
        words->end++;
    return true;
}

static bool print_rows(const Blame *blame, Error *error)
{
    Rows rows = {blame, {0}, NARROWEST_MARGIN, {0}};
    Span line, words = {0};
    bool ok = true;
    for (size_t at = 0; next_row(blame, &at, &line, &words);) {
        Credit credits[MOST_NAMED];
        size_t width = 0;
        for (size_t i = list_authors(blame, words, credits); i-- > 0;)
            width += utf8_count(slice_of(name_of(credits[i]))) + (i > 0);
        rows.margin = max_size(rows.margin, min_size(width, WIDEST_MARGIN));
    }
    words = (Span){0};
    for (size_t at = bom_size(blame->source->text), number = 1;
         ok && next_row(blame, &at, &line, &words); number++)
        ok = print_row(&rows, number, line, words, error);
    table_free(&rows.inks);
    buffer_free(&rows.text);
    return ok;
}

static bool blame_here(Here *here, Error *error)
{
    const Tracked *tracked = NULL;
    Working working;
    Blame found = {0};
    size_t version = 0;
    bool ok = here_load_file(here, &tracked, &working, error) &&
              here_chosen_version(here, WORKING_FILES, &version, error);
    workspace_unlock(&here->workspace);
    ok = ok && blame_find(&here->workspace, tracked, &working, version, &found, error) &&
         (here->json ? write_runs(&found, here->json, error) : print_rows(&found, error));
    blame_free(&found);
    working_free(&working);
    return ok;
}

bool cli_blame(const Arguments *arguments, Error *error)
{
    print_hold();
    return here_run(arguments,
                    (HereTask){.work = blame_here, .path_count = 1, .fetching = FETCH_IF_POSSIBLE},
                    error);
}
