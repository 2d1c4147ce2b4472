//! Tells the client that long work is under way.

use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

/// Reports until the sender is dropped, unless that happens at once.
pub async fn report(
    client: Client,
    token: String,
    title: &str,
    mut percent: watch::Receiver<Option<u32>>,
) {
    const INTERVAL: Duration = Duration::from_millis(100);
    tokio::time::sleep(INTERVAL).await;
    let token = NumberOrString::String(token);
    if percent.has_changed().is_err()
        || client
            .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams {
                token: token.clone(),
            })
            .await
            .is_err()
    {
        return;
    }
    let send = |value| {
        client.send_notification::<Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(value),
        })
    };
    let percentage = *percent.borrow();
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
        title: title.into(),
        percentage,
        ..Default::default()
    }))
    .await;
    while percent.changed().await.is_ok() {
        let percentage = *percent.borrow_and_update();
        send(WorkDoneProgress::Report(WorkDoneProgressReport { percentage, ..Default::default() }))
            .await;
        tokio::time::sleep(INTERVAL).await;
    }
    send(WorkDoneProgress::End(Default::default())).await;
}
