/* A team's .pleachrules: per file pattern, the marks, vocabulary, unit, policy, schema and book. */
#ifndef PLEACH_SETTINGS_RULES_H
#define PLEACH_SETTINGS_RULES_H

#include "merge/three_way/merge.h"
#include "model/book/validate.h"

#define RULES_FILE ".pleachrules"

/* The built-in rules, then the team's. All zeros at first; release with rules_free. */
typedef struct {
    ARRAY(struct Rule) rules;
    Buffer folder; /* that patterns and schemas are relative to */
    FolderNotes folders;
} Rules;

/* Reads the rules file in `folder`, if there is one. */
bool rules_load(Rules *rules, const char *folder, Error *error);
/* The same with the content of that file given. */
bool rules_parse(Rules *rules, const char *folder, Slice text, Error *error);
/* Reads the nearest rules file at or above a document, and replaces `relative` by the document's
 * path from there. With no such file, the built-in rules hold for the document's own folder. */
bool rules_load_for(Rules *rules, const char *document, Buffer *relative, Error *error);
/* Fails if `text` is not a sound rules file. */
bool rules_check(const char *name, Slice text, Error *error);
void rules_free(Rules *rules);

/* What holds for one file. It must stay where it is until file_rules_free. */
typedef struct {
    MergeOptions options; /* the given XPaths come first */
    FileSettings settings;
    bool may_be_ill_formed; /* and still be committed */
    uint64_t claim_seconds; /* how long a claim lasts */
    Buffer path;
    Project project;
    Book *book; /* opened on demand */
    Surroundings surroundings;
    bool failed; /* memory ran out in the BookFinder, so a fault found with it may be none */
} FileRules;

/* `path` is relative to the rules' folder, and `content` is the file's. `given` options win over
 * the rules, and may be NULL. Call file_rules_free whether or not this succeeds. */
bool rules_for_file(Rules *rules, const char *path, Slice content, const MergeOptions *given,
                    FileRules *found, Error *error);
void file_rules_free(FileRules *found);

/* Finds the file's book, which belongs to `found`. */
BookFinder file_rules_book(FileRules *found);

/* Files as they are on the disk. `rules` must outlive it; with NULL, each file has its nearest. */
Project rules_project(Rules *rules);

/* Makes the request follow the rules, validation included. */
void file_rules_apply(FileRules *found, MergeRequest *request);

#endif
