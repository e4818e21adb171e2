#include "opentype/marks.h"

#include <ft2build.h>
#include FT_FREETYPE_H

#include "sfnt/reload.h"

/* Of the scripts whose marks a shaper places itself: the generic ones, Cyrillic, Hebrew, Arabic, Syriac and CJK. */
static const struct {
    FT_ULong first, last;
} marks[] = {
    { 0x0300, 0x036F }, { 0x0483, 0x0487 }, { 0x0591, 0x05BD }, { 0x0610, 0x061A }, { 0x064B, 0x065F },
    { 0x06D6, 0x06DC }, { 0x0730, 0x074A }, { 0x08E3, 0x08FF }, { 0x1AB0, 0x1AFF }, { 0x1DC0, 0x1DFF },
    { 0x20D0, 0x20FF }, { 0x2DE0, 0x2DFF }, { 0x302A, 0x302F }, { 0x3099, 0x309A }, { 0xFE20, 0xFE2F },
};

static bool has_marks(FT_Face face)
{
    for (size_t i = 0; i < PARE_COUNT(marks); i++) {
        FT_UInt glyph;
        if (FT_Get_Next_Char(face, marks[i].first - 1, &glyph) <= marks[i].last && glyph)
            return true;
    }
    return false;
}

pare_status pare_marks_keep_boxes(const pare_container *container, size_t face_index, pare_shape *shapes, size_t count,
                                  pare_error *error)
{
    const pare_face *face = &container->faces.items[face_index];
    for (size_t i = 0; i < count && pare_face_find(face, "sbix"); i++)
        shapes[i].constraints.keeps_box = true;
    if (pare_face_find(face, "GPOS") || !pare_face_find(face, "cmap"))
        return PARE_OK;
    pare_reloaded loaded;
    pare_status status = pare_reloaded_open(container->plain, container->plain_size, face_index, &loaded, error);
    if (status == PARE_OK && has_marks(loaded.face))
        for (size_t i = 0; i < count; i++)
            shapes[i].constraints.keeps_box = true;
    pare_reloaded_close(&loaded);
    return status == PARE_NO_MEMORY ? status : PARE_OK; /* other faults are reported with their table */
}
