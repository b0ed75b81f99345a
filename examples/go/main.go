// Command topdegree prints the ten nodes of largest degree in a graph file.
//
//	go run . -budget 1000 follows.txt.gz
package main

// #cgo pkg-config: netcentral
// #include <netcentral/netcentral.h>
// #include <stdlib.h>
import "C"

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"unsafe"
)

// column returns values that are lent until the result is freed.
func column(result *C.netcentral_result, name string) []C.uint64_t {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return unsafe.Slice(C.netcentral_result_integers(result, text), C.netcentral_result_rows(result))
}

func printTop(path string, k, budget uint64) error {
	var ctx *C.netcentral_context
	if C.netcentral_context_new(&ctx) != C.NETCENTRAL_OK {
		return errors.New("out of memory")
	}
	defer C.netcentral_context_free(ctx)
	// The message is in the context, so it does not matter that goroutines change threads.
	failure := func() error { return errors.New(C.GoString(C.netcentral_context_message(ctx))) }

	text := C.CString(path)
	defer C.free(unsafe.Pointer(text))
	var graph *C.netcentral_graph
	if C.netcentral_graph_open(ctx, text, nil, &graph) != C.NETCENTRAL_OK {
		return failure()
	}
	defer C.netcentral_graph_free(graph)

	var sampler *C.netcentral_sampler
	if C.netcentral_sampler_new(ctx, graph, nil, &sampler) != C.NETCENTRAL_OK {
		return failure()
	}
	defer C.netcentral_sampler_free(sampler)

	var top *C.netcentral_result
	if C.netcentral_sampler_top_degree(ctx, sampler, C.uint64_t(k), C.uint64_t(budget), &top) != C.NETCENTRAL_OK {
		return failure()
	}
	defer C.netcentral_result_free(top)

	degrees := column(top, "degree")
	for row, node := range column(top, "node") {
		var name *C.char
		if C.netcentral_graph_node_name(ctx, graph, node, &name) != C.NETCENTRAL_OK {
			return failure()
		}
		fmt.Printf("%s\t%d\n", C.GoString(name), degrees[row])
	}
	return nil
}

func main() {
	log.SetFlags(0)
	budget := flag.Uint64("budget", math.MaxUint64, "the most requests to spend")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: topdegree [-budget N] GRAPH")
	}
	if err := printTop(flag.Arg(0), 10, *budget); err != nil {
		log.Fatal(err)
	}
}
