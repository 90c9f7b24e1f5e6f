//! The language server. One thread reads messages; another answers them, and checks documents when none is waiting.

mod client;
mod completion;
mod diagnostics;
mod document;
mod hover;
mod navigation;
mod outline;
mod positions;
mod project;
mod server;
mod signature;
mod transport;
mod uri;
mod view;

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::Message;
use serde_json::Value;

use project::Configure;
use server::{Phase, Server};

/// Serves an editor on standard input and output. Tells whether the editor ended the session in good order.
pub fn serve(configure: Configure<'_>) -> io::Result<bool> {
    let (sender, inbox) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| transport::read(&mut input)).try_for_each(|message| sender.send(message))
    })?;
    match converse(&mut Server::new(configure), &inbox, &mut io::stdout().lock()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        outcome => outcome,
    }
}

fn converse(
    server: &mut Server<'_>,
    inbox: &Receiver<Result<Message, Value>>,
    out: &mut impl Write,
) -> io::Result<bool> {
    loop {
        let findings = server.check_next();
        let awaited = match findings {
            Some(_) => None,
            None => match inbox.recv() {
                Ok(message) => Some(message),
                Err(_) => return Ok(server.phase == Phase::ShuttingDown),
            },
        };
        // All that waits is taken in first: it may outdate these findings, and a burst of keys gets one check.
        for message in awaited.into_iter().chain(inbox.try_iter()) {
            match message {
                Ok(message) => server.handle(message),
                Err(refusal) => transport::refuse(&refusal, out)?,
            }
            server.outbox.drain(..).try_for_each(|message| message.write(out))?;
            if let Phase::Ended { was_shut_down } = server.phase {
                return Ok(was_shut_down);
            }
        }
        findings.into_iter().for_each(|findings| server.publish(findings));
        server.outbox.drain(..).try_for_each(|message| message.write(out))?;
    }
}
