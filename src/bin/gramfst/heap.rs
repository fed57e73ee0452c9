//! Gives a large compilation a heap of huge pages.
//!
//! Compiling fills many tables once. In ordinary pages, a quarter of its time goes to page faults.
//! Most Linux systems give huge pages only to a program that asks, and glibc does not ask.

/// About what compiling a list takes for each byte of its source.
const HEAP_PER_SOURCE_BYTE: u64 = 20;
/// Below this, clearing a huge page could cost more than it saves.
const MIN_HEAP_BYTES: u64 = 8 << 20;
const MAX_HEAP_BYTES: u64 = 512 << 20;

/// Prepares the main thread's heap for compiling a source of this size. Pages that stay unused take
/// no memory, and nothing depends on whether it works. Call it before any other thread starts.
pub fn prepare_for(source_bytes: u64) {
    let bytes = source_bytes.saturating_mul(HEAP_PER_SOURCE_BYTE);
    if bytes >= MIN_HEAP_BYTES {
        grow_in_huge_pages(bytes.min(MAX_HEAP_BYTES) as usize);
    }
}

/// Takes a block from the heap proper, marks it, and frees it for later allocations to use.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn grow_in_huge_pages(bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    const DEFAULT_MMAP_MAX: libc::c_int = 65_536;
    // SAFETY: `mallopt` only sets the allocator's policy, and no other thread runs yet. The advice is
    // for a block that this function owns until it frees it, and changes no content.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, libc::c_int::MAX);
        libc::mallopt(libc::M_MMAP_MAX, 0);
        let mut block = std::ptr::null_mut();
        if libc::posix_memalign(&raw mut block, HUGE_PAGE, bytes) == 0 {
            libc::madvise(block, bytes, libc::MADV_HUGEPAGE);
            libc::free(block);
        }
        libc::mallopt(libc::M_MMAP_MAX, DEFAULT_MMAP_MAX);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn grow_in_huge_pages(_: usize) {}
