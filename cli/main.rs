//! The `dcgen` program.

/// It keeps freed pages, which speeds up the parser and the server's edits.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    std::process::exit(dcgen::run(std::env::args_os()));
}
