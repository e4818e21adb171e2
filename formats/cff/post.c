#include "cff/post.h"

#include "base/error.h"
#include "sfnt/reload.h"

/* FreeType is given the face as TrueType without outlines, since it refuses an FDSelect of format 4. */
pare_status pare_cff2_name_glyphs(const pare_face *face, pare_shape *shapes, size_t count, pare_error *error)
{
    size_t loca_size = 4 * (count + 1);
    unsigned char *empty_loca = calloc(loca_size, 1);
    pare_face bare;
    pare_buffer file = { 0 };
    pare_reloaded loaded = { 0 };
    bool has_memory =
        pare_face_copy(face, &bare) && empty_loca && pare_face_borrow(&bare, "loca", empty_loca, loca_size);
    pare_status status = has_memory ? PARE_OK : pare_fail_memory(error);
    pare_face_remove(&bare, "CFF2");
    pare_face_remove(&bare, "CFF ");
    bare.version = PARE_SFNT_TRUETYPE;
    if (status == PARE_OK)
        status = pare_face_assemble(&bare, NULL, &file, error);
    if (status == PARE_OK)
        status = pare_reloaded_open(file.bytes, file.size, 0, &loaded, error);
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        if (!(shapes[i].name = pare_reloaded_name(&loaded, i)))
            status = pare_fail_memory(error);
    pare_reloaded_close(&loaded);
    pare_buffer_free(&file);
    pare_face_free(&bare);
    free(empty_loca);
    return status;
}
