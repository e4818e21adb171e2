#include "ufo/font.h"

#include <string.h>

static int by_name(const void *a, const void *b)
{
    const pare_ufo_name *first = a, *second = b;
    if (first->family != second->family)
        return first->family < second->family ? -1 : 1;
    return strcmp(first->name, second->name);
}

bool pare_ufo_index_names(pare_ufo_font *font)
{
    font->names = calloc(font->glyphs.count + 1, sizeof *font->names);
    if (!font->names)
        return false;
    for (size_t i = 0; i < font->glyphs.count; i++)
        font->names[i] = (pare_ufo_name){ pare_ufo_family_of(font, &font->glyphs.items[i]),
                                          font->document->shapes.items[i].name, i };
    qsort(font->names, font->glyphs.count, sizeof *font->names, by_name);
    return true;
}

pare_ufo_glyph *pare_ufo_find_glyph(const pare_ufo_font *font, size_t family, const char *name)
{
    const pare_ufo_name wanted = { family, name, 0 };
    const pare_ufo_name *found = bsearch(&wanted, font->names, font->glyphs.count, sizeof wanted, by_name);
    return found ? &font->glyphs.items[found->glyph] : NULL;
}

bool pare_ufo_note(pare_ufo_font *font, const char *note)
{
    const char *copy = pare_arena_copy(&font->notes, note, strlen(note));
    return copy && pare_document_note(font->document, copy);
}

void pare_ufo_font_free(pare_ufo_font *font)
{
    if (!font)
        return;
    for (size_t i = 0; i < font->layers.count; i++) {
        pare_ufo_layer *layer = &font->layers.items[i];
        for (size_t k = 0; k < layer->glifs.count; k++)
            pare_glif_free(&layer->glifs.items[k]);
        free(layer->glifs.items);
        free(layer->folder);
    }
    for (size_t i = 0; i < font->records.count; i++) {
        free(font->records.items[i].path);
        pare_buffer_free(&font->records.items[i].without_entry);
    }
    for (size_t i = 0; i < font->glyphs.count; i++) {
        free(font->glyphs.items[i].masters.items);
        free(font->glyphs.items[i].uses.items);
    }
    pare_ufo_free_outputs(font);
    pare_designspace_free(&font->space);
    free(font->layers.items);
    free(font->layer_of);
    free(font->records.items);
    free(font->glyphs.items);
    free(font->names);
    free(font->order);
    pare_arena_free(&font->notes);
    free(font);
}
