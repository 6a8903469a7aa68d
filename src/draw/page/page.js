"use strict";
const articles = [...document.querySelectorAll("article")];
const all = (within, selector) => [...within.querySelectorAll(selector)];
// A picture shrinks to fit its panel, down to this scale; beyond that it scrolls.
const SMALLEST = 0.7;
let shown = 0, step = -1, panels = [], steps = [], words = [];

function show(index) {
  if (!articles[index]) return;
  [shown, step] = [index, -1];
  articles.forEach((article, n) => article.hidden = n !== index);
  panels = all(articles[index], "[data-nodes]").map(element => ({
    element,
    nodes: JSON.parse(element.dataset.nodes).map(([name, owner, start, end]) => ({ name, owner, start, end })),
  }));
  for (const { style, width, height } of all(articles[index], "svg")) {
    [style.minWidth, style.minHeight] = [width, height].map(side => `${side.baseVal.value * SMALLEST}px`);
  }
  steps = all(articles[index], "li");
  words = all(articles[index], "[data-word]").map(word => +word.dataset.word);
  report("figures", `tree ${index + 1} of ${articles.length}`, articles.length > 1);
  goToStep(-1);
}

function report(id, text, useful) {
  document.getElementById(id).hidden = !useful;
  document.querySelector(`#${id} output`).textContent = text;
}

// The names of what a node lights. Linked phrases of a pair share a name, and light together.
function lightOf({ nodes }, name) {
  const light = { roots: new Set(), local: new Set(), yielded: new Set([name]) };
  const roots = new Set();
  nodes.forEach((node, index) => {
    if (node.name !== name) return;
    // A node with no child structure of its own shows the local tree that it is in.
    roots.add(node.owner < 0 || nodes.some(other => other.owner === index) ? index : node.owner);
    for (let below = node.start; below < node.end; below++) light.yielded.add(nodes[below].name);
  });
  nodes.forEach((node, index) => {
    if (roots.has(index)) light.roots.add(node.name);
    if (roots.has(index) || roots.has(node.owner)) light.local.add(node.name);
  });
  return light;
}

function lightOfStep() {
  const { about = -1, words: spans } = steps[step]?.dataset ?? {};
  if (spans === undefined) return lightOf(panels[0], +about);
  // An automaton's item may hold only some of its node's words.
  const yielded = new Set(JSON.parse(spans).flatMap(([start, end]) => words.slice(start, end)));
  return { roots: new Set(), local: new Set([+about]), yielded };
}

function paint({ roots, local, yielded }) {
  const lit = new Set(words.filter(word => yielded.has(word)));
  const mark = (element, name) => {
    element.classList.toggle("local", local.has(name));
    element.classList.toggle("yielded", lit.has(name));
  };
  for (const { element, nodes } of panels) {
    all(element, "[data-node]").forEach(node => mark(node, nodes[node.dataset.node].name));
    all(element, "[data-frame]").forEach(frame => frame.classList.toggle("local", roots.has(nodes[frame.dataset.frame].name)));
  }
  all(articles[shown], "[data-word]").forEach(word => mark(word, +word.dataset.word));
}

function goToStep(index) {
  step = Math.max(-1, Math.min(index, steps.length - 1));
  const premises = new Set(JSON.parse(steps[step]?.dataset.premises ?? "[]"));
  steps.forEach((line, n) => {
    line.classList.toggle("current", n === step);
    line.classList.toggle("premise", premises.has(n));
  });
  report("steps", step < 0 ? `${steps.length} steps` : `step ${step + 1} of ${steps.length}`, steps.length > 0);
  paint(lightOfStep());
  steps[step]?.scrollIntoView({ block: "nearest" });
  if (step >= 0) panels[0].element.querySelector(".local")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

const keys = {
  ArrowLeft: () => show(shown - 1),
  ArrowRight: () => show(shown + 1),
  ArrowUp: () => goToStep(step - 1),
  ArrowDown: () => goToStep(step + 1),
  Home: () => goToStep(0),
  End: () => goToStep(steps.length - 1),
  Escape: () => goToStep(-1),
};

if (articles.length > 0) {
  addEventListener("keydown", event => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("click", ({ target }) => {
    if (target.dataset?.key) keys[target.dataset.key]();
    else if (steps.includes(target)) goToStep(steps.indexOf(target));
  });
  addEventListener("pointerover", ({ target }) => {
    const node = target.closest("[data-node]"), word = target.closest("[data-word]");
    const panel = panels.find(({ element }) => element.contains(node));
    if (panel) paint(lightOf(panel, panel.nodes[node.dataset.node].name));
    else paint(word ? lightOf(panels[0], +word.dataset.word) : lightOfStep());
  });
  show(0);
}
