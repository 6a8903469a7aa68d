//! Each kind of work, against the strongest peer that we have for it.

use serde_json::Value;

use crate::{
    Result, Size, command, dense, grammars, inside_outside, kernel,
    parsers::{self, Peer},
    pcfg::Pcfg,
    python::Python,
    table, timing,
};

pub fn run(python: &Python, size: Size) -> Result {
    table::heading("The strongest peers", table::COMPARISON);
    treebank_pcfg(python, size)?;
    inside_outside::compare(python, size)?;
    treebank_lcfrs(python, size)?;
    sparse_cfg(python, size)?;
    dense_tag(size)?;
    json(size)
}

fn treebank_pcfg(python: &Python, size: Size) -> Result {
    let pcfg = Pcfg::treebank_shaped(size.pick(3000, 200));
    let sentences = size.pick(pcfg.sentences(20..=40, 20), pcfg.sentences(5..=12, 5));
    let local_trees = pcfg.write_local_trees("treebank")?;
    let name = format!("treebank-shaped PCFG of {} rules", table::number(pcfg.rules()));
    let peers = [Peer::Johnson(&local_trees), Peer::DiscoDop(python)];
    parsers::compare(&name, &pcfg.write("treebank")?, &sentences, &peers)
}

fn treebank_lcfrs(python: &Python, size: Size) -> Result {
    let grammar = grammars::write_lcfrs()?;
    let sentences = command::samples(&grammar, size.pick(10..=20, 4..=8), size.pick(15, 3))?;
    parsers::compare("PLCFRS with gaps", &grammar, &sentences, &[Peer::DiscoDop(python)])
}

fn sparse_cfg(python: &Python, size: Size) -> Result {
    let grammar = command::scratch("generated.cfg", &grammars::sparse_cfg(1))?;
    let sentences = command::samples(&grammar, 10..=30, size.pick(100, 3))?;
    parsers::compare("sparse CFG", &grammar, &sentences, &[Peer::Nltk(python)])
}

fn dense_tag(size: Size) -> Result {
    let length = size.pick(60, 12);
    let line = dense::words(length);
    let grammar = command::scratch("dense-tag.mcfg", grammars::DENSE_TAG)?;
    let theirs = timing::quickest(|| Ok(kernel::dense_tag(&line)))?;
    if !theirs.value || kernel::dense_tag(&format!("a b {line}")) {
        return Err("the program for the dense TAG is wrong".into());
    }
    let ours = command::measure("recognize", &grammar, &[line], 1)?.all_accepted()?;
    let workload = format!("dense TAG, {length} words, recognised");
    table::comparison(&workload, ours.whole, "a program for that grammar alone", theirs.seconds);
    Ok(())
}

fn json(size: Size) -> Result {
    let tokens = size.pick(1_000_000, 1000);
    let line = grammars::json_text(tokens);
    let grammar = command::scratch("json.cfg", grammars::JSON)?;
    let theirs = timing::quickest(|| Ok(serde_json::from_str::<Value>(&line).is_ok()))?;
    if !theirs.value {
        return Err("serde_json rejects the generated JSON".into());
    }
    let ours = command::measure("parse", &grammar, &[line], 1)?.all_accepted()?;
    let workload = format!("JSON, {} tokens, its tree", table::number(tokens));
    table::comparison(&workload, ours.whole, "serde_json", theirs.seconds);
    Ok(())
}
