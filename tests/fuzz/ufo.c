/* The libFuzzer target for UFOs and designspaces. The input stands in for one file of a small family. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memmem */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "pare.h"

#define PLIST(body) "<plist version='1.0'>" body "</plist>"
#define SOURCE(file, value)                                                                                            \
    "<source filename='" file "'><location><dimension name='w' xvalue='" value "'/></location></source>"

enum { DESIGNSPACE, GLIF, METAINFO };

static const char *const files[][2] = {
    [DESIGNSPACE] = { ".designspace", "<designspace format='4.1'><axes><axis name='w' tag='wght' minimum='0' "
                                      "default='0' maximum='1'/></axes><sources>" SOURCE("A.ufo", "0")
                                          SOURCE("B.ufo", "1") "</sources></designspace>" },
    [GLIF] = { ".glif", "<glyph name='a' format='2'><outline><contour><point x='0' y='0' type='line'/><point x='50' "
                        "y='0' type='line'/><point x='99' y='0' type='line'/><point x='0' y='99' "
                        "type='line'/></contour></outline></glyph>" },
    [METAINFO] = { "metainfo.plist", PLIST("<dict><key>formatVersion</key><integer>3</integer></dict>") },
    { "layercontents.plist",
      PLIST("<array><array><string>public.default</string><string>glyphs</string></array></array>") },
    { "/contents.plist", PLIST("<dict><key>a</key><string>a.glif</string><key>b</key><string>b.glif</string></dict>") },
    { "fontinfo.plist", PLIST("<dict><key>unitsPerEm</key><integer>1000</integer></dict>") },
    { "lib.plist", PLIST("<dict/>") },
};

typedef struct {
    const uint8_t *bytes;
    size_t size, replaced;
} stand_in;

static pare_status serve(const char *path, const void **bytes, size_t *size, void *context, pare_error *error)
{
    (void)error;
    const stand_in *input = context;
    *bytes = NULL;
    for (size_t i = 0; i < PARE_COUNT(files) && !*bytes; i++)
        if (strstr(path, files[i][0])) {
            *bytes = i == input->replaced ? (const void *)input->bytes : files[i][1];
            *size = i == input->replaced ? input->size : strlen(files[i][1]);
        }
    return PARE_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    stand_in input = { bytes, size, METAINFO + size % (PARE_COUNT(files) - METAINFO) };
    if (!size || !memmem(bytes, size, "<plist", 6))
        input.replaced = size && memmem(bytes, size, "<designspace", 12) ? DESIGNSPACE : GLIF;
    if (!size || (input.replaced == GLIF && !memmem(bytes, size, "<glyph", 6)))
        return 0;
    size_t job = size / 5 % 8, main_size = 0;
    pare_options options = {
        .size = sizeof options, .read_file = serve, .read_context = &input, .drop_hints = job & 2
    };
    options.curves = job > 4 ? (pare_curves)(job % 3) : PARE_CURVES_ANY;
    options.tidy = job != 3 && size / 40 % 2;
    options.budget = job != 3 && size / 80 % 4 == 3 ? 6 : 0;
    const void *main_file;
    serve(files[input.replaced == DESIGNSPACE || job % 2 ? DESIGNSPACE : METAINFO][0], &main_file, &main_size, &input,
          NULL);
    pare_result *result;
    if (job == 4) {
        (void)pare_file_check(main_file, main_size, &options, &result, NULL);
        pare_result_free(result);
    }
    if ((job == 3 ? pare_file_flatten : pare_file_simplify)(main_file, main_size, &options, &result, NULL) != PARE_OK)
        return 0;
    if (result->error_bound > result->tolerance * (1 + 1e-9))
        abort();
    for (size_t i = 0; i < result->file_count && input.replaced == GLIF; i++) {
        if (!strstr(result->files[i].path, ".glif"))
            continue;
        pare_result *again;
        stand_in written = { result->files[i].bytes, result->files[i].size, GLIF };
        options.read_context = &written;
        options.curves = PARE_CURVES_ANY;
        options.exclude = "";
        if (pare_file_simplify(main_file, main_size, &options, &again, NULL) != PARE_OK)
            abort();
        pare_result_free(again);
    }
    pare_result_free(result);
    return 0;
}
