//! The texts of one finding.

pub struct Words {
    pub message: String,
    pub label: Option<String>,
    pub help: Option<String>,
    /// What is said at the place that the check gave to [`Finding::see`](crate::finding::Finding::see).
    pub note: Option<String>,
}

pub fn say(message: impl Into<String>) -> Words {
    Words { message: message.into(), label: None, help: None, note: None }
}

impl Words {
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }
}
