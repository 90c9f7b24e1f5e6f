//! A document as a request sees it: with its project, and with places in the protocol's terms.

use std::cell::OnceCell;
use std::path::Path;

use lsp_types::Location;

use super::client::Client;
use super::document::Document;
use super::positions::Positions;
use super::uri;
use crate::base::text::Span;
use crate::check::engine::Engine;

pub struct View<'a> {
    pub document: &'a Document,
    pub engine: &'a Engine,
    pub positions: Positions<'a>,
    pub client: Client,
    base_positions: OnceCell<Positions<'a>>,
}

impl<'a> View<'a> {
    pub fn new(document: &'a Document, engine: &'a Engine, client: Client) -> Self {
        let positions = Positions::new(&document.source.text, client.unit);
        Self { document, engine, positions, client, base_positions: OnceCell::new() }
    }

    pub fn text(&self) -> &'a str {
        &self.document.source.text
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.document.uri.clone(), self.positions.range(span))
    }

    /// A place in the file that template calls refer into.
    pub fn base_location(&self, span: Span) -> Option<Location> {
        let base = self.engine.base()?;
        let positions = self.base_positions.get_or_init(|| Positions::new(&base.text, self.client.unit));
        Some(Location::new(uri::of_path(Path::new(&base.path))?, positions.range(span)))
    }

    pub fn is_own(&self, place: &crate::base::text::Location) -> bool {
        place.path == self.document.source.path
    }

    pub fn location_of(&self, place: &crate::base::text::Location) -> Option<Location> {
        if self.is_own(place) { Some(self.location(place.span)) } else { self.base_location(place.span) }
    }
}
