//! Sets the features in a label one below another, as a feature matrix.
//!
//! ```text
//! NP[agr=[num=sg,pers=3],-wh]              NP
//!                                 ⎡ agr=[num=sg,pers=3] ⎤
//!                                 ⎣ -wh                 ⎦
//! ```

/// A longer feature is cut into its own features, if it has any.
const MAX_ROW_CHARACTERS: usize = 24;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct FeatureMatrix {
    /// The label without its features. A slash stays: `S/NP`.
    pub category: String,
    pub rows: Vec<String>,
}

impl FeatureMatrix {
    /// `None` unless the label has features in brackets. Those of `S[dcl]` or `X[1]` are part of a name.
    pub fn of(label: &str) -> Option<Self> {
        let FeatureList { before, members, after } = FeatureList::first_in(label)?;
        let is_feature = |member: &&str| member.contains('=') || member.starts_with(['+', '-']);
        if before.is_empty() || !members.iter().all(is_feature) {
            return None;
        }
        let rows = members.into_iter().flat_map(rows_of).collect();
        let slash = after.strip_suffix("[]").unwrap_or(after);
        (after.is_empty() || after.starts_with('/'))
            .then(|| Self { category: format!("{before}{slash}"), rows })
    }
}

fn rows_of(feature: &str) -> Vec<String> {
    let is_worth_cutting =
        |inner: &FeatureList| inner.members.len() > 1 && feature.chars().count() > MAX_ROW_CHARACTERS;
    let Some(FeatureList { before, members, after }) =
        FeatureList::first_in(feature).filter(is_worth_cutting)
    else {
        return vec![feature.to_owned()];
    };
    let mut rows = vec![format!("{before}[")];
    rows.extend(members.iter().map(|member| format!("    {member}")));
    rows[members.len()] += &format!("]{after}");
    rows
}

/// `before[member,member]after`
struct FeatureList<'t> {
    before: &'t str,
    members: Vec<&'t str>,
    after: &'t str,
}

impl<'t> FeatureList<'t> {
    fn first_in(text: &'t str) -> Option<Self> {
        let (before, rest) = text.split_once('[')?;
        let mut members = Vec::new();
        let mut start = 0;
        let mut depth = 0usize;
        for (at, character) in rest.char_indices() {
            match character {
                ',' if depth == 0 => {
                    members.push(&rest[start..at]);
                    start = at + 1;
                }
                ']' if depth == 0 => {
                    members.extend((at > 0).then_some(&rest[start..at]));
                    return Some(Self { before, members, after: &rest[at + 1..] });
                }
                '[' | '(' | '{' => depth += 1,
                ']' | ')' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        None
    }
}
