#include "sfnt/woff2_shim.h"

#include <woff2/decode.h>

bool pare_woff2_decode(const unsigned char *bytes, size_t size, size_t limit, pare_buffer *out)
try {
    std::string font;
    woff2::WOFF2StringOut sink(&font);
    sink.SetMaxSize(limit);
    if (!woff2::ConvertWOFF2ToTTF(bytes, size, &sink))
        return false;
    pare_buffer_append(out, font.data(), sink.Size());
    return !out->failed;
} catch (...) {
    out->failed = true;
    return false;
}
