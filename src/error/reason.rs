//! What sets one [`Error::Unsupported`] apart from another.
//!
//! Callers match on that variant and its one string, so it cannot gain a field. The string ends in a code instead, as in
//! `only a synchronous grammar translates [wrong-grammar]`. [`Error::reason`] reads the code, and printing leaves it out.

use super::Error;

macro_rules! reasons {
    ($($(#[$doc:meta])* $reason:ident, $constructor:ident, $code:literal;)*) => {
        /// Why a request is [unsupported](Error::Unsupported).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Reason {
            $($(#[$doc])* $reason,)*
        }

        impl Reason {
            const ALL: &[Self] = &[$(Self::$reason),*];

            /// A name that will not change, such as `wrong-grammar`.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$reason => $code,)*
                }
            }
        }

        impl Error {
            $(pub(crate) fn $constructor(message: String) -> Self {
                Self::Unsupported(format!("{message} [{}]", Reason::$reason.code()))
            })*
        }
    };
}

reasons! {
    /// The question or the option is for another kind of grammar.
    WrongGrammar, wrong_grammar, "wrong-grammar";
    /// The question is for another kind of input, or two inputs do not belong together.
    WrongInput, wrong_input, "wrong-input";
    /// An argument is malformed or out of range.
    BadArgument, bad_argument, "bad-argument";
    /// No format, example, start symbol, label or tree that would do has this name.
    UnknownName, unknown_name, "unknown-name";
    /// It cannot be written in the form that was asked for.
    Inexpressible, inexpressible, "inexpressible";
    /// The answer needs a sum of weights, and that sum is infinite.
    Diverges, diverges, "diverges";
    /// There is no string to draw, or none came up.
    NoSample, no_sample, "no-sample";
    /// The bytes are not a whole snapshot, or are from a later release.
    BadSnapshot, bad_snapshot, "bad-snapshot";
}

impl Reason {
    /// The reason in the string of an [`Error::Unsupported`], and the message before it.
    pub(super) fn split_off(text: &str) -> Option<(Self, &str)> {
        let (message, code) = text.strip_suffix(']')?.rsplit_once(" [")?;
        let reason = Self::ALL.iter().find(|reason| reason.code() == code)?;
        Some((*reason, message))
    }
}
