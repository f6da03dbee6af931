/* Up to four states of a file lie on one line: the reference, the state last recorded, the file
 * that an editor loaded, and the present text. The record has the lineage of the first stretch, and
 * the editor that of the last. Only a stretch that nobody watched is inferred, between its two ends
 * and no further, and the lineages are then composed. With neither a record nor an editor nothing
 * is inferred here, and the lineage stays unknown.
 *
 * A pin is an offset. It is tied to the reference where that has its node, and so outlasts any
 * edit. Other pins count in the recorded state, and are carried on from there when the file is
 * loaded. */
#include "src/workspace/working.h"

#include "merge/diff/tracing.h"
#include "src/workspace/disk.h"

static bool load_pins(Workspace *workspace, const Tracked *tracked, Pins *pins, Error *error)
{
    Query query =
        query_start(&workspace->database, "SELECT kind, in_reference, start FROM pins WHERE id = ?",
                    VALUES(number_value(tracked->id)));
    bool ok = true;
    while (ok && query_next(&query)) {
        const Pin pin = {query_number(&query, 0) ? PIN_MARK : PIN_LOCK,
                         query_number(&query, 1) ? VERSION_BASE : VERSION_LOCAL,
                         (size_t)query_number(&query, 2)};
        ok = allocated(ARRAY_PUSH(pins, pin), error);
    }
    return query_end(&query, ok, error);
}

bool working_has_pins(Workspace *workspace, const Tracked *tracked, bool *found, Error *error)
{
    uint64_t count = 0;
    const bool ok =
        database_number(&workspace->database, "SELECT 1 FROM pins WHERE id = ?1 OR NOT ?1",
                        VALUES(number_value(tracked ? tracked->id : 0)), &count, error);
    *found = count > 0;
    return ok;
}

bool working_forget_pins(Workspace *workspace, const Tracked *tracked, Error *error)
{
    return database_run(&workspace->database, "DELETE FROM pins WHERE id = ?",
                        VALUES(number_value(tracked->id)), error);
}

static bool diff_checked(Diff *diff, const Source *from, const Source *to, const Lineage *lineage,
                         const Vocabulary *vocabulary, Error *error)
{
    return diff_init(diff, from->text, to->text, diff_common_format(from->format, to->format),
                     lineage, vocabulary, error);
}

bool working_diff(const Working *working, Diff *diff, Error *error)
{
    return diff_checked(diff, &working->base, &working->now, &working->lineage,
                        &working->rules.settings.vocabulary, error);
}

/* Moves the pins of `version` from one checked source to another, dropping those whose node is
 * gone. */
static bool follow_pins(Pins *pins, Version version, const Source *from, const Source *to,
                        const Lineage *lineage, const Vocabulary *vocabulary, Error *error)
{
    size_t wanted = 0, kept = 0;
    EACH (pin, pins)
        wanted += pin->version == version;
    if (!wanted)
        return true;
    Diff diff;
    Trace lines = {0};
    bool ok = diff_checked(&diff, from, to, lineage, vocabulary, error) &&
              (diff.older.format == FORMAT_XML || diff_trace(&diff, &lines, error));
    EACH (pin, pins) {
        if (ok && pin->version == version) {
            if (diff.older.format == FORMAT_XML)
                ok = diff_follow(&diff, &pin->offset, error);
            else
                pin->offset = trace_map_position(&lines, pin->offset);
        }
        if (pin->offset != NO_OFFSET)
            pins->items[kept++] = *pin;
    }
    pins->count = kept;
    ARRAY_FREE(&lines);
    diff_free(&diff);
    return ok;
}

/* Replaces `lineage` by that from a checked source to `raw`, which another tool made of it. */
static bool infer_outside_edit(const Working *working, const Source *from, Slice raw,
                               const char *path, Lineage *lineage, Error *error)
{
    if (slice_equal(from->raw, raw))
        return allocated(lineage_set_unchanged(lineage, from->text.size), error);
    Source to;
    const bool ok = source_load_part(&to, raw, path, error) &&
                    diff_infer(from->text, to.text, diff_common_format(from->format, to.format),
                               &working->rules.settings.vocabulary, lineage, error);
    source_free(&to);
    return ok;
}

/* Sets `onward` to the lineage from `seen`, the recorded state, through the editor's work to `now`,
 * and the file's own to match. They stay unknown if the editor loaded an ill-formed file. */
static bool follow_editor(Working *working, const Source *seen, const Record *record,
                          const Edited *edited, const char *path, Lineage *onward, Error *error)
{
    LoadedState *loaded = &working->loaded;
    Lineage unsaved = {0};
    loaded->digest = digest_of(edited->loaded);
    /* The recorded state was never saved, and the file is still the one under it. */
    const bool has_stayed = digest_equal(loaded->digest, record->loaded.digest) &&
                            !slice_equal(seen->raw, edited->loaded);
    bool ok = (slice_equal(edited->text, working->now.text) || working_check(working, error)) &&
              allocated(lineage_copy(&unsaved, edited->lineage), error) &&
              diff_infer_onward(edited->text, working->now.text, working->now.format,
                                &working->rules.settings.vocabulary, &unsaved, error);
    if (has_stayed)
        ok = ok && allocated(lineage_copy(&loaded->lineage, &record->loaded.lineage), error);
    else
        ok = ok && infer_outside_edit(working, seen, edited->loaded, path, onward, error) &&
             allocated(lineage_copy(&loaded->lineage, &record->lineage) &&
                           lineage_extend(&loaded->lineage, onward) &&
                           lineage_extend(onward, &unsaved),
                       error);
    ok = ok && allocated(lineage_copy(&working->lineage, &loaded->lineage) &&
                             lineage_extend(&working->lineage, &unsaved),
                         error);
    lineage_free(&unsaved);
    return ok;
}

/* The same where the file is on disk, or the editor's work tells nothing. */
static bool follow_disk(Working *working, const Source *seen, const Record *record,
                        const char *path, Lineage *onward, Error *error)
{
    if (digest_is_set(record->loaded.digest) && !slice_equal(seen->raw, working->now.raw) &&
        digest_equal(record->loaded.digest, digest_of(working->now.raw)))
        return allocated(lineage_copy(&working->lineage, &record->loaded.lineage), error);
    return infer_outside_edit(working, seen, working->now.raw, path, onward, error) &&
           allocated(lineage_copy(&working->lineage, &record->lineage) &&
                         lineage_extend(&working->lineage, onward),
                     error);
}

/* Carries the lineage and the pins on from the recorded state to the present one. */
static bool catch_up(Working *working, Record *record, const Edited *edited, const char *path,
                     Error *error)
{
    Source recorded = {0};
    const Source *seen = record->exists ? &recorded : &working->base;
    Lineage onward = {0};
    bool ok = !record->exists || commit_load_source(&recorded, buffer_slice(&record->content), path,
                                                    (FileTraits){0}, error);
    if (ok && !record->lineage.is_known)
        ok = infer_outside_edit(working, &working->base, seen->raw, path, &record->lineage, error);
    ok = ok && (!edited || follow_editor(working, seen, record, edited, path, &onward, error)) &&
         (working->lineage.is_known || !record->exists ||
          follow_disk(working, seen, record, path, &onward, error));
    if (ok && working->pins.count && !slice_equal(seen->raw, working->now.raw))
        ok = working_check(working, error) &&
             follow_pins(&working->pins, VERSION_LOCAL, seen, &working->now, &onward,
                         &working->rules.settings.vocabulary, error);
    lineage_free(&onward);
    source_free(&recorded);
    return ok;
}

/* `content` is NULL if the file is not there. */
static bool load_state(Workspace *workspace, const Tracked *tracked, const Slice *content,
                       const Edited *edited, const MergeOptions *options, Working *working,
                       Error *error)
{
    const char *path = tracked_name(tracked);
    if (tracked->base_path &&
        !contents_get(&workspace->database, tracked->reference, &working->reference, error))
        return false;
    const Slice reference = buffer_slice(&working->reference);
    Record record = {0};
    const bool ok =
        commit_load_source(&working->base, reference,
                           tracked->base_path ? tracked->base_path : path, tracked->traits,
                           error) &&
        source_read(&working->now, content ? *content : reference, path, error) &&
        workspace_rules(workspace, path, working->now.raw, options, &working->rules, error) &&
        load_pins(workspace, tracked, &working->pins, error) &&
        record_read(workspace, tracked, working->base.raw, &record, error) &&
        (!(record.exists || edited) || catch_up(working, &record, edited, path, error));
    record_free(&record);
    return ok;
}

bool working_load(Workspace *workspace, const Tracked *tracked, const Edited *edited,
                  const MergeOptions *options, Working *working, Error *error)
{
    Digest on_disk = {{0}};
    *working = (Working){.book = file_rules_book(&working->rules)};
    if (edited)
        return load_state(workspace, tracked, &edited->edited, edited, options, working, error);
    if (tracked->path && !disk_read(workspace, tracked->path, &working->content, &on_disk, error))
        return false;
    const Slice content = buffer_slice(&working->content);
    return load_state(workspace, tracked, digest_is_set(on_disk) ? &content : NULL, NULL, options,
                      working, error);
}

bool working_load_with(Workspace *workspace, const Tracked *tracked, Slice content,
                       Working *working, Error *error)
{
    *working = (Working){.book = file_rules_book(&working->rules)};
    return load_state(workspace, tracked, &content, NULL, NULL, working, error);
}

void working_free(Working *working)
{
    source_free(&working->base);
    source_free(&working->now);
    buffer_free(&working->reference);
    buffer_free(&working->content);
    lineage_free(&working->lineage);
    lineage_free(&working->loaded.lineage);
    ARRAY_FREE(&working->pins);
    file_rules_free(&working->rules);
}

bool working_check(Working *working, Error *error)
{
    if (!working->is_checked && !source_check_within(&working->now, working->book, NULL, error))
        return false;
    if (working->rules.failed)
        return out_of_memory(error);
    working->is_checked = true;
    if (!working->base.raw.size)
        working->base.format = working->now.format;
    return true;
}

static bool tie_pins_to_reference(Working *working, Error *error)
{
    Diff diff = {0};
    bool ok = !working->pins.count || working_diff(working, &diff, error);
    EACH (pin, &working->pins) {
        Node *node = NULL;
        if (ok && pin->version == VERSION_LOCAL && diff.newer.format == FORMAT_XML)
            ok = allocated(tree_node_starting(&diff.newer, pin->offset, NODE_ROOT, &node) &&
                               (!node || matching_counterpart(&diff.matching, node, &node)),
                           error);
        if (ok && node)
            *pin = (Pin){pin->kind, VERSION_BASE, node->span.start};
    }
    diff_free(&diff);
    return ok;
}

bool working_record(Workspace *workspace, const Tracked *tracked, Working *working, Error *error)
{
    Database *database = &workspace->database;
    const Value id = number_value(tracked->id);
    Delta delta = {0};
    bool ok = working_check(working, error) && tie_pins_to_reference(working, error) &&
              working_forget_pins(workspace, tracked, error);
    EACH (pin, &working->pins)
        ok = ok && database_run(database, "INSERT INTO pins VALUES (?, ?, ?, ?)",
                                VALUES(id, number_value(pin->kind),
                                       number_value(pin->version == VERSION_BASE),
                                       number_value(pin->offset)),
                                error);
    /* Equal nodes may have changed places, which matters once one of them is edited. */
    const bool is_untouched =
        slice_equal(working->base.raw, working->now.raw) && working->lineage.kept.count < 2;
    /* A new file is committed as it is, so only pins need its past. */
    if (is_untouched || (!tracked->base_path && !working->pins.count))
        ok = ok && record_forget(workspace, tracked, error);
    else
        ok = ok &&
             diff_sources(&working->base, &working->now, &working->lineage,
                          &working->rules.settings.vocabulary, &delta, NULL, error) &&
             record_write(workspace, tracked, &delta, &working->lineage, &working->loaded, error);
    ARRAY_FREE(&delta);
    return ok;
}

bool working_record_rewrite(Workspace *workspace, const Tracked *tracked, Slice before, Slice after,
                            const Lineage *lineage, Error *error)
{
    Source written = {0};
    Working working = {0};
    const bool ok = !lineage->is_known ||
                    (source_read(&written, after, tracked->path, error) &&
                     working_load(workspace, tracked,
                                  &(Edited){tracked->path, before, after, written.text, lineage},
                                  NULL, &working, error) &&
                     working_record(workspace, tracked, &working, error));
    working_free(&working);
    source_free(&written);
    return ok;
}

bool working_localise_pins(Working *working, Error *error)
{
    Diff diff = {0};
    bool ok = !working->pins.count ||
              (working_check(working, error) && working_diff(working, &diff, error));
    EACH (pin, &working->pins) {
        size_t offset = pin->offset;
        if (!ok || pin->version != VERSION_BASE || diff.older.format != FORMAT_XML)
            continue;
        ok = diff_follow(&diff, &offset, error);
        if (ok && offset != NO_OFFSET)
            *pin = (Pin){pin->kind, VERSION_LOCAL, offset};
    }
    diff_free(&diff);
    return ok;
}

bool working_advance(Workspace *workspace, const Tracked *tracked, Working *working,
                     const Advance *advance, Error *error)
{
    const Vocabulary *vocabulary = &working->rules.settings.vocabulary;
    Working next = {.book = SOURCE_ANY_BOOK, .is_checked = advance->is_checked};
    bool ok = commit_load_source(&next.base, advance->reference,
                                 tracked->base_path ? tracked->base_path : tracked->path,
                                 tracked->traits, error) &&
              source_read(&next.now, advance->content, tracked_name(tracked), error);
    next.is_checked &= next.now.surely_xml;
    if (ok && working->pins.count) {
        /* A pin that stays in the base is on a node deleted here, which its lock keeps deleted. */
        ok = working_localise_pins(working, error) && working_check(&next, error) &&
             follow_pins(&working->pins, VERSION_LOCAL, &working->now, &next.now,
                         advance->of_content, vocabulary, error) &&
             follow_pins(&working->pins, VERSION_BASE, &working->base, &next.base,
                         advance->of_reference, vocabulary, error);
    }
    /* Both are borrowed, so `next` is not for working_free. */
    next.pins = working->pins;
    next.rules.settings.vocabulary = *vocabulary;
    ok = ok && allocated(lineage_copy(&next.lineage, advance->lineage), error) &&
         working_record(workspace, tracked, &next, error);
    lineage_free(&next.lineage);
    source_free(&next.base);
    source_free(&next.now);
    return ok;
}

bool workspace_record(Workspace *workspace, const Edited *edited, Error *error)
{
    const Tracked *tracked = workspace_editable(workspace, edited->path);
    if (!tracked)
        return true;
    Working working;
    bool ok = working_load(workspace, tracked, edited, NULL, &working, error) &&
              working_check(&working, error);
    /* An ill-formed state would lose the pins' nodes, so the record waits for a sound one. */
    if (ok && working.now.format != FORMAT_LINES)
        ok = workspace_begin(workspace, error) &&
             workspace_end(workspace, working_record(workspace, tracked, &working, error), error);
    working_free(&working);
    return ok;
}
