//! The language server of dcgen. Run it with `dcgen lsp`.

mod abilities;
mod analysis;
mod backend;
mod buffers;
mod capabilities;
mod carry;
mod disk;
mod features;
mod files;
mod guard;
mod index;
mod inputs;
mod job;
mod library_copies;
mod progress;
mod project;
mod publish;
#[doc(hidden)]
pub mod session;
mod settings;
mod sources;
mod text;
mod typing;
mod uris;
mod verdict;

use tower_lsp::{LspService, Server};

/// With fewer, a cancellation would queue behind the requests that it is meant to stop.
const CONCURRENT_REQUESTS: usize = 256;

/// Serves on standard input and output until the client says `exit`, and returns the exit status.
pub fn serve_stdio() -> u8 {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_time().build() else {
        return 1;
    };
    let status = runtime.block_on(async {
        let (input, ending) = guard::read_stdin();
        let (service, socket) = LspService::new(backend::Backend::new);
        let server = tokio::spawn(
            Server::new(input, guard::Stdout, socket)
                .concurrency_level(CONCURRENT_REQUESTS)
                .serve(service),
        );
        let status = ending.await.unwrap_or(1);
        // The requests that are under way get a moment to answer.
        let _ = tokio::time::timeout(std::time::Duration::from_secs(3), server).await;
        status
    });
    runtime.shutdown_background();
    status
}
