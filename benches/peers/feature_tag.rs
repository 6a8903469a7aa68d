//! A large feature TAG in tulipac, made up on the spot, with sentences that it accepts.
//!
//! It has the shape of a grammar compiled from a metagrammar: families of many verb trees, a few trees for nouns
//! and modifiers, and variables that carry every feature along the spines. Grounding one tree's variables would
//! give 2^features rules.

/// Trees in each family of verb trees.
const FAMILY: usize = 20;
const NOUNS: usize = 50;
const MODIFIERS: usize = 12;

/// Each is the part of a clause after its verb.
const COMPLEMENTS: [&str; 4] = ["", "NP! [case=acc]", "NP! [case=acc] PP!", "C { S! }"];

/// A grammar of `trees` verb trees (at least 80), with `features` two-valued features (at least 1) besides case.
pub fn grammar(trees: usize, features: usize) -> String {
    let features = features.max(1);
    let families = trees.div_ceil(FAMILY).max(COMPLEMENTS.len());
    let mut text = common_trees(features);
    for family in 0..families {
        let names: Vec<String> = (0..FAMILY).map(|member| format!("v{family}_{member}")).collect();
        for (member, name) in names.iter().enumerate() {
            text += &verb_tree(name, member, features);
        }
        text += &format!("family v{family}: {{ {} }}\n", names.join(", "));
        text += &format!("word verb{family}: <v{family}> [f0=yes]\n");
    }
    for noun in 0..NOUNS {
        // The first feature is the one that verbs ask for.
        let value =
            |feature: usize| if feature == 0 || (noun >> (feature % 6)) & 1 == 0 { "yes" } else { "no" };
        let values = list((0..features).map(|feature| format!("f{feature}={}", value(feature))));
        text += &format!("word noun{noun}: noun [{values}]\n");
    }
    for modifier in 0..MODIFIERS {
        text += &format!("word adj{modifier}: adjective\nword adv{modifier}: adverb{modifier}\n");
    }
    text + "word the: determiner\nword with: <with>\n"
}

/// Sentences of 3 to 24 words, which every size of the grammar accepts.
pub fn sentences() -> Vec<String> {
    let adverbs: Vec<String> = (0..MODIFIERS).map(|adverb| format!("adv{adverb}")).collect();
    let mut sentences = vec![
        "the noun0 verb0".to_owned(),
        "the noun1 verb1 the adj0 noun2".to_owned(),
        "the adj1 adj2 noun3 adv0 verb2 the noun4 with the noun5".to_owned(),
        "the noun6 verb3 the noun7 adv1 adv2 verb0 the noun8 with the noun9 with the adj3 noun10".to_owned(),
        "the noun11 verb0 the noun12 verb1 the adj4 noun13 verb2 the noun14 with the noun15 with the noun16"
            .to_owned(),
    ];
    sentences
        .push(format!("the adj5 noun17 {} verb3 the adj6 noun18 with the adj7 noun19", adverbs.join(" ")));
    sentences
}

fn list(features: impl Iterator<Item = String>) -> String {
    features.collect::<Vec<_>>().join(", ")
}

/// Every feature but `except`, each with a variable of its own.
fn passed(features: usize, except: Option<usize>) -> String {
    list(
        (0..features)
            .filter(|&feature| Some(feature) != except)
            .map(|feature| format!("f{feature}=?x{feature}")),
    )
}

/// Members of a family differ in their complements, and in one feature that they ask of their subject.
fn verb_tree(name: &str, member: usize, features: usize) -> String {
    let all = passed(features, None);
    let complements = COMPLEMENTS[member % COMPLEMENTS.len()];
    let asked = member / COMPLEMENTS.len() % features;
    let subject = format!("case=nom, f{asked}=yes, {}", passed(features, Some(asked)));
    format!(
        "tree {name}: S [] [{all}] {{ NP! [{subject}] VP [{all}] [{all}] {{ V+ [{all}] {complements} }} }}\n"
    )
}

fn common_trees(features: usize) -> String {
    let all = passed(features, None);
    let mut text = format!(
        "tree determiner: D+
tree noun: NP [] [case=?case, {all}] {{ D! N+ [case=?case, {all}] }}
tree adjective: N [] [case=?case, {all}] {{ A+ N* [case=?case, {all}] }}
tree phrase: PP {{ P+ NP! [case=acc] }}
tree after_noun: NP [] [case=?case, {all}] {{ NP* [case=?case, {all}] PP {{ P+ NP! [case=acc] }} }}
tree after_verb: VP [] [{all}] {{ VP* [{all}] PP {{ P+ NP! [case=acc] }} }}
family with: {{ phrase, after_noun, after_verb }}
"
    );
    // Each adverb marks its phrase with a feature of its own, so any set of them has different features.
    let marks =
        |except| list((0..MODIFIERS).filter(|&mark| mark != except).map(|mark| format!("m{mark}=?m{mark}")));
    for adverb in 0..MODIFIERS {
        let others = format!("{all}, {}", marks(adverb));
        text += &format!(
            "tree adverb{adverb}: VP [] [m{adverb}=yes, {others}] {{ Adv+ VP* [m{adverb}=no, {others}] }}\n"
        );
    }
    text
}
