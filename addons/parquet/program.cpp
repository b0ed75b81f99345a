// netcentral-parquet: reads or writes one file with Apache Arrow, for the process that started it.
// The Python package has the same in _columnar.py.
#include <arrow/c/bridge.h>
#include <arrow/io/file.h>
#include <arrow/ipc/reader.h>
#include <arrow/ipc/writer.h>
#include <arrow/record_batch.h>
#include <arrow/util/key_value_metadata.h>
#include <arrow/util/thread_pool.h>
#include <parquet/arrow/reader.h>
#include <parquet/arrow/writer.h>
#include <parquet/file_reader.h>

#include "wire.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

using arrow::Status;
using Batch = std::shared_ptr<arrow::RecordBatch>;

constexpr int64_t batch_rows = 1 << 16, batch_cells = 1 << 22;

struct Job {
    int format;
    bool threaded;
    arrow::MemoryPool *pool;
    nci_wire *wire;
};

Status check(int code) {
    return code ? Status::Cancelled("the caller has gone") : Status::OK();
}

template <typename Next> Status send(const Job &job, const arrow::Schema &fields, Next next) {
    ArrowSchema schema;
    ARROW_RETURN_NOT_OK(arrow::ExportSchema(fields, &schema));
    ARROW_RETURN_NOT_OK(check(nci_wire_send_schema(job.wire, &schema)));
    for (;;) {
        ARROW_ASSIGN_OR_RAISE(Batch batch, next());
        if (!batch)
            return Status::OK();
        ArrowArray array;
        ARROW_RETURN_NOT_OK(batch->ValidateFull()); // the readers trust a file's offsets
        ARROW_RETURN_NOT_OK(arrow::ExportRecordBatch(*batch, &array));
        ARROW_RETURN_NOT_OK(check(nci_wire_send_batch(job.wire, &schema, &array)));
        array.release(&array);
    }
}

Status read_parquet(const Job &job, const std::shared_ptr<arrow::io::ReadableFile> &file) {
    parquet::ReaderProperties pages(job.pool);
    pages.enable_buffered_stream();
    pages.set_page_checksum_verification(true);
    parquet::arrow::FileReaderBuilder builder;
    ARROW_RETURN_NOT_OK(builder.Open(file, pages));
    auto metadata = builder.raw_reader()->metadata();

    parquet::ArrowReaderProperties columns(job.threaded);
    columns.set_pre_buffer(false);
    columns.set_batch_size(std::min(batch_rows, 1 + batch_cells / (1 + metadata->num_columns())));
    ARROW_ASSIGN_OR_RAISE(auto reader, builder.memory_pool(job.pool)->properties(columns)->Build());
    ARROW_ASSIGN_OR_RAISE(auto batches, reader->GetRecordBatchReader());
    auto schema = batches->schema();
    auto notes =
        arrow::key_value_metadata({"netcentral.rows"}, {std::to_string(metadata->num_rows())});
    schema =
        schema->WithMetadata(schema->HasMetadata() ? notes->Merge(*schema->metadata()) : notes);
    int64_t rows = 0;
    ARROW_RETURN_NOT_OK(send(job, *schema, [&] {
        auto batch = batches->Next();
        rows += batch.ok() && *batch ? (*batch)->num_rows() : 0;
        return batch;
    }));
    // The reader passes over a page whose header is damaged into an unknown kind.
    if (rows != metadata->num_rows())
        return Status::Invalid("it declares ", metadata->num_rows(), " rows, but has ", rows);
    return Status::OK();
}

Status read_file(const Job &job) {
    ARROW_ASSIGN_OR_RAISE(auto file, arrow::io::ReadableFile::Open(NCI_CHILD_FILE, job.pool));
    if (job.format == NETCENTRAL_PARQUET)
        return read_parquet(job, file);
    auto options = arrow::ipc::IpcReadOptions::Defaults();
    options.memory_pool = job.pool;
    options.use_threads = job.threaded;
    if (job.format == NETCENTRAL_ARROW_STREAM) {
        ARROW_ASSIGN_OR_RAISE(auto stream,
                              arrow::ipc::RecordBatchStreamReader::Open(file, options));
        return send(job, *stream->schema(), [&] { return stream->Next(); });
    }
    ARROW_ASSIGN_OR_RAISE(auto reader, arrow::ipc::RecordBatchFileReader::Open(file, options));
    int index = 0;
    return send(job, *reader->schema(), [&] {
        return index < reader->num_record_batches() ? reader->ReadRecordBatch(index++) : Batch();
    });
}

template <typename Writer> Status drain(arrow::RecordBatchReader &batches, Writer &writer) {
    for (;;) {
        ARROW_ASSIGN_OR_RAISE(Batch batch, batches.Next());
        if (!batch)
            return writer.Close();
        ARROW_RETURN_NOT_OK(writer.WriteRecordBatch(*batch));
    }
}

Status write_file(const Job &job) {
    ArrowArrayStream stream;
    nci_wire_receive_stream(job.wire, &stream);
    ARROW_ASSIGN_OR_RAISE(auto batches, arrow::ImportRecordBatchReader(&stream));
    ARROW_ASSIGN_OR_RAISE(auto file, arrow::io::FileOutputStream::Open(NCI_CHILD_FILE));
    if (job.format != NETCENTRAL_PARQUET) {
        ARROW_ASSIGN_OR_RAISE(auto writer,
                              job.format == NETCENTRAL_ARROW_FILE
                                  ? arrow::ipc::MakeFileWriter(file, batches->schema())
                                  : arrow::ipc::MakeStreamWriter(file, batches->schema()));
        return drain(*batches, *writer);
    }
    parquet::WriterProperties::Builder pages;
    pages.memory_pool(job.pool)->compression(arrow::Compression::SNAPPY)->enable_page_checksum();
    // Differences of ids are smaller than a dictionary under Snappy, and faster to read.
    for (const auto &field : batches->schema()->fields())
        if (field->type()->id() == arrow::Type::INT64)
            pages.disable_dictionary(field->name())
                ->compression(field->name(), arrow::Compression::UNCOMPRESSED)
                ->encoding(field->name(), parquet::Encoding::DELTA_BINARY_PACKED);
    ARROW_ASSIGN_OR_RAISE(auto writer,
                          parquet::arrow::FileWriter::Open(
                              *batches->schema(), job.pool, file, pages.build(),
                              parquet::ArrowWriterProperties::Builder().store_schema()->build()));
    return drain(*batches, *writer);
}

Status run(const Job &job, bool writing, int threads) {
    try {
        ARROW_RETURN_NOT_OK(arrow::SetCpuThreadPoolCapacity(threads));
        return writing ? write_file(job) : read_file(job);
    } catch (const std::bad_alloc &) {
        return Status::OutOfMemory("out of memory");
    } catch (const std::exception &error) {
        return Status::Invalid(error.what());
    }
}

} // namespace

int main(int argc, char **argv) {
    nci_wire wire = {};
    wire.socket = NCI_CHILD_SOCKET;
    if (argc != 5 || nci_wire_send_end(&wire, 0, "") != 0) {
        std::fputs("netcentral runs this program to read and write Parquet and Arrow files.\n",
                   stderr);
        return 2;
    }
    int threads = std::atoi(argv[3]);
    arrow::CappedMemoryPool pool(arrow::default_memory_pool(), std::strtoll(argv[4], nullptr, 10));
    Job job = {std::atoi(argv[2]), threads > 1, &pool, &wire};
    Status status = run(job, std::strcmp(argv[1], "write") == 0, threads);

    std::string cause =
        status.message() + (status.detail() ? ": " + status.detail()->ToString() : "");
    // libparquet turns some statuses into exceptions, and only their text survives.
    if (status.IsOutOfMemory() || cause.find("cap exceeded") != std::string::npos)
        nci_wire_send_end(&wire, ENOMEM, "out of memory");
    else
        nci_wire_send_end(&wire, status.ok() ? 0 : EIO, cause.c_str());
    std::_Exit(0);
}
