/* Why a shape is skipped. A reason is a static sentence, led by one of these marks, which is its pare_skip_code as a
 * byte. So the wording can change while the code stays. */
#ifndef PARE_REASON_H
#define PARE_REASON_H

#include "pare.h"

#define PARE_DAMAGED "\002"
#define PARE_HINTED "\003"
#define PARE_POINT_NUMBERS "\004"
#define PARE_DYNAMIC "\005"
#define PARE_OBSERVED "\006"
#define PARE_UNKNOWN_PAINT "\007"
#define PARE_INCOMPATIBLE "\010"
#define PARE_CANNOT_STORE "\011"
#define PARE_TOO_FINE_FOR_NUMBERS "\012"
#define PARE_UNSAFE_PAINT "\013"
#define PARE_OVER_BUDGET "\014"
#define PARE_DEVICE_LIMIT "\015"

static inline pare_skip_code pare_reason_code(const char *reason)
{
    return !reason                                      ? PARE_SKIP_NONE
           : *reason > PARE_SKIP_OTHER && *reason < ' ' ? (pare_skip_code)*reason
                                                        : PARE_SKIP_OTHER;
}

/* The sentence alone, as a user gets it. */
static inline const char *pare_reason_text(const char *reason)
{
    return pare_reason_code(reason) > PARE_SKIP_OTHER ? reason + 1 : reason;
}

#endif
