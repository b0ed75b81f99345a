// The ten nodes of largest degree in a graph file, through koffi.
//
//   npm install && node top-degree.js follows.txt.gz 1000
import koffi from "koffi";

const UNLIMITED = 2n ** 64n - 1n;
const library = koffi.load("libnetcentral.so.1");
const bind = (result, name, parameters) =>
  library.func(`${result} netcentral_${name}(${parameters})`);

const contextNew = bind("int32_t", "context_new", "_Out_ void **ctx");
const message = bind("const char *", "context_message", "void *ctx");
const rows = bind("size_t", "result_rows", "void *result");
const integers = bind("void *", "result_integers", "void *result, const char *column");
const free = (kind, handle) => bind("void", `${kind}_free`, "void *handle")(handle);

// A call that takes the context first and an output last. It returns that output, or throws.
function checked(name, inputs, output = "void **") {
  const call = bind("int32_t", name, `void *ctx, ${inputs}, _Out_ ${output}out`);
  return (ctx, ...values) => {
    const out = [null];
    if (call(ctx, ...values, out) !== 0) throw new Error(message(ctx));
    return out[0];
  };
}

const open = checked("graph_open", "const char *path, void *options");
const nodeName = checked("graph_node_name", "void *graph, uint64_t node", "const char **");
const samplerNew = checked("sampler_new", "void *graph, void *options");
const topDegree = checked("sampler_top_degree", "void *sampler, uint64_t k, uint64_t requests");

function printTop(path, k, budget) {
  const out = [null];
  if (contextNew(out) !== 0) throw new Error("out of memory");
  const ctx = out[0];
  let [graph, sampler, top] = [null, null, null];
  try {
    graph = open(ctx, path, null);
    sampler = samplerNew(ctx, graph, null);
    top = topDegree(ctx, sampler, k, budget);
    const column = (name) => koffi.decode(integers(top, name), "uint64_t", rows(top));
    const degrees = column("degree");
    column("node").forEach((node, row) => {
      console.log(`${nodeName(ctx, graph, node)}\t${degrees[row]}`);
    });
  } finally {
    free("result", top);
    free("sampler", sampler);
    free("graph", graph);
    free("context", ctx);
  }
}

try {
  const [path, budget = UNLIMITED] = process.argv.slice(2);
  if (!path) throw new Error("usage: node top-degree.js GRAPH [REQUESTS]");
  printTop(path, 10, BigInt(budget));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
