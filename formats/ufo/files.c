#include "ufo/files.h"

#include <string.h>

char *pare_ufo_join(const char *folder, const char *name)
{
    bool is_here = !strcmp(folder, ".");
    char *path = malloc(strlen(folder) + strlen(name) + 2);
    if (path)
        stpcpy(is_here ? path : stpcpy(stpcpy(path, folder), "/"), name);
    return path;
}

pare_status pare_ufo_load(const pare_ufo_font *font, const char *path, bool is_optional, pare_buffer *out,
                          pare_error *error)
{
    const pare_read_options *asked = &font->document->asked;
    const void *bytes = NULL;
    size_t size = 0;
    pare_error cause = { "it cannot be read" };
    if (!path)
        return pare_fail_memory(error);
    pare_status status = asked->read_file(path, &bytes, &size, asked->read_context, &cause);
    if (status != PARE_OK)
        return pare_fail(error, status, "%s: %s", path, cause.message);
    if (!bytes)
        return is_optional ? PARE_OK : pare_fail(error, PARE_BAD_INPUT, "%s: the file is missing", path);
    *out = (pare_buffer){ .bytes = malloc(size ? size : 1), .size = size, .capacity = size };
    if (!out->bytes)
        return pare_fail_memory(error);
    memcpy(out->bytes, bytes, size);
    return PARE_OK;
}

pare_status pare_ufo_open_plist(const pare_ufo_font *font, const char *folder, const char *name, const char *kind,
                                bool is_optional, pare_ufo_file *file, pare_error *error)
{
    char *path = pare_ufo_join(folder, name);
    pare_buffer bytes = { 0 };
    pare_xml_tree xml = { 0 };
    pare_status status = pare_ufo_load(font, path, is_optional, &bytes, error);
    if (status == PARE_OK && bytes.bytes)
        status = pare_xml_tree_parse(&xml, path, bytes.bytes, bytes.size, "plist", error);
    *file = (pare_ufo_file){ path, bytes, xml, NULL };
    if (status != PARE_OK || !bytes.bytes)
        return status;
    file->top = pare_xml_child(file->xml.root, kind);
    return file->top ? PARE_OK : pare_xml_fail(&file->xml, file->xml.root, "the property list holds no <%s>", kind);
}

void pare_ufo_close(pare_ufo_file *file)
{
    pare_xml_tree_free(&file->xml);
    pare_buffer_free(&file->bytes);
    free(file->path);
}
