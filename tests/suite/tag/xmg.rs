//! XMG's XML, with TuLiPA's lemma and morph files.

use treefold::{Format, Grammar, Options, Result, Severity};

use super::{counts, trees};
use crate::run::Folder;

/// `name=value`, `name=@variable` and `name=a|b`; anything else is XML already.
fn fs(features: &[&str]) -> String {
    let symbol = |value: &str| {
        format!("<sym {}='{value}'/>", if value.starts_with('@') { "varname" } else { "value" })
    };
    let feature = |feature: &&str| {
        let (name, value) = feature.split_once('=').unwrap();
        let value = match value {
            _ if value.starts_with('<') => value.to_owned(),
            _ if value.contains('|') => {
                format!("<vAlt>{}</vAlt>", value.split('|').map(symbol).collect::<String>())
            }
            _ => symbol(value),
        };
        format!("<f name='{name}'>{value}</f>")
    };
    format!("<fs>{}</fs>", features.iter().map(feature).collect::<String>())
}

/// `mark` is a type, and may go on with a name: `subst Object`.
fn node(mark: &str, features: &[&str], children: &[String]) -> String {
    let (mark, name) = mark.split_once(' ').unwrap_or((mark, "_"));
    format!("<node type='{mark}' name='{name}'><narg>{}</narg>{}</node>\n", fs(features), children.concat())
}

fn leaf(mark: &str, features: &[&str]) -> String {
    node(mark, features, &[])
}

fn entry(family: &str, root: String, interface: &[&str]) -> String {
    let interface = fs(interface);
    format!(
        "<entry><family>{family}</family><tree id='{family}'>{root}</tree><interface>{interface}</interface></entry>"
    )
}

fn plain(roots: &[String]) -> Grammar {
    let entries: String = roots.iter().map(|root| entry("t", root.clone(), &[])).collect();
    Grammar::from_text(&format!("<grammar>{entries}</grammar>"), Format::Xmg).unwrap()
}

/// Each word is its own lemma, and has a category, a family, the body of an anchor, and features.
fn anchored(entries: &[String], words: &[(&str, &str, &str, &str, &[&str])]) -> Result<Grammar> {
    let mut lemmas = String::new();
    let mut morphs = String::new();
    for (word, cat, family, body, features) in words {
        let key = format!("name='{word}' cat='{cat}'");
        lemmas += &format!("<lemma {key}><anchor tree_id='family[@name={family}]'>{body}</anchor></lemma>\n");
        morphs += &format!("<morph lex='{word}'><lemmaref {key}>{}</lemmaref></morph>\n", fs(features));
    }
    let folder = Folder::with(&[
        ("g.xml", &format!("<grammar>{}</grammar>", entries.concat())),
        ("l.xml", &format!("<mcgrammar><lemmas>{lemmas}</lemmas></mcgrammar>")),
        ("m.xml", &format!("<mcgrammar><morphs>{morphs}</morphs></mcgrammar>")),
    ]);
    let mut options = Options::default();
    (options.lemmas, options.morphs) = (Some(folder.path("l.xml")), Some(folder.path("m.xml")));
    Grammar::open_with(folder.path("g.xml"), &options)
}

fn clauses() -> Vec<String> {
    let subject = leaf("subst", &["cat=np", "agr=@A"]);
    let verb = leaf("anchor", &["cat=v", "agr=@A"]);
    let clause = |rest: &[String], frame: &str| {
        entry("verb", node("std", &["cat=s"], &[&[subject.clone(), verb.clone()], rest].concat()), &[frame])
    };
    vec![
        clause(&[], "frame=bare"),
        clause(&[leaf("subst Object", &["cat=np"])], "frame=object"),
        clause(&[leaf("coanchor Particle", &["cat=p"])], "frame=particle"),
        entry("noun", leaf("anchor", &["cat=np|cl"]), &[]),
    ]
}

#[test]
fn filters_equations_and_co_anchors_choose_among_a_family() {
    let filter = format!("<filter>{}</filter>", fs(&["frame=bare|object"]));
    let equation = format!("<equation type='top' node_id='Object'>{}</equation>", fs(&["case=acc"]));
    let particle = "<coanchor node_id='Particle'><lex>up</lex></coanchor>";
    let words: &[(_, _, _, _, &[&str])] = &[
        ("eats", "v", "verb", &*filter, &[]),
        ("likes", "v", "verb", &*equation, &[]),
        ("wakes", "v", "verb", particle, &[]),
        ("eat", "n", "verb", "", &[]),
        ("he", "np", "noun", "", &["case=nom"]),
        ("him", "np", "noun", "", &["case=acc"]),
        ("se", "cl", "noun", "", &[]),
    ];
    let grammar = anchored(&clauses(), words).unwrap();
    assert_eq!(counts(&grammar, &["he eats", "he eats he", "he eats p"]), "1 1 0");
    assert_eq!(counts(&grammar, &["he likes him", "he likes he", "he likes"]), "1 0 0");
    assert_eq!(counts(&grammar, &["he wakes", "he eat", "se eats"]), "0 0 0");
    assert_eq!(trees(&grammar, "he wakes up"), ["(s (np he) (v wakes) (p up))"]);
}

#[test]
fn nested_structures_and_choices_unify_and_count_once() {
    let agr = |features| format!("agr={}", fs(features));
    let (were, you, i, it) =
        (agr(&["num=pl", "per=1|2|3"]), agr(&["num=sg|pl", "per=2|3"]), agr(&["num=sg"]), "agr=none");
    let words: &[(_, _, _, _, &[&str])] = &[
        ("were", "v", "verb", "", &[&were]),
        ("you", "np", "noun", "", &[&you]),
        ("I", "np", "noun", "", &[&i]),
        ("it", "np", "noun", "", &[it]),
    ];
    assert_eq!(counts(&anchored(&clauses(), words).unwrap(), &["you were", "I were", "it were"]), "1 0 0");
}

#[test]
fn a_shared_choice_is_made_once() {
    let choice = "x=<vAlt coref='@C'><sym value='1'/><sym value='2'/></vAlt>";
    let word = |word, value| node("std", &["cat=w", value], &[leaf("lex", &[word])]);
    let pair =
        node("std", &["cat=s"], &[leaf("subst", &["cat=w", choice]), leaf("subst", &["cat=w", "x=@C"])]);
    let grammar = plain(&[pair, word("cat=a", "x=1"), word("cat=b", "x=2"), word("lex=c", "x=2|3")]);
    assert_eq!(counts(&grammar, &["aa", "ab", "bc", "ac", "cc"]), "1 0 1 0 1");
}

#[test]
fn nodes_of_different_categories_can_share_all_their_features() {
    let shared = "<fs coref='@F'/>";
    let phrase = node(
        "std",
        &["cat=vp", &format!("bot={shared}")],
        &[leaf("subst", &["cat=v", &format!("top={shared}")])],
    );
    let clause = node("std", &["cat=s"], &[leaf("subst", &["cat=vp", "mode=fin"])]);
    let verb = |word, mode| node("std", &["cat=v", mode], &[leaf("lex", &[word])]);
    let grammar = plain(&[clause, phrase, verb("cat=goes", "mode=fin"), verb("cat=going", "mode=ger")]);
    assert_eq!(counts(&grammar, &["goes", "going"]), "1 0");
}

#[test]
fn a_category_can_be_a_variable() {
    let conjunct = leaf("subst", &["cat=@X"]);
    let coordination = node("std", &["cat=@X"], &[conjunct.clone(), leaf("lex", &["cat=and"]), conjunct]);
    let word = |category, word| node("std", &[category], &[leaf("lex", &[word])]);
    let clause = node("std", &["cat=s"], &[leaf("subst", &["cat=n"]), leaf("std", &["cat=v"])]);
    let grammar = plain(&[clause, coordination, word("cat=n", "cat=we"), word("cat=v", "cat=go")]);
    assert_eq!(trees(&grammar, "we go and go"), ["(s (n we) (v (v go) and (v go)))"]);
    assert_eq!(counts(&grammar, &["we and go"]), "0");
}

#[test]
fn a_stack_of_features_is_bounded_by_the_sentence() {
    let deeper = format!("n={}", fs(&["rest=@N"]));
    let step = |cat, word, own: &str, below: &str| {
        node("std", &[cat, own], &[leaf("lex", &[word]), leaf("subst", &[cat, below])])
    };
    let end = |cat| node("std", &[cat, "n=zero"], &[leaf("lex", &["phon=e"])]);
    let both =
        node("std", &["cat=s"], &[leaf("subst", &["cat=x", "n=@N"]), leaf("subst", &["cat=y", "n=@N"])]);
    let a = step("cat=x", "cat=a", &deeper, "n=@N");
    let b = step("cat=y", "cat=b", &deeper, "n=@N");
    let grammar = plain(&[both, a, b, end("cat=x"), end("cat=y")]);
    assert_eq!(counts(&grammar, &["\"\"", "aaabbb", "aaabb"]), "1 1 0");
}

#[test]
fn cyclic_structures_unify() {
    let cycle = |name| format!("x=<fs coref='{name}'><f name='next'><fs coref='{name}'/></f></fs>");
    let word = |word, value: &str| node("std", &["cat=w", value], &[leaf("lex", &[word])]);
    let top = node("std", &["cat=s"], &[leaf("subst", &["cat=w", &cycle("@A")])]);
    let grammar =
        plain(&[top, word("cat=a", &cycle("@B")), word("cat=b", &format!("x={}", fs(&["next=end"])))]);
    assert_eq!(counts(&grammar, &["a", "b"]), "1 0");
}

#[test]
fn semantics_and_frames_get_one_note() {
    let frame = "<frame><fs coref='@F'><ctype><type val='event'/></ctype></fs></frame></entry>";
    let entries: Vec<String> = clauses().iter().map(|entry| entry.replace("</entry>", frame)).collect();
    let words: &[(_, _, _, _, &[&str])] =
        &[("goes", "v", "verb", "<sem><semclass name='Go'/></sem>", &[]), ("he", "np", "noun", "", &[])];
    let grammar = anchored(&entries, words).unwrap();
    assert_eq!(grammar.warnings().iter().map(|note| note.severity()).collect::<Vec<_>>(), [Severity::Note]);
    assert_eq!(counts(&grammar, &["he goes"]), "1");
}

#[test]
fn an_empty_choice_stands_for_the_one_with_its_name() {
    let choice = "x=<vAlt coref='@C'><sym value='1'/><sym value='2'/></vAlt>";
    let word = |word, value| node("std", &["cat=w", value], &[leaf("lex", &[word])]);
    let slots = [leaf("subst", &["cat=w", choice]), leaf("subst", &["cat=w", "x=<vAlt coref='@C'/>"])];
    let words = [word("cat=a", "x=1"), word("cat=b", "x=2"), word("cat=c", "x=3")];
    let grammar = plain(&[&words[..], &[node("std", &["cat=s"], &slots)]].concat());
    assert_eq!(counts(&grammar, &["aa", "bb", "ab", "cc"]), "1 1 0 0");
}

#[test]
fn children_make_a_substitution_node_an_inner_one_and_give_way_to_an_anchors_word() {
    let below = |word| [leaf("lex", &[word])];
    let children =
        [node("subst", &["cat=np"], &below("cat=it")), node("anchor", &["cat=v"], &below("cat=x"))];
    let entries = [entry("verb", node("std", &["cat=s"], &children), &[])];
    let grammar = anchored(&entries, &[("rains", "v", "verb", "", &[])]).unwrap();
    assert_eq!(trees(&grammar, "it rains"), ["(s (np it) (v rains))"]);
}

#[test]
fn a_lemmas_semantic_arguments_reach_the_nodes_through_the_interface() {
    let children = [leaf("subst", &["cat=np", "kind=@K"]), leaf("anchor", &["cat=v"])];
    let entries = [
        entry("verb", node("std", &["cat=s"], &children), &["agent=@K"]),
        entry("noun", leaf("anchor", &["cat=np"]), &[]),
    ];
    let semantics =
        format!("<sem><semclass name='Act'><args>{}</args></semclass></sem>", fs(&["agent=alive"]));
    let words: &[(_, _, _, _, &[&str])] = &[
        ("sleep", "v", "verb", &*semantics, &[]),
        ("owls", "np", "noun", "", &["kind=alive"]),
        ("ideas", "np", "noun", "", &["kind=abstract"]),
    ];
    assert_eq!(counts(&anchored(&entries, words).unwrap(), &["owls sleep", "ideas sleep"]), "1 0");
}

#[test]
fn a_faulty_tree_among_sound_ones_is_left_out() {
    let word = |mark, word| node(mark, &["cat=s"], &[leaf("lex", &[word])]);
    let grammar = plain(&[word("std", "cat=a"), word("star", "cat=b"), word("std", "cat=c")]);
    assert_eq!(counts(&grammar, &["a", "b", "c"]), "1 0 1");
    let [warning] = grammar.warnings() else { panic!("{:?}", grammar.warnings()) };
    assert!(warning.message().ends_with("tree `t` is left out"), "{warning}");
}

#[test]
fn only_the_first_tree_of_an_entry_is_used() {
    let tree = |word| format!("<tree>{}</tree>", node("std", &["cat=s"], &[leaf("lex", &[word])]));
    let text = format!("<grammar><entry>{}{}</entry></grammar>", tree("cat=a"), tree("cat=b"));
    let grammar = Grammar::from_text(&text, Format::Xmg).unwrap();
    assert_eq!(counts(&grammar, &["a", "b"]), "1 0");
    assert!(grammar.warnings()[0].message().contains("first `<tree>`"));
}

#[test]
fn the_manuals_differences_from_tulipa_hold() {
    let fits = |slot: &[&str], root: &[&str]| {
        let clause = node("std", &["cat=s"], &[leaf("lex", &["cat=a"]), leaf("subst", slot)]);
        counts(&plain(&[clause, node("std", root, &[leaf("lex", &["cat=b"])])]), &["ab"]) == "1"
    };
    assert!(fits(&[], &["cat=w"]));
    assert!(fits(&["cat=w"], &["cat=w", "lex=other"]));
    assert!(!fits(&["cat=w", "x=1|2"], &["cat=w", "x=3|4"]));
    assert!(fits(&["cat=w", &format!("x={}", fs(&["cat=v"]))], &["cat=w", &format!("x={}", fs(&["y=1"]))]));
}

fn refusal(text: &str) -> String {
    Grammar::from_text(text, Format::Xmg).err().unwrap().to_string()
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let text = "<grammar>
<mcset id='pair'><entry/><entry/></mcset>
<entry><tree><node type='star'><narg><fs>
  <f name='a'><str value='x'/></f>
  <f><sym/></f>
  <f name='b'><vAlt><sym varname='@X'/><sym value='y'/></vAlt></f>
</fs></narg>
<node type='anchor'/>
<node type='nadjanc'/>
</node></tree></entry>
</grammar>";
    insta::assert_snapshot!(refusal(text));
}

#[test]
fn malformed_xml_is_located() {
    insta::assert_snapshot!(refusal("\n<grammar>\n  <entry></entri>\n</grammar>"));
}

#[test]
fn entities_stay_inside_the_file_and_are_bounded() {
    let tree = node("std", &["cat=s"], &[leaf("lex", &["cat=&word;"])]);
    let with = |entities: &str| {
        let prolog = "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!DOCTYPE grammar SYSTEM 'absent.dtd'";
        format!("{prolog} [{entities}]>\n<grammar>{}</grammar>", entry("t", tree.clone(), &[]))
    };
    assert_eq!(
        counts(&Grammar::from_text(&with("<!ENTITY word 'café'>"), Format::Xmg).unwrap(), &["café"]),
        "1"
    );

    let folder =
        Folder::with(&[("g.xml", &with("<!ENTITY word SYSTEM 'word.txt'>")), ("word.txt", "outside")]);
    let run = folder.run(&["count", "g.xml", "outside"]);
    assert!(run.status == 2 && run.stderr.contains("external entities are never read"), "{run:?}");

    let doubling: String =
        (0..40).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level + 1)).collect();
    assert!(
        refusal(&with(&format!("<!ENTITY word '&e0;'>{doubling}<!ENTITY e40 'x'>")))
            .contains("beyond the limit")
    );
    let wide = format!("<!DOCTYPE g [<!ENTITY e '{}'>]><g>{}</g>", "x".repeat(10_000), "&e;".repeat(10_000));
    assert!(refusal(&wide).contains("more than the limit of 64 MiB"));
}

#[test]
fn character_references_are_normalised_as_characters_are() {
    let words = [leaf("lex", &["cat=cafe&#769;"]), leaf("lex", &["cat=au&#10;lait"])];
    let grammar = plain(&[node("std", &["cat=s"], &words)]);
    assert!(grammar.words().eq(["café", "au lait"]));
    assert!(grammar.warnings()[0].message().contains("white space"));
}
