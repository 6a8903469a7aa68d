// Going through parses and steps, and lighting and explaining what is pointed at.

const all = (within, selector) => [...within.querySelectorAll(selector)];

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

function startParses(page) {
  const articles = all(page, "article");
  const isWholeWindow = getComputedStyle(page).position === "fixed";
  // Within another page the wheel scrolls that one, until this one is clicked.
  const wantsWheel = () => isWholeWindow || page.contains(document.activeElement);
  const panesByArticle = new Map();
  let shown = 0, step = -1, panes = [], steps = [], words = [];

  function show(index) {
    const article = articles[index];
    if (!article) return;
    shown = index;
    articles.forEach(other => other.hidden = other !== article);
    if (!panesByArticle.has(article)) panesByArticle.set(article, makePanes(article.querySelector(".panes"), wantsWheel));
    panes = panesByArticle.get(article);
    for (const pane of panes) {
      const { nodes, meanings } = pane.section.dataset;
      pane.meanings ??= meanings.split("\n");
      pane.nodes ??= JSON.parse(nodes).map(([name, owner, start, end]) => ({ name, owner, start, end }));
    }
    steps = all(article, "li");
    words = all(article, "[data-word]").map(word => +word.dataset.word);
    report("figures", `tree ${index + 1} of ${articles.length}`, articles.length > 1);
    goToStep(-1);
  }

  function report(name, text, isUseful) {
    page.querySelector(`nav .${name}`).hidden = !isUseful;
    page.querySelector(`nav .${name} output`).textContent = text;
  }

  function paint({ roots, local, yielded }, meaning) {
    const lit = new Set(words.filter(word => yielded.has(word)));
    const mark = (element, name) => {
      element.classList.toggle("local", local.has(name));
      element.classList.toggle("yielded", lit.has(name));
    };
    for (const { svg, nodes } of panes) {
      all(svg, "[data-node]").forEach(node => mark(node, nodes[node.dataset.node].name));
      all(svg, "[data-frame]").forEach(frame => frame.classList.toggle("local", roots.has(nodes[frame.dataset.frame].name)));
    }
    all(articles[shown], "[data-word]").forEach(word => mark(word, +word.dataset.word));
    page.querySelector(".meaning").textContent = meaning;
  }

  function paintNode(pane, index) {
    paint(lightOf(pane, pane.nodes[index]?.name), pane.meanings[index] ?? "");
  }

  function paintStep(index) {
    const hint = `Point at a node${steps.length > 0 ? " or a step" : ""} to have it explained here.`;
    const { about = -1, words: spans, premises = "[]", meaning = hint } = steps[index]?.dataset ?? {};
    const outlined = new Set(JSON.parse(premises));
    steps.forEach((line, number) => line.classList.toggle("premise", outlined.has(number)));
    if (spans === undefined) return paint(lightOf(panes[0], +about), meaning);
    // An automaton's item may hold only some of its node's words.
    const yielded = new Set(JSON.parse(spans).flatMap(([start, end]) => words.slice(start, end)));
    paint({ roots: new Set(), local: new Set([+about]), yielded }, meaning);
  }

  function goToStep(index) {
    step = Math.max(-1, Math.min(index, steps.length - 1));
    steps.forEach((line, number) => line.classList.toggle("current", number === step));
    report("steps", step < 0 ? `${steps.length} steps` : `step ${step + 1} of ${steps.length}`, steps.length > 0);
    paintStep(step);
    if (step < 0) return;
    steps[step].scrollIntoView({ block: "nearest" });
    panes.forEach(pane => pane.reveal(pane.svg.querySelector("[data-node].local")));
  }

  const keys = {
    ArrowLeft: () => show(shown - 1),
    ArrowRight: () => show(shown + 1),
    ArrowUp: () => goToStep(step - 1),
    ArrowDown: () => goToStep(step + 1),
    Home: () => goToStep(0),
    End: () => goToStep(steps.length - 1),
    Escape: () => goToStep(-1),
    "+": () => panes.forEach(pane => pane.zoom(ZOOM_STEP)),
    "-": () => panes.forEach(pane => pane.zoom(1 / ZOOM_STEP)),
    "0": () => panes.forEach(pane => pane.look(null)),
  };
  (isWholeWindow ? window : page).addEventListener("keydown", event => {
    if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]();
  });
  page.addEventListener("click", ({ target }) => {
    if (target.dataset.key) keys[target.dataset.key]();
    else if (steps.includes(target)) goToStep(steps.indexOf(target));
  });
  page.addEventListener("pointerover", ({ target }) => {
    const node = target.closest("[data-node]"), word = target.closest("[data-word]");
    // A word is in the first pane under its own name.
    if (word) paintNode(panes[0], +word.dataset.word);
    else if (node) paintNode(panes.find(({ svg }) => svg.contains(node)), +node.dataset.node);
    else paintStep(steps.includes(target) ? steps.indexOf(target) : step);
  });
  show(0);
}

function startSheet(page) {
  page.querySelector("input").addEventListener("input", ({ target }) => {
    const wanted = target.value.toLowerCase();
    for (const card of all(page, "figure")) {
      const name = card.querySelector("figcaption").textContent.toLowerCase();
      card.hidden = ![name, name.replace("α", "alpha").replace("β", "beta")].some(text => text.includes(wanted));
    }
  });
}

// A notebook may hold several pages, and runs a copy of this script for each.
for (const page of all(document, ".treefold-page:not([data-started])")) {
  page.dataset.started = "";
  if (page.querySelector(".sheet")) startSheet(page);
  else if (page.querySelector("article")) startParses(page);
}
