/* All that it takes, beside the three files, to make a merge again with the same choices. */
#ifndef PLEACH_THREE_WAY_RECIPE_H
#define PLEACH_THREE_WAY_RECIPE_H

#include "merge/three_way/merge.h"

/* Borrowed from the merge's request. */
Slice merge_file(const Merge *merge, Version version);

/* Appends the merge's recipe. */
bool recipe_write(Merge *merge, Buffer *recipe, Error *error);

/* All zeros at first. It must stay where it is until remade_free. */
typedef struct {
    Merge *merge; /* NULL if this pleach merges the files otherwise than the recipe's did */
    Buffer name;
    MergeOptions options;
    Vocabulary vocabulary;
    Pins pins;
    Lineage lineages[SIDE_COUNT];
} Remade;

/* `request` gives the files and the validator, which are borrowed until remade_free. */
bool remade_open(Remade *remade, MergeRequest request, Slice recipe, Error *error);
void remade_free(Remade *remade);

#endif
