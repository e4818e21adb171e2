/* The version, and the words for the library's codes. */
#include "base/array.h"
#include "pare.h"

const char *pare_version(void)
{
    return PARE_VERSION;
}

int pare_version_number(void)
{
    return PARE_VERSION_NUMBER;
}

const char *pare_status_name(pare_status status)
{
    static const char *const names[] = { "ok",        "bad-argument", "bad-input", "unsupported",
                                         "too-large", "no-memory",    "cancelled" };
    return (unsigned)status < PARE_COUNT(names) ? names[status] : NULL;
}

const char *pare_skip_name(pare_skip_code code)
{
    static const char *const names[] = { "none",     "other",    "damaged",       "hinted",       "point-numbers",
                                         "dynamic",  "observed", "unknown-paint", "incompatible", "cannot-store",
                                         "too-fine", "unsafe",   "over-budget",   "device-limit" };
    return (unsigned)code < PARE_COUNT(names) ? names[code] : NULL;
}

const char *pare_finding_name(pare_finding_code code)
{
    switch (code) {
    case PARE_FINDING_NOT_READ:
        return "not-read";
    case PARE_FINDING_OPEN_CUT:
        return "open-cut";
    case PARE_FINDING_DOUBLED_CUT:
        return "doubled-cut";
    case PARE_FINDING_MISSING_EXTREME:
        return "missing-extreme";
    case PARE_FINDING_ASKEW_LINE:
        return "askew-line";
    case PARE_FINDING_COLLINEAR_LINES:
        return "collinear-lines";
    case PARE_FINDING_TINY_SEGMENT:
        return "tiny-segment";
    case PARE_FINDING_KINK:
        return "kink";
    case PARE_FINDING_SPIKE:
        return "spike";
    case PARE_FINDING_STRAY_CONTOUR:
        return "stray-contour";
    }
    return NULL;
}
