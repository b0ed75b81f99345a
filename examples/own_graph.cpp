// The nodes of largest degree in a program's own graph, which is plugged in through two callbacks
// and never copied.
//
//   c++ own_graph.cpp $(pkg-config --cflags --libs netcentral) -o own_graph
#include <netcentral/netcentral.h>

#include <iostream>
#include <random>
#include <stdexcept>
#include <vector>

namespace {

// The program's own data: who knows whom.
using Network = std::vector<std::vector<uint64_t>>;

// Each newcomer meets someone at one end of a random earlier tie, so the popular grow more so.
Network grow(size_t size) {
    Network friends{{1}, {0}};
    std::vector<uint64_t> ends{0, 1};
    std::mt19937_64 random(1);
    while (friends.size() < size) {
        const uint64_t newcomer = friends.size(), met = ends[random() % ends.size()];
        friends.push_back({met});
        friends[met].push_back(newcomer);
        ends.insert(ends.end(), {newcomer, met});
    }
    return friends;
}

// No exception may leave a callback: it reports a failure with netcentral_reply_error.
netcentral_status degree(void *user, uint64_t node, int32_t, netcentral_reply *reply) noexcept {
    return netcentral_reply_degree(reply, node, (*static_cast<Network *>(user))[node].size());
}

netcentral_status neighbors(void *user, uint64_t node, int32_t, uint64_t,
                            netcentral_reply *reply) noexcept {
    const auto &friends = (*static_cast<Network *>(user))[node];
    return netcentral_reply_neighbors(reply, node, friends.data(), nullptr, friends.size());
}

// A handle that frees itself. out() is where a call puts it.
template <typename T, void (*Free)(T *)> class Handle {
  public:
    Handle() = default;
    Handle(const Handle &) = delete;
    Handle &operator=(const Handle &) = delete;
    ~Handle() {
        Free(pointer);
    }
    operator T *() const {
        return pointer;
    }
    T **out() {
        return &pointer;
    }

  private:
    T *pointer = nullptr;
};

void run() {
    Network network = grow(200000);

    Handle<netcentral_context, netcentral_context_free> ctx;
    if (netcentral_context_new(ctx.out()) != NETCENTRAL_OK)
        throw std::bad_alloc();
    const auto check = [&ctx](netcentral_status status) {
        if (status != NETCENTRAL_OK)
            throw std::runtime_error(netcentral_context_message(ctx));
    };

    netcentral_backend backend{};
    backend.size = sizeof backend;
    backend.node_count = network.size();
    backend.degree = degree;
    backend.neighbors = neighbors;
    Handle<netcentral_graph, netcentral_graph_free> graph;
    check(netcentral_graph_from_backend(ctx, &backend, &network, nullptr, graph.out()));

    for (const uint64_t budget : {uint64_t{5000}, uint64_t{NETCENTRAL_UNLIMITED}}) {
        Handle<netcentral_sampler, netcentral_sampler_free> sampler;
        Handle<netcentral_result, netcentral_result_free> top;
        check(netcentral_sampler_new(ctx, graph, nullptr, sampler.out()));
        check(netcentral_sampler_top_degree(ctx, sampler, 5, budget, top.out()));

        std::cout << netcentral_result_text(top, "method") << ", "
                  << netcentral_result_integer(top, "requests") << " requests:\n";
        const uint64_t *nodes = netcentral_result_integers(top, "node");
        const uint64_t *degrees = netcentral_result_integers(top, "degree");
        for (size_t row = 0; row < netcentral_result_rows(top); row++)
            std::cout << nodes[row] << '\t' << degrees[row] << '\n';
    }
}

} // namespace

int main() {
    try {
        run();
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
