//! A backend written in Rust: each number up to a billion links to its proper divisors. The graph
//! is never built, yet a thousand requests find the numbers that most others link to.
//!
//!     cargo run --release
//!
//! If the library is not where the linker looks, set LIBRARY_PATH and LD_LIBRARY_PATH.

mod ffi;

use ffi::*;
use std::ffi::{CStr, CString};
use std::os::raw::c_void;
use std::{mem, ptr, slice};

/// Node v is the number v + 1.
struct Divisors {
    limit: u64,
}

impl Divisors {
    fn links(&self, node: u64) -> Vec<u64> {
        let n = node + 1;
        let small = (1..).take_while(|d| d * d <= n).filter(|d| n % d == 0);
        let mut all: Vec<u64> = small.flat_map(|d| [d - 1, n / d - 1]).collect();
        all.dedup();
        all.retain(|&divisor| divisor != node);
        all
    }

    fn in_degree(&self, node: u64) -> u64 {
        self.limit / (node + 1) - 1
    }
}

unsafe extern "C" fn degree(user: *mut c_void, node: u64, direction: i32, reply: Reply) -> Status {
    let graph = &*user.cast::<Divisors>();
    let degree = match direction {
        IN => graph.in_degree(node),
        _ => graph.links(node).len() as u64,
    };
    netcentral_reply_degree(reply, node, degree)
}

unsafe extern "C" fn neighbors(
    user: *mut c_void,
    node: u64,
    _: i32,
    _: u64,
    reply: Reply,
) -> Status {
    let links = (*user.cast::<Divisors>()).links(node);
    netcentral_reply_neighbors(reply, node, links.as_ptr(), ptr::null(), links.len())
}

unsafe extern "C" fn release(user: *mut c_void) {
    drop(Box::from_raw(user.cast::<Divisors>()));
}

/// A handle with the function that frees it.
struct Owned(Handle, unsafe extern "C" fn(Handle));

impl Drop for Owned {
    fn drop(&mut self) {
        unsafe { (self.1)(self.0) }
    }
}

/// Pairs of node and in-degree.
fn top(divisors: Divisors, k: u64, requests: u64) -> Result<Vec<(u64, u64)>, String> {
    let backend = Backend {
        size: mem::size_of::<Backend>() as u64,
        flags: DIRECTED | IN_DEGREES,
        node_count: divisors.limit,
        degree: Some(degree),
        neighbors: Some(neighbors),
        ..Default::default()
    };
    let mut ctx = Owned(ptr::null_mut(), netcentral_context_free);
    let mut graph = Owned(ptr::null_mut(), netcentral_graph_free);
    let mut sampler = Owned(ptr::null_mut(), netcentral_sampler_free);
    let mut top = Owned(ptr::null_mut(), netcentral_result_free);

    unsafe {
        if netcentral_context_new(&mut ctx.0) != OK {
            return Err("out of memory".into());
        }
        let user = Box::into_raw(Box::new(divisors)).cast();
        if netcentral_graph_from_backend(ctx.0, &backend, user, release, &mut graph.0) != OK
            || netcentral_sampler_new(ctx.0, graph.0, ptr::null_mut(), &mut sampler.0) != OK
            || netcentral_sampler_top_degree(ctx.0, sampler.0, k, requests, &mut top.0) != OK
        {
            let message = CStr::from_ptr(netcentral_context_message(ctx.0));
            return Err(message.to_string_lossy().into());
        }
        let column = |name: &str| {
            let name = CString::new(name).unwrap();
            let values = netcentral_result_integers(top.0, name.as_ptr());
            slice::from_raw_parts(values, netcentral_result_rows(top.0))
                .iter()
                .copied()
        };
        Ok(column("node").zip(column("degree")).collect())
    }
}

fn main() -> Result<(), String> {
    let divisors = Divisors {
        limit: 1_000_000_000,
    };
    for (node, degree) in top(divisors, 10, 1000)? {
        println!("{}\t{}", node + 1, degree);
    }
    Ok(())
}
