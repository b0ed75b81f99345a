/* The decoding layer, and the table reader's calls. */
#include "formats/describe.h"
#include "formats/tables/input.h"

#include <iconv.h>

/* All lines with '|' after each, or the message of a failure. */
static const char *decode(const void *bytes, size_t size, const char *encoding) {
    static char joined[1 << 21];
    nci_stream *stream;
    nci_text *text;
    nci_span line;
    size_t length = 0;
    OK(nci_stream_from_memory(ctx, "file", bytes, size, &stream));
    netcentral_status status = nci_text_open(ctx, stream, encoding, &text);
    while (status == NETCENTRAL_OK && (status = nci_text_line(ctx, text, &line)) == NETCENTRAL_OK &&
           line.text)
        length += (size_t)snprintf(joined + length, sizeof joined - length, "%.*s|",
                                   (int)line.length, line.text);
    joined[length] = 0;
    nci_text_free(text);
    nci_stream_free(stream);
    return status == NETCENTRAL_OK ? joined : netcentral_context_message(ctx);
}

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
    const char *bytes;
    size_t size;
    const char *encoding, *lines;
} texts[] = {
    {BYTES(""), NULL, ""},
    {BYTES("\xef\xbb\xbf"), NULL, ""},
    {BYTES("a\r\nb\rc\n\r\nd"), NULL, "a|b|c||d|"},
    {BYTES("\xef\xbb\xbf\xef\xbb\xbfZo\xc3\xab\n"), NULL, "Zoë|"},
    {BYTES("\x80 Zo\xeb"), NULL, "€ Zoë|"},
    {BYTES("\xcc\xe8\xf0\n"), "cp1251", "Мир|"},
    {BYTES("\xff\xfeZ\0\x3d\xd8\x00\xde"), "cp1251", "Z😀|"},
    {BYTES("1\0 \0"
           "2\0\n\0"),
     NULL, "1 2|"},
    {BYTES("\0"
           "1\0 \0"
           "2\0\n"),
     NULL, "1 2|"},
    {BYTES("<?xml encoding='ISO-8859-2'?>\xb3"), NULL, "<?xml encoding='ISO-8859-2'?>ł|"},
    {BYTES("<?xml encoding='UTF-16'?>\xc5\x82"), NULL, "<?xml encoding='UTF-16'?>ł|"},
};

START_TEST(decodes) {
    ck_assert_str_eq(decode(texts[_i].bytes, texts[_i].size, texts[_i].encoding), texts[_i].lines);
}
END_TEST

static const struct {
    const char *bytes;
    size_t size;
    const char *encoding, *words;
} faults[] = {
    {BYTES("a\r\nb\0c"), NULL, "file, line 2: a zero byte"},
    {BYTES("Zo\xc3\xab\rZo\xeb\r"), NULL, "file, line 2: these bytes are not UTF-8"},
    {BYTES("a\n\xed\xa0\x80"), "utf-8", "line 2: these bytes are not UTF-8"},
    {BYTES("a\n\xc0\xaf"), "utf-8", "line 2: these bytes are not UTF-8"},
    {BYTES("\xc3\xab\xc3"), NULL, "line 1: these bytes are not UTF-8"},
    {BYTES("\xff\xfe"
           "a\0\n\0b"),
     NULL, "line 2: these bytes are not UTF-16LE"},
    {BYTES("\xff\xfe\x3d\xd8"
           "a\0"),
     NULL, "not UTF-16LE"},
    {BYTES("a"), "klingon", "no `encoding` called klingon"},
};

START_TEST(refuses_bytes) {
    const char *message = decode(faults[_i].bytes, faults[_i].size, faults[_i].encoding);
    ck_assert_msg(strstr(message, faults[_i].words), "%s", message);
}
END_TEST

/* A line of odd length in every encoding, so that each of its bytes meets the end of a buffer. */
START_TEST(characters_and_line_ends_survive_buffer_ends) {
    enum { LINES = 70000, ASCII_LINES = 20000 };
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32", "CP1252"};
    static char plain[1 << 21], wanted[1 << 21], encoded[1 << 22];
    const char *word = _i == 4 ? "€éab " : "😀é€";
    char *end = plain, *wanted_end = wanted, *in = plain, *out = encoded;
    for (int line = 0; line < LINES; line++) {
        end += sprintf(end, "%s\r\n", line < ASCII_LINES ? "abc" : word);
        wanted_end += sprintf(wanted_end, "%s|", line < ASCII_LINES ? "abc" : word);
    }
    size_t left = (size_t)(end - plain), room = sizeof encoded;
    iconv_t encoder = iconv_open(encodings[_i], "UTF-8");
    ck_assert_uint_eq(iconv(encoder, &in, &left, &out, &room), 0);
    iconv_close(encoder);
    ck_assert(strcmp(decode(encoded, sizeof encoded - room, NULL), wanted) == 0);
    ck_assert_int_eq(strstr(notices(), "line 20001: not UTF-8") != NULL, _i == 4);
}
END_TEST

START_TEST(a_table_gives_its_header_rows_and_numbers) {
    const char *path = scratch_file(
        "table", BYTES("Survey;;\n\nNode ID;Class;Score\n\"a\nb\";x;1,5\n# aside\nc;;\n"));
    nci_record row;
    size_t column;
    double value;
    nci_table_input input = {.path = path};
    OK(nci_table_input_open(ctx, &input, NULL));
    OK(nci_table_input_begin(ctx, &input, NULL, "node_id|class"));
    nci_records *table = input.records;
    ck_assert_uint_eq(nci_records_find(table, "name|node_id"), 0);
    ck_assert_uint_eq(nci_records_find(table, "name"), NCI_NO_COLUMN);
    OK(nci_records_column(ctx, table, "key", "SCORE", &column));
    ck_assert(nci_records_is_numeric(table, column) && !nci_records_is_numeric(table, 1));

    OK(nci_records_next(ctx, table, &row));
    ck_assert(row.line == 4 && row.count == 3 && nci_span_is(row.cells[0], "a\nb"));
    OK(nci_records_real(ctx, table, row.cells[column], &value));
    ck_assert_double_eq(value, 1.5);
    OK(nci_records_next(ctx, table, &row));
    ck_assert(row.line == 7 && row.count == 1);
    FAILS(nci_records_real(ctx, table, row.cells[0], &value), NETCENTRAL_ERROR_FORMAT,
          "line 7: \"c\" is not");
    OK(nci_records_next(ctx, table, &row));
    ck_assert_ptr_null(row.cells);
    nci_table_input_close(&input);
}
END_TEST

START_TEST(a_quoted_cell_may_be_longer_than_a_buffer) {
    enum { LINES = 200000 };
    static char text[2 * LINES + 64] = "source,target,note\na,b,\"";
    char *end = text + strlen(text);
    for (int line = 0; line < LINES; line++)
        end = stpcpy(end, "x\n");
    stpcpy(end, "\"\nb,c,\n");
    netcentral_context_set_memory_limit(ctx, 4 << 20); /* which makes the blocks small */
    expect_graph(parse(text, strlen(text), ""), "a-b b-c");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, decodes, 0, NCI_LENGTH(texts));
    tcase_add_loop_test(tests, refuses_bytes, 0, NCI_LENGTH(faults));
    tcase_add_loop_test(tests, characters_and_line_ends_survive_buffer_ends, 0, 5);
    tcase_add_test(tests, a_table_gives_its_header_rows_and_numbers);
    tcase_add_test(tests, a_quoted_cell_may_be_longer_than_a_buffer);
}
