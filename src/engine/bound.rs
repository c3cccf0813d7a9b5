//! The facts that decide a verdict in place of the forests, and how each is put in words.

use super::finding::Stakes;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Format,
    Checksum,
    Publishable,
    Encrypted,
    PasswordHash,
    Example,
    Blank,
    MadeUp,
    StandIn,
    Protected,
    AndroidDebugKey,
    OwnRule,
    Unread,
}

impl Bound {
    /// The reason for the verdict, the stakes, and the reason for those.
    pub fn meaning(self) -> (&'static str, Stakes, &'static str) {
        use Stakes::{Real, Throwaway};
        let always = "a credential of a known format always counts as real";
        match self {
            Self::Format => ("the value has that format", Real, always),
            Self::Checksum => ("the value has that format, with a checksum that holds", Real, always),
            Self::Publishable => ("it is a key that is meant to be published", Real, always),
            Self::Encrypted => ("it is only as safe as its passphrase", Real, always),
            Self::PasswordHash => {
                ("it is only as safe as the password is strong", Real, "a hash can be cracked offline")
            }
            Self::Example => {
                ("it is an example from a vendor's documentation", Throwaway, "its vendor prints it")
            }
            Self::Blank => ("its claims name no one and grant nothing", Throwaway, "it opens nothing"),
            Self::MadeUp => (
                "it has a known format, but is plainly a placeholder",
                Throwaway,
                "it is typed to fill a slot",
            ),
            Self::StandIn => ("it only stands in for a credential", Throwaway, "it is typed to fill a slot"),
            Self::Protected => (
                "it has the mark of ciphertext, a digest, a public key, an id, a reference or a program's own data",
                Throwaway,
                "it opens nothing",
            ),
            Self::AndroidDebugKey => ("the value has that format", Throwaway, "it is Android's debug key"),
            Self::OwnRule => (
                "a rule in the configuration matches it",
                Real,
                "a match of your own rule always counts as real",
            ),
            Self::Unread => (
                "what lies deeper was not read, and may hold a secret",
                Real,
                "what was not read counts as real",
            ),
        }
    }
}
