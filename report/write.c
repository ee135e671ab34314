#include "base/host.h"
#include "report/csv.h"
#include "report/html/document.h"
#include "report/json.h"
#include "report/table/table.h"

fmss_status fmss_results_write(const fmss_results *results, fmss_format format, FILE *stream,
                               fmss_error *error)
{
    ENTER_LIBRARY();
    static void (*const formats[])(writer *, const fmss_results *) = {
        [FMSS_FORMAT_TABLE] = write_table,
        [FMSS_FORMAT_CSV] = write_csv,
        [FMSS_FORMAT_JSON] = write_json,
        [FMSS_FORMAT_HTML] = write_html,
    };
    REQUIRE(results, error);
    REQUIRE(stream, error);
    if ((size_t)format >= COUNT_OF(formats))
        return REFUSE(error, NOWHERE, "%s: there is no format %d", __func__, (int)format);
    if (format == FMSS_FORMAT_HTML && results->report == NULL)
        return REFUSE(error, NOWHERE, "%s: only the results of fmss_report make a page", __func__);

    writer out = {.stream = stream, .error = error};
    formats[format](&out, results);
    return writer_close(&out);
}
