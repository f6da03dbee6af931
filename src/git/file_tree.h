/* The files of a line of git's commits, as one commit after another changes them. */
#ifndef PLEACH_GIT_FILE_TREE_H
#define PLEACH_GIT_FILE_TREE_H

#include "model/support/table.h"
#include "src/git/stream.h"

typedef struct {
    Slice content;
    unsigned mode; /* 0 if there is no file */
} GitFile;

/* A path that is or was a file or a folder. */
typedef struct {
    Slice path;
    GitFile before, now; /* before and after the commit last applied */
    size_t renamed_from; /* in that commit, as it says: an entry's index, or NO_OFFSET */
    size_t folder;       /* its index, or NO_OFFSET */
    size_t files_below;
    bool is_touched;
} GitEntry;

/* It borrows the stream's bytes. All zeros at first; release with git_tree_free. */
typedef struct {
    ARRAY(GitEntry) entries; /* each keeps its index */
    Offsets touched;         /* by the commit last applied */
    Table by_path;           /* indexes, from 1 */
    Arena paths;
} GitTree;

/* Applies the next commit of the line. Fails only for lack of memory. */
bool git_tree_apply(GitTree *tree, const GitStream *stream, const GitCommit *commit);
/* Takes out a file that this commit has touched. */
void git_tree_drop(GitTree *tree, size_t index);
void git_tree_free(GitTree *tree);

#endif
