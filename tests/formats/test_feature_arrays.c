/* Features from arrays in memory and in NumPy's files, and the graph with the nodes they add. */
#include "formats/features.h"
#include "graph/graph.h"

#include <stdlib.h>

#define MATRIX "0 1 0 2; 1 0 0 0; 2 0 nan 3"

typedef struct bytes {
    char *start;
    size_t size;
} bytes;

static void put(bytes *to, const void *from, size_t size) {
    to->start = realloc(to->start, to->size + size);
    memcpy(to->start + to->size, from, size);
    to->size += size;
}

static bytes npy(const char *type, const char *order, const char *shape, const void *items,
                 size_t size) {
    char header[128];
    bytes file = {0};
    uint16_t length = (uint16_t)sprintf(
        header, "{'descr': '%s', 'fortran_order': %s, 'shape': (%s)}\n", type, order, shape);
    put(&file, "\x93NUMPY\1\0", 8);
    put(&file, &length, 2);
    put(&file, header, length);
    put(&file, items, size);
    keep(file.start, free);
    return file;
}

#define VECTOR(type, c_type, count, ...)                                                           \
    npy(type, "False", #count ",", (c_type[count]){__VA_ARGS__}, count * sizeof(c_type))

static uint32_t crc_of(bytes data) {
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < 8 * data.size; i++)
        crc = crc >> 1 ^ ((crc ^ (uint8_t)data.start[i / 8] >> i % 8) & 1 ? 0xedb88320 : 0);
    return ~crc;
}

static bytes zip(size_t count, const char *const *names, const bytes *members) {
    bytes file = {0}, directory = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t size = (uint32_t)members[i].size, place = (uint32_t)file.size;
        uint32_t facts[] = {crc_of(members[i]), size, size, (uint32_t)strlen(names[i])};
        put(&file, (char[14]){"PK\3\4"}, 14);
        put(&file, facts, sizeof facts);
        put(&file, names[i], facts[3]);
        put(&file, members[i].start, size);
        put(&directory, (char[16]){"PK\1\2"}, 16);
        put(&directory, facts, sizeof facts);
        put(&directory, (char[10]){0}, 10);
        put(&directory, &place, 4);
        put(&directory, names[i], facts[3]);
    }
    uint32_t end[] = {0x06054b50,          0, (uint32_t)count * 0x10001, (uint32_t)directory.size,
                      (uint32_t)file.size, 0};
    put(&file, directory.start, directory.size);
    put(&file, end, 22);
    free(directory.start);
    keep(file.start, free);
    return file;
}

static bytes sparse(const char *layout, bytes shape, bytes data, bytes major, bytes minor) {
    bool coo = strcmp(layout, "coo") == 0;
    return zip(5,
               (const char *[]){"format.npy", "shape.npy", "data.npy",
                                coo ? "row.npy" : "indptr.npy", coo ? "col.npy" : "indices.npy"},
               (bytes[]){npy("|S3", "False", "", layout, 3), shape, data, major, minor});
}

static netcentral_status read_file(netcentral_graph *graph, bytes file,
                                   netcentral_features **features) {
    return netcentral_features_read(ctx, graph, scratch_file("f", file.start, file.size), NULL,
                                    features);
}

static netcentral_features *file_of(netcentral_graph *graph, bytes file) {
    netcentral_features *features;
    OK(read_file(graph, file, &features));
    return kept(features);
}

START_TEST(every_layout_gives_the_same_matrix) {
    netcentral_graph *graph = small_graph(2, "0-1", false);
    const float by_rows[] = {1, 0, 2, 0, 0, 0, 0, NAN, 3};
    const double by_columns[] = {1, 0, 0, -0.0, 0, NAN, 2, 0, 3};
    bytes dense = npy("<f4", "False", "3, 3", by_rows, sizeof by_rows);
    bytes shape = VECTOR("<i8", int64_t, 2, 3, 3);
    bytes files[] = {
        dense,
        npy("<f4", "False", "3, 1, 3", by_rows, sizeof by_rows),
        npy("<f8", "True", "3, 3", by_columns, sizeof by_columns),
        zip(1, (const char *[]){"arr_0.npy"}, &dense),
        zip(2, (const char *[]){"y.npy", "x.npy"}, (bytes[]){shape, dense}),
        sparse("csr", shape, VECTOR("<f8", double, 5, 2, 1, 0, 3, NAN),
               VECTOR("<i4", int32_t, 4, 0, 2, 3, 5), VECTOR("<i4", int32_t, 5, 2, 0, 1, 2, 1)),
        sparse("csc", shape, VECTOR("<f4", float, 4, 1, NAN, 2, 3),
               VECTOR("<i4", int32_t, 4, 0, 1, 2, 4), VECTOR("<i4", int32_t, 4, 0, 2, 0, 2)),
        sparse("coo", shape, VECTOR("<f4", float, 7, 1, 5, 2, 1, NAN, -5, 2),
               VECTOR("<i4", int32_t, 7, 2, 1, 0, 0, 2, 1, 2),
               VECTOR("<i4", int32_t, 7, 2, 1, 2, 0, 1, 1, 2))};
    for (size_t i = 0; i < NCI_LENGTH(files); i++)
        ck_assert_str_eq(shown(file_of(graph, files[i])), MATRIX);
    ck_assert_str_eq(shown(file_of(graph, VECTOR("|i1", int8_t, 2, -3, 4))), "0 -3; 1 4");

    netcentral_features *features;
    OK(netcentral_features_from_dense(ctx, graph, NULL, NULL, by_rows, 4, 3, 3, &features));
    ck_assert_str_eq(shown(kept(features)), MATRIX);
    OK(netcentral_features_from_sparse(ctx, graph, NULL, (const char *[]){"2", "1", "0"},
                                       (uint64_t[]){0, 3, 3, 5}, (uint32_t[]){2, 1, 2, 0, 2},
                                       (double[]){1, NAN, 2, 1, 2}, 8, 3, 3, &features));
    ck_assert_str_eq(shown(kept(features)), MATRIX);
    OK(netcentral_features_from_dense(ctx, graph, (uint64_t[]){1}, NULL, by_rows, 4, 1, 3,
                                      &features));
    ck_assert_str_eq(shown(kept(features)), "0 -; 1 1 0 2");
}
END_TEST

START_TEST(bad_arrays_are_refused) {
    netcentral_graph *graph = small_graph(2, "0-1", false);
    netcentral_features *f;
    const double values[] = {1, 2, INFINITY, 4};
    FAILS(read_file(graph, npy("<f8", "False", "2, 2", values, 32), &f), NETCENTRAL_ERROR_DATA,
          "row 1, column 0 (from 0): a feature must be finite");
    FAILS(read_file(graph, npy("<f8", "True", "2, 2", values, 32), &f), NETCENTRAL_ERROR_DATA,
          "row 0, column 1");
    FAILS(read_file(graph, npy("<f8", "False", "2, 2", values, 30), &f), NETCENTRAL_ERROR_FORMAT,
          "");
    FAILS(read_file(graph, npy("<c16", "False", "2,", values, 32), &f), NETCENTRAL_ERROR_FORMAT,
          "real numbers");
    FAILS(read_file(graph, npy("<f8", "False", "0, 2", "", 0), &f), NETCENTRAL_ERROR_DATA,
          "0 rows");
    bytes two = VECTOR("<f4", float, 2, 3e38F, 3e38F), zeros = VECTOR("<i4", int32_t, 2, 0, 0);
    FAILS(read_file(graph, sparse("coo", VECTOR("<i8", int64_t, 2, 2, 2), two, zeros, zeros), &f),
          NETCENTRAL_ERROR_DATA, "add up to more");
    FAILS(read_file(parsed("1 2\n", ""), two, &f), NETCENTRAL_ERROR_DATA, "`feature_first_node`");
    FAILS(read_file(parsed("a b\n", ""), two, &f), NETCENTRAL_ERROR_DATA, "no row matches a node");
    FAILS(netcentral_features_from_dense(ctx, graph, (uint64_t[]){1, 1}, NULL, values, 8, 2, 1, &f),
          NETCENTRAL_ERROR_DATA, "row 1 (from 0): node 1 has a second row");
    FAILS(netcentral_features_from_sparse(ctx, graph, NULL, NULL, (uint64_t[]){0, 1},
                                          (uint32_t[]){3}, values, 8, 1, 3, &f),
          NETCENTRAL_ERROR_ARGUMENT, "the index 3");
}
END_TEST

START_TEST(a_wide_sparse_matrix_takes_memory_by_its_entries) {
    netcentral_graph *graph = small_graph(20000, "0-1", false);
    netcentral_context_set_memory_limit(ctx, 2 << 20);
    const netcentral_features *features =
        file_of(graph, sparse("coo", VECTOR("<i8", int64_t, 2, 20000, 1000000),
                              VECTOR("|b1", char, 2, 1, 1), VECTOR("<i4", int32_t, 2, 19999, 0),
                              VECTOR("<i4", int32_t, 2, 999999, 5)));
    ck_assert_uint_eq(features->matrix.offsets[20000], 2);
    ck_assert_uint_eq(features->matrix.indices[1], 999999);
}
END_TEST

/* The graph lacks the first rows' nodes, so its ids are in another order than the rows. */
START_TEST(a_dense_file_is_held_once) {
    enum { ROWS = 2048, COLUMNS = 256, CELLS = ROWS * COLUMNS };
    double *values = keep(malloc(CELLS * sizeof *values), free);
    for (size_t i = 0; i < CELLS; i++)
        values[i] = (double)(_i ? i % ROWS : i / COLUMNS) + 1;
    netcentral_graph *graph = parsed("2047 2046\n", "");
    bytes file = npy("<f8", _i ? "True" : "False", "2048, 256", values, CELLS * sizeof *values);
    netcentral_context_set_memory_limit(ctx, CELLS * sizeof(float) * 5 / 4);
    const nci_feature_matrix *matrix = &file_of(graph, file)->matrix;
    ck_assert_float_eq(matrix->values[0], 2047);
    ck_assert_float_eq(matrix->values[2 * COLUMNS], 1);
    ck_assert_float_eq(matrix->values[CELLS - 1], 2046);
}
END_TEST

static netcentral_result *ranked(netcentral_graph *graph) {
    netcentral_result *result;
    OK(netcentral_run(ctx, "pagerank", graph, NULL, NULL, &result));
    return keep_result(result);
}

START_TEST(added_nodes_have_no_edges_on_any_backend) {
    static mirror mirrors[] = {{0}, {.flags = NETCENTRAL_METERED, .page_size = 1, .batch_size = 2}};
    const char *edges = "0-1:2 0-2:1 1-2:3 3-0:1";
    netcentral_graph *base = small_graph(4, edges, _i % 2);
    netcentral_graph *graph = _i < 2 ? base : mirror_graph(base, &mirrors[_i / 2 - 1]);
    netcentral_features *features;
    OK(netcentral_features_from_dense(ctx, graph, NULL, NULL, (float[]){1, 2, 3, 4, 5, 6}, 4, 6, 1,
                                      &features));
    netcentral_graph *more = netcentral_features_graph(kept(features));
    ck_assert_ptr_eq(more->lent[NETCENTRAL_OUT].targets, graph->lent[NETCENTRAL_OUT].targets);
    const double *wanted = netcentral_result_reals(ranked(small_graph(6, edges, _i % 2)), "score");
    const double *got = netcentral_result_reals(ranked(more), "score");
    for (size_t i = 0; i < 6; i++)
        ck_assert_double_eq_tol(got[i], wanted[i], 1e-9);

    netcentral_classifier *classifier;
    OK(netcentral_classifier_new(ctx, graph, NULL, &classifier));
    FAILS(netcentral_classifier_set_features(ctx, classifier, features), NETCENTRAL_ERROR_ARGUMENT,
          "another graph");
    netcentral_classifier_free(classifier);
}
END_TEST

START_TEST(a_result_of_a_job_names_the_added_nodes) {
    const char *table = "id,x\na,1\nb,2\nz,3\n", *labels = "a,p\nz,q\n", *name;
    netcentral_graph *graph = parsed("a b\n", "");
    netcentral_input inputs[] = {{"features", scratch_file("f.csv", table, strlen(table)), NULL},
                                 {"labels", scratch_file("l.csv", labels, strlen(labels)), NULL},
                                 {0}};
    netcentral_result *result;
    OK(netcentral_run(ctx, "classify", graph, inputs, NULL, &result));
    ck_assert_uint_eq(netcentral_result_integer(keep_result(result), "added_nodes"), 1);
    ck_assert_str_eq(netcentral_result_texts(result, "class")[2], "q");
    OK(netcentral_graph_node_name(ctx, netcentral_result_graph(result, graph), 2, &name));
    ck_assert_str_eq(name, "z");
    struct ArrowArrayStream stream;
    OK(netcentral_result_export(ctx, result, graph, &stream));
    OK(netcentral_result_import(ctx, &stream, &result));
    ck_assert_str_eq(netcentral_result_texts(keep_result(result), "node")[2], "z");
}
END_TEST

static netcentral_status receive(void *user, const char *output, netcentral_result *rows) {
    (void)user;
    (void)output;
    netcentral_result_free(rows);
    return NETCENTRAL_OK;
}

START_TEST(a_cluster_refuses_features_by_name) {
    netcentral_input inputs[] = {{"features", "f.npy", NULL}, {"labels", "l.csv", NULL}, {0}};
    FAILS(netcentral_cluster_run(ctx, &(netcentral_cluster){0}, "classify", parsed("a b\n", ""),
                                 inputs, NULL, receive, NULL),
          NETCENTRAL_ERROR_UNSUPPORTED, "`features` does not run on a cluster");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_layout_gives_the_same_matrix);
    tcase_add_test(tests, bad_arrays_are_refused);
    tcase_add_test(tests, a_wide_sparse_matrix_takes_memory_by_its_entries);
    tcase_add_loop_test(tests, a_dense_file_is_held_once, 0, 2);
    tcase_add_loop_test(tests, added_nodes_have_no_edges_on_any_backend, 0, 6);
    tcase_add_test(tests, a_result_of_a_job_names_the_added_nodes);
    tcase_add_test(tests, a_cluster_refuses_features_by_name);
}
