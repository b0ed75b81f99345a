#include "formats/bytes/foreign.h"

#include "formats/bytes/zip.h"

#define MAT_FILE "a MATLAB MAT-file; export it as text or Matrix Market (scipy.io.mmwrite)"
#define PICKLE "a Python pickle; export its data as text"

enum { HEAD_SIZE = 20 };

static const struct {
    const char *start, *kind;
} signatures[] = {
    {"7z\xbc\xaf", "a 7-Zip archive; unpack it first, or through a pipe"},
    {"Rar!\x1a", "a RAR archive; unpack it first, or through a pipe"},
    {"\x89HDF", "an HDF5 file; export its data as text"},
    {"MATLAB 5.0 MAT", MAT_FILE},
    {"MATLAB 7.3 MAT", MAT_FILE},
    {"SQLite format 3", "a SQLite database; open a graph in it as sqlite+FILE"},
    {"\xd0\xcf\x11\xe0", "a spreadsheet (.xls) or document; save it as CSV"},
    {"\x80\x02", PICKLE},
    {"\x80\x03", PICKLE},
    {"\x80\x04", PICKLE},
    {"\x80\x05", PICKLE},
    {"%PDF-", "a PDF document"},
};

/* Version 4 has no signature, and text is called .mat too. The fourth of its integers is 0 or 1. */
static bool is_old_mat_file(const nci_stream *stream, nci_span head) {
    return nci_stream_has_extension(stream, ".mat") && head.length == HEAD_SIZE &&
           head.text[13] == 0 && head.text[14] == 0 && (head.text[12] | head.text[15]) >> 1 == 0;
}

netcentral_status nci_refuse_foreign(netcentral_context *ctx, nci_stream *stream) {
    nci_span head;
    NCI_TRY(nci_zip_refuse(ctx, stream));
    NCI_TRY(nci_stream_peek(ctx, stream, HEAD_SIZE, &head));
    const char *kind = is_old_mat_file(stream, head) ? MAT_FILE : NULL;
    for (size_t i = 0; i < NCI_LENGTH(signatures); i++)
        kind = nci_span_starts(head, signatures[i].start) ? signatures[i].kind : kind;
    return kind ? nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s is %s", stream->name, kind)
                : NETCENTRAL_OK;
}
