#include "model/grammar/schema_files.h"

#include "model/grammar/compact.h"
#include "model/source/source.h"

#include <stdarg.h>
#include <stdio.h>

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
        source_read(&source, buffer_slice(&content), NULL, error))
        tree = slice_has_at(source.text, skip_space(source.text, bom_size(source.text)), "<")
                   ? xml_read_schema(locator, path, source.raw, error)
                   : compact_parse(path, slice_from(source.text, bom_size(source.text)), error);
    source_free(&source);
    buffer_free(&content);
    return tree;
}

const xmlNode *schema_open(SchemaFiles *files, const char *path)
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

const xmlNode *schema_open_named(SchemaFiles *files, const xmlNode *node, const char *attribute)
{
    Buffer base = {0}, path = {0};
    Error why;
    xmlChar *uri = xmlNodeGetBase(node->doc, node);
    locator_path_of_uri(slice_of(xml_string(uri ? uri : node->doc->URL)), &base);
    const Address address = {schema_attribute(node, attribute), {0}, buffer_string(&base)};
    if (locator_find(files->locator, address, WANT_SCHEMA, &path, &why) != FILE_FOUND)
        schema_fail(files, node, "%s", why.message);
    const xmlNode *root = schema_open(files, buffer_string(&path));
    xmlFree(uri);
    buffer_free(&base);
    buffer_free(&path);
    return root;
}

void schema_fail(SchemaFiles *files, const xmlNode *node, const char *format, ...)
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

Slice schema_attribute(const xmlNode *node, const char *name)
{
    const Slice value = xml_attribute(node, name);
    return value.data ? value : slice_of("");
}

bool schema_node_is(const xmlNode *node, const char *namespaces, const char *names)
{
    return node->type == XML_ELEMENT_NODE && node->ns &&
           slice_among(slice_of(xml_string(node->name)), names) &&
           slice_among(slice_of(xml_string(node->ns->href)), namespaces);
}
