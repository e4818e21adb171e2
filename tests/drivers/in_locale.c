/* in-locale FILE [EXTENSION]: simplifies a file in the environment's locale, which the command itself never takes up.
 * Prints the decimal point, and then the result. */
#include <locale.h>
#include <stdio.h>

#include "cli/files.h"
#include "pare.h"

int main(int argc, char **argv)
{
    cli_bytes file = { 0 };
    if (argc < 2 || !setlocale(LC_ALL, "") || cli_read_file(argv[1], (size_t)-1, &file))
        return 2;
    pare_options options = { .size = sizeof options, .output_extension = argv[2] };
    pare_result *result;
    pare_status status = pare_file_simplify(file.bytes, file.size, &options, &result, NULL);
    fputs(localeconv()->decimal_point, stdout);
    if (status == PARE_OK)
        fwrite(result->bytes, 1, result->size, stdout);
    pare_result_free(result);
    cli_bytes_free(&file);
    return status != PARE_OK;
}
