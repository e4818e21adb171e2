/* The files of a UFO, other than its glyphs, that an edit of the outlines would leave out of date. */
#include <string.h>

#include "ufo/files.h"

#define VTT_FOLDER "data/com.github.fonttools.ttx/"

typedef pare_status file_reader(pare_ufo_font *font, size_t family, pare_ufo_file *file, pare_error *error);

static pare_status read_vtt(pare_ufo_font *font, size_t family, pare_ufo_file *file, pare_error *error)
{
    pare_status status =
        pare_xml_tree_parse(&file->xml, file->path, file->bytes.bytes, file->bytes.size, "ttFont", error);
    for (const pare_xml_element *table = status == PARE_OK ? file->xml.root->first_child : NULL; table;
         table = table->next)
        for (const pare_xml_element *program = pare_xml_child(table, "glyphProgram"); program;
             program = pare_xml_next(program)) {
            const char *name = pare_xml_get(program, "name"), *code = pare_xml_content(program);
            if (name && code[strspn(code, " \t\n\r")])
                pare_ufo_hold(pare_ufo_find_glyph(font, family, name),
                              PARE_POINT_NUMBERS "a VTT program in the font's data numbers its points");
        }
    return status;
}

static pare_status read_features(pare_ufo_font *font, size_t family, pare_ufo_file *file, pare_error *error)
{
    return pare_ufo_read_features(font, family, &file->bytes) ? PARE_OK : pare_fail_memory(error);
}

static pare_status note_processed(pare_ufo_font *font, size_t family, pare_ufo_file *file, pare_error *error)
{
    (void)family;
    (void)file;
    (void)error;
    font->has_processed_layer = true;
    return PARE_OK;
}

/* The font can do without any of these files, so one that cannot be read only gets a note. */
static bool read_file(pare_ufo_font *font, const pare_ufo_source *source, const char *name, file_reader *read)
{
    pare_error cause, note;
    pare_ufo_file file = { .path = pare_ufo_join(source->package, name) };
    pare_status status = pare_ufo_load(font, file.path, true, &file.bytes, &cause);
    if (status == PARE_OK && file.bytes.bytes)
        status = read(font, source->family, &file, &cause);
    pare_ufo_close(&file);
    if (status == PARE_OK || status == PARE_NO_MEMORY)
        return status == PARE_OK;
    pare_describe(&note, "not searched for the numbers of points: %s", cause.message);
    return pare_ufo_note(font, note.message);
}

pare_status pare_ufo_read_data(pare_ufo_font *font, pare_error *error)
{
    static const struct {
        const char *name;
        file_reader *read;
    } files[] = { { VTT_FOLDER "T_S_I__1.ttx", read_vtt },
                  { VTT_FOLDER "T_S_I__3.ttx", read_vtt },
                  { "features.fea", read_features },
                  { "glyphs.com.adobe.type.processedglyphs/contents.plist", note_processed },
                  { "glyphs.com.adobe.type.processedGlyphs/contents.plist", note_processed } };
    const pare_ufo_source *sources = font->space.sources.items;
    for (size_t i = 0; i < font->space.sources.count; i++) {
        size_t first = 0;
        while (sources[first].family != sources[i].family || strcmp(sources[first].package, sources[i].package) != 0)
            first++;
        for (size_t k = 0; k < PARE_COUNT(files) && first == i; k++)
            if (!read_file(font, &sources[i], files[k].name, files[k].read))
                return pare_fail_memory(error);
    }
    return PARE_OK;
}
