#include "model/grammar/schema_files.h"

#include "model/grammar/compact.h"
#include "model/source/source.h"
#include "model/xml/parse.h"

#include <stdarg.h>
#include <stdio.h>

/* Links in the file system can give one file endless paths. */
enum { MOST_FILES = 2000 };

void schema_files_free(SchemaFiles *files)
{
    EACH (tree, &files->trees)
        xmlFreeDoc(*tree);
    ARRAY_FREE(&files->trees);
    table_free(&files->by_path);
}

static xmlDoc *read_tree(Locator *locator, const char *path, Error *error)
{
    Buffer content = {0};
    Source source = {0};
    xmlDoc *tree = NULL;
    if (locator_read(locator, path, SIZE_MAX, &content, error) &&
        source_read(&source, buffer_slice(&content), NULL, error)) {
        const Slice text = slice_from(source.text, bom_size(source.text));
        const bool is_xml = slice_has_at(text, skip_space(text, 0), "<");
        tree = is_xml ? xml_read_schema(locator, path, source.raw, error)
                      : compact_parse(path, text, error);
    }
    source_free(&source);
    buffer_free(&content);
    return tree;
}

const xmlNode *schema_files_open(SchemaFiles *files, const char *path)
{
    const uint64_t key = slice_hash(slice_of(path));
    if (!files->fault.kind && !table_get(&files->by_path, key)) {
        xmlDoc *tree = read_tree(files->locator, path, &files->fault);
        if (tree && !allocated(ARRAY_PUSH(&files->trees, tree), &files->fault))
            xmlFreeDoc(tree);
        else if (tree && files->trees.count > MOST_FILES)
            error_set(&files->fault, ERROR_FAILED, "it has more than %d files", MOST_FILES);
        else if (tree)
            (void)allocated(table_set(&files->by_path, key, files->trees.count), &files->fault);
    }
    return files->fault.kind
               ? NULL
               : xmlDocGetRootElement(files->trees.items[table_get(&files->by_path, key) - 1]);
}

const xmlNode *schema_files_open_named(SchemaFiles *files, const xmlNode *node,
                                       const char *attribute)
{
    Buffer base = {0}, path = {0};
    Error why;
    xmlChar *uri = xmlNodeGetBase(node->doc, node);
    locator_path_of_uri(slice_of(xml_string(uri ? uri : node->doc->URL)), &base);
    const Address address = {schema_node_attribute(node, attribute), {0}, buffer_string(&base)};
    if (!buffer_ok(&base, &why) ||
        locator_find(files->locator, address, WANT_SCHEMA, &path, &why) != FILE_FOUND)
        schema_files_fail_for(files, node, &why);
    const xmlNode *root = schema_files_open(files, buffer_string(&path));
    xmlFree(uri);
    buffer_free(&base);
    buffer_free(&path);
    return root;
}

void schema_files_fail(SchemaFiles *files, const xmlNode *node, const char *format, ...)
{
    char reason[ERROR_MESSAGE_SIZE];
    Buffer path = {0};
    va_list arguments;
    if (files->fault.kind)
        return;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    locator_path_of_uri(slice_of(xml_string(node->doc->URL)), &path);
    error_set(&files->fault, ERROR_FAILED, "%s:%ld: %s", buffer_string(&path), xmlGetLineNo(node),
              reason);
    buffer_free(&path);
}

void schema_files_fail_for(SchemaFiles *files, const xmlNode *node, const Error *cause)
{
    if (cause->kind != ERROR_MEMORY)
        schema_files_fail(files, node, "%s", cause->message);
    else if (!files->fault.kind)
        (void)out_of_memory(&files->fault);
}
