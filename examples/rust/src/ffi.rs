//! The part of the C API that this program uses.

use std::os::raw::{c_char, c_void};

pub type Status = i32;
pub type Handle = *mut c_void;
pub type Reply = *mut c_void;

pub const OK: Status = 0;
pub const IN: i32 = 1;
pub const DIRECTED: u64 = 1 << 0;
pub const IN_DEGREES: u64 = 1 << 3;

/// The start of netcentral_backend. `size` tells the library where it ends.
#[repr(C)]
#[derive(Default)]
pub struct Backend {
    pub size: u64,
    pub flags: u64,
    pub node_count: u64,
    pub left_count: u64,
    pub batch_size: u64,
    pub degrees_per_request: u64,
    pub lists_per_request: u64,
    pub degree: Option<unsafe extern "C" fn(*mut c_void, u64, i32, Reply) -> Status>,
    pub neighbors: Option<unsafe extern "C" fn(*mut c_void, u64, i32, u64, Reply) -> Status>,
}

#[link(name = "netcentral")]
extern "C" {
    pub fn netcentral_context_new(ctx: *mut Handle) -> Status;
    pub fn netcentral_context_free(ctx: Handle);
    pub fn netcentral_context_message(ctx: Handle) -> *const c_char;

    pub fn netcentral_graph_from_backend(
        ctx: Handle,
        backend: *const Backend,
        user: *mut c_void,
        release: unsafe extern "C" fn(*mut c_void),
        graph: *mut Handle,
    ) -> Status;
    pub fn netcentral_graph_free(graph: Handle);
    pub fn netcentral_reply_degree(reply: Reply, node: u64, degree: u64) -> Status;
    pub fn netcentral_reply_neighbors(
        reply: Reply,
        node: u64,
        neighbors: *const u64,
        weights: *const f64,
        count: usize,
    ) -> Status;

    pub fn netcentral_sampler_new(
        ctx: Handle,
        graph: Handle,
        options: Handle,
        sampler: *mut Handle,
    ) -> Status;
    pub fn netcentral_sampler_top_degree(
        ctx: Handle,
        sampler: Handle,
        k: u64,
        requests: u64,
        result: *mut Handle,
    ) -> Status;
    pub fn netcentral_sampler_free(sampler: Handle);

    pub fn netcentral_result_rows(result: Handle) -> usize;
    pub fn netcentral_result_integers(result: Handle, column: *const c_char) -> *const u64;
    pub fn netcentral_result_free(result: Handle);
}
