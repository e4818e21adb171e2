/* Finds the files of a UFO through its lists, and reads them. */
#include <string.h>

#include "ufo/files.h"

#define CURVE_TYPE_KEY "com.github.googlei18n.cu2qu.curve_type"
#define DEFAULT_FOLDER "glyphs"

static const double USUAL_EM = 1000;

static pare_status check_file_name(const pare_ufo_file *file, const pare_xml_element *element)
{
    const char *name = pare_xml_content(element);
    if (!*name || strpbrk(name, "/\\") || !strcmp(name, ".") || !strcmp(name, ".."))
        return pare_xml_fail(&file->xml, element, "'%s' is not a name inside the package", name);
    return PARE_OK;
}

static pare_status read_version(const pare_ufo_font *font, const char *package, double *version, pare_error *error)
{
    pare_ufo_file file;
    pare_status status = pare_ufo_open_plist(font, package, "metainfo.plist", "dict", false, &file, error);
    if (status == PARE_OK && !pare_xml_number(pare_xml_content(pare_plist_value(file.top, "formatVersion")), version))
        status = pare_xml_fail(&file.xml, file.top, "it has no formatVersion");
    if (status == PARE_OK && *version != 2 && *version != 3)
        status = pare_fail(error, PARE_UNSUPPORTED, "%s: only versions 2 and 3 of UFO are read", file.path);
    pare_ufo_close(&file);
    return status;
}

static pare_status read_info(const pare_ufo_font *font, const char *package, pare_error *error)
{
    double *em = &font->document->percent_base;
    pare_ufo_file file;
    pare_status status = pare_ufo_open_plist(font, package, "fontinfo.plist", "dict", true, &file, error);
    const pare_xml_element *value = pare_plist_value(file.top, "unitsPerEm");
    *em = USUAL_EM;
    if (value && !(pare_xml_number(pare_xml_content(value), em) && *em > 0))
        status = pare_xml_fail(&file.xml, value, "unitsPerEm is not a number above zero");
    font->document->slant = pare_slant_of(pare_plist_number(pare_plist_value(file.top, "italicAngle"), 0));
    pare_ufo_close(&file);
    return status;
}

static pare_status find_folder(const pare_ufo_font *font, const pare_ufo_source *source, char **folder,
                               pare_error *error)
{
    double version = 0;
    pare_ufo_file file = { 0 };
    const char *name = source->layer && strcmp(source->layer, "public.default") != 0 ? NULL : DEFAULT_FOLDER;
    pare_status status = read_version(font, source->package, &version, error);
    if (status == PARE_OK && version == 3)
        status =
            pare_ufo_open_plist(font, source->package, "layercontents.plist", "array", !source->layer, &file, error);
    const pare_xml_element *pair = source->layer ? pare_xml_child(file.top, "array") : NULL;
    for (; pair && status == PARE_OK; pair = pare_xml_next(pair)) {
        if (!pair->first_child || !pair->first_child->next) {
            status = pare_xml_fail(&file.xml, pair, "a layer needs a name and a folder");
        } else if (!strcmp(pare_xml_content(pair->first_child), source->layer)) {
            status = check_file_name(&file, pair->first_child->next);
            name = pare_xml_content(pair->first_child->next);
        }
    }
    if (status == PARE_OK && !name)
        status = pare_fail(error, PARE_BAD_INPUT, "%s: it has no layer '%s'", source->package, source->layer);
    if (status == PARE_OK && !(*folder = pare_ufo_join(source->package, name)))
        status = pare_fail_memory(error);
    pare_ufo_close(&file);
    return status;
}

static pare_status list_glif(const pare_ufo_file *contents, const pare_xml_element *key, pare_ufo_layer *layer)
{
    if (!pare_xml_is(key->next, "string"))
        return pare_xml_fail(&contents->xml, key, "glyph '%s' has no file name", pare_xml_content(key));
    if (check_file_name(contents, key->next) != PARE_OK)
        return PARE_BAD_INPUT;
    pare_glif glif = { .name = strdup(pare_xml_content(key)),
                       .path = pare_ufo_join(layer->folder, pare_xml_content(key->next)) };
    if (glif.name && glif.path && pare_array_push(&layer->glifs, glif))
        return PARE_OK;
    pare_glif_free(&glif);
    return pare_fail_memory(contents->xml.error);
}

static int by_path(const void *a, const void *b)
{
    return strcmp(((const pare_glif *)a)->path, ((const pare_glif *)b)->path);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const pare_glif *)a)->name, ((const pare_glif *)b)->name);
}

static pare_status sort_glifs(const pare_ufo_file *contents, pare_ufo_layer *layer,
                              int (*order)(const void *, const void *))
{
    pare_glif *glifs = layer->glifs.items;
    if (layer->glifs.count)
        qsort(glifs, layer->glifs.count, sizeof *glifs, order);
    for (size_t i = 1; i < layer->glifs.count; i++)
        if (!order(&glifs[i - 1], &glifs[i]))
            return pare_xml_fail(&contents->xml, contents->top, "'%s' is listed twice",
                                 order == by_name ? glifs[i].name : glifs[i].path);
    return PARE_OK;
}

/* A fault in the file costs only its glyph. */
static pare_status read_glif(pare_ufo_font *font, pare_glif *glif, pare_error *error)
{
    pare_error cause;
    pare_status status = pare_ufo_load(font, glif->path, true, &glif->bytes, error);
    if (status != PARE_OK)
        return status;
    status = glif->bytes.bytes ? pare_glif_read(glif, &cause)
                               : pare_fail(&cause, PARE_BAD_INPUT, "%s: the file is missing", glif->path);
    if (status != PARE_BAD_INPUT || font->document->asked.needs_every_shape)
        return status == PARE_OK ? status : pare_fail(error, status, "%s", cause.message);
    glif->is_damaged = true;
    glif->skip_reason = glif->bytes.bytes ? PARE_DAMAGED "its file is malformed" : PARE_DAMAGED "its file is missing";
    return pare_ufo_note(font, cause.message) ? PARE_OK : pare_fail_memory(error);
}

static pare_status read_glifs(pare_ufo_font *font, pare_ufo_layer *layer, pare_error *error)
{
    pare_ufo_file contents;
    pare_status status = pare_ufo_open_plist(font, layer->folder, "contents.plist", "dict", false, &contents, error);
    const pare_xml_element *key = pare_xml_child(contents.top, "key");
    for (; key && status == PARE_OK; key = pare_xml_next(key))
        status = list_glif(&contents, key, layer);
    if (status == PARE_OK)
        status = sort_glifs(&contents, layer, by_path);
    if (status == PARE_OK)
        status = sort_glifs(&contents, layer, by_name);
    pare_ufo_close(&contents);
    for (size_t i = 0; i < layer->glifs.count && status == PARE_OK; i++)
        status = read_glif(font, &layer->glifs.items[i], error);
    return status;
}

static pare_status add_record(pare_ufo_font *font, pare_ufo_file *file, const pare_xml_element *key)
{
    for (size_t i = 0; i < font->records.count; i++)
        if (!strcmp(font->records.items[i].path, file->path))
            return PARE_OK;
    pare_xml_span entry = pare_plist_entry_span(&file->xml, key);
    if (!entry.end)
        return pare_xml_fail(&file->xml, key, "the curve type comes from an entity, and cannot be updated");
    pare_ufo_record record = { .path = file->path, .size_before = file->bytes.size };
    pare_xml_copy_span(&file->xml.text, (pare_xml_span){ 0, entry.start }, &record.without_entry);
    pare_xml_copy_span(&file->xml.text, (pare_xml_span){ entry.end, file->xml.text.count }, &record.without_entry);
    if (record.without_entry.failed || !pare_array_push(&font->records, record)) {
        pare_buffer_free(&record.without_entry);
        return pare_fail_memory(file->xml.error);
    }
    file->path = NULL;
    return PARE_OK;
}

/* Looks in the font's lib, or if `package` is NULL in the layer's. */
static pare_status read_curve_type(pare_ufo_font *font, const char *package, pare_ufo_layer *layer, pare_error *error)
{
    pare_ufo_file file;
    pare_status status = pare_ufo_open_plist(font, package ? package : layer->folder,
                                             package ? "lib.plist" : "layerinfo.plist", "dict", true, &file, error);
    const pare_xml_element *type =
        pare_plist_value(package ? file.top : pare_plist_value(file.top, "lib"), CURVE_TYPE_KEY);
    bool is_quadratic = !strcmp(pare_xml_content(type), "quadratic");
    layer->is_clockwise |= is_quadratic;
    if (status == PARE_OK && file.top && type &&
        font->document->asked.curves == (is_quadratic ? PARE_CURVES_CUBIC : PARE_CURVES_QUADRATIC))
        status = add_record(font, &file, type->previous);
    pare_ufo_close(&file);
    return status;
}

static pare_status read_layer(pare_ufo_font *font, size_t index, pare_error *error)
{
    const pare_ufo_source *source = &font->space.sources.items[index];
    char *folder = NULL;
    pare_status status = find_folder(font, source, &folder, error);
    if (status != PARE_OK)
        return status;
    size_t known = 0;
    while (known < font->layers.count && strcmp(font->layers.items[known].folder, folder) != 0)
        known++;
    font->layer_of[index] = known;
    if (known < font->layers.count) {
        font->layers.items[known].is_shared |= font->layers.items[known].family != source->family;
        free(folder);
        return PARE_OK;
    }
    if (!pare_array_push(&font->layers, (pare_ufo_layer){ .folder = folder, .family = source->family })) {
        free(folder);
        return pare_fail_memory(error);
    }
    pare_ufo_layer *layer = &font->layers.items[known];
    status = read_glifs(font, layer, error);
    if (status == PARE_OK)
        status = read_curve_type(font, source->package, layer, error);
    return status == PARE_OK ? read_curve_type(font, NULL, layer, error) : status;
}

pare_status pare_ufo_read_layers(pare_ufo_font *font, pare_error *error)
{
    const pare_ufo_source *sources = font->space.sources.items;
    font->layer_of = calloc(font->space.sources.count, sizeof *font->layer_of);
    pare_status status = font->layer_of ? PARE_OK : pare_fail_memory(error);
    for (size_t i = 0; i < font->space.sources.count && status == PARE_OK; i++)
        status = read_layer(font, i, error);
    return status == PARE_OK ? read_info(font, sources[sources->family].package, error) : status;
}
