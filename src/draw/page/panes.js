// Fitting, zooming and panning. A pane shows its picture through the SVG's viewBox.

// Screen pixels for each unit of a picture: when it is fitted, and at most.
const LARGEST_FIT = 1.4, LARGEST_ZOOM = 6;
const ZOOM_STEP = 1.4;
// What a pane needs besides its picture: room for its buttons, and the height of its header.
const NARROWEST_PANE = 190, HEADER = 34;

class Pane {
  constructor(section, wantsWheel) {
    this.section = section;
    this.view = section.querySelector(".view");
    this.svg = this.view.querySelector("svg");
    const { x, y, width, height } = this.svg.viewBox.baseVal;
    this.whole = { x, y, width, height };
    // The point in the middle of the view, and the scale. It is null while the picture is fitted.
    this.camera = null;
    this.addButton("+", "zoom in", () => this.zoom(ZOOM_STEP));
    this.addButton("−", "zoom out", () => this.zoom(1 / ZOOM_STEP));
    this.addButton("fit", "show the whole tree", () => this.look(null));
    this.listen(wantsWheel);
    new ResizeObserver(() => this.look(this.camera)).observe(this.view);
  }

  addButton(text, title, onclick) {
    const button = Object.assign(document.createElement("button"), { textContent: text, title, onclick });
    this.section.querySelector("header").append(button);
  }

  listen(wantsWheel) {
    this.view.addEventListener("wheel", event => {
      if (!event.ctrlKey && !wantsWheel()) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      this.zoom(ZOOM_STEP ** (-pixels / 100), event);
    }, { passive: false });
    this.view.addEventListener("dblclick", () => this.look(null));
    let grip = null;
    this.view.addEventListener("pointerdown", event => grip = event.isPrimary ? event : grip);
    this.view.addEventListener("pointerup", () => grip = null);
    this.view.addEventListener("pointermove", event => {
      if (!grip || !event.isPrimary || event.buttons !== 1) return;
      if (event.isTrusted) this.view.setPointerCapture(event.pointerId);
      const { x, y, scale } = this.camera ?? this.fitted();
      this.look({ x: x - (event.clientX - grip.clientX) / scale, y: y - (event.clientY - grip.clientY) / scale, scale });
      grip = event;
    });
  }

  scaleToFit(width, height) {
    return Math.min(width / this.whole.width, height / this.whole.height, LARGEST_FIT);
  }

  fitted() {
    const { x, y, width, height } = this.whole;
    return { x: x + width / 2, y: y + height / 2, scale: this.scaleToFit(this.view.clientWidth, this.view.clientHeight) };
  }

  look(camera) {
    // The middle of the view stays on the picture, so that it cannot be lost.
    const within = (at, start, length) => Math.max(start, Math.min(at, start + length));
    const { whole } = this;
    this.camera = camera && { ...camera, x: within(camera.x, whole.x, whole.width), y: within(camera.y, whole.y, whole.height) };
    const { x, y, scale } = this.camera ?? this.fitted();
    if (!(scale > 0)) return;
    const width = this.view.clientWidth / scale, height = this.view.clientHeight / scale;
    this.svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }

  // How far a place on the screen is from the middle of the view.
  offsetOf(clientX, clientY) {
    const { left, top, width, height } = this.view.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }

  // What is under the pointer stays there.
  zoom(factor, pointer) {
    const { x, y, scale } = this.camera ?? this.fitted();
    const next = Math.min(scale * factor, LARGEST_ZOOM);
    if (next <= this.fitted().scale) return this.look(null);
    const [right, down] = pointer ? this.offsetOf(pointer.clientX, pointer.clientY) : [0, 0];
    const drift = 1 / scale - 1 / next;
    this.look({ x: x + right * drift, y: y + down * drift, scale: next });
  }

  // Pans to an element, if zooming has left it out of sight.
  reveal(element) {
    if (!this.camera || !element) return;
    const { left, top, width, height } = element.getBoundingClientRect();
    const [right, down] = this.offsetOf(left + width / 2, top + height / 2);
    if (2 * Math.abs(right) + width < this.view.clientWidth && 2 * Math.abs(down) + height < this.view.clientHeight) return;
    const { x, y, scale } = this.camera;
    this.look({ x: x + right / scale, y: y + down / scale, scale });
  }
}

// Sets the panes in a row or in a column, whichever shows them larger. Each has room in proportion to its picture.
function arrange(container, panes) {
  const shown = panes.filter(pane => !pane.section.hidden);
  const total = side => shown.reduce((sum, pane) => sum + pane.whole[side], 0);
  const largest = side => Math.max(...shown.map(pane => pane.whole[side]));
  const { clientWidth: width, clientHeight: height } = container;
  const inRow = Math.min(width / total("width"), (height - HEADER) / largest("height"));
  const inColumn = Math.min(width / largest("width"), (height - HEADER * shown.length) / total("height"));
  const isRow = inRow >= inColumn;
  container.style.flexDirection = isRow ? "row" : "column";
  for (const { section, whole } of shown) {
    section.style.flex = isRow ? `${whole.width} 1 0` : `${whole.height} 1 ${HEADER}px`;
    section.style.minWidth = isRow ? `${Math.min(NARROWEST_PANE, width / shown.length - 8)}px` : "";
  }
  shown.forEach(pane => pane.look(pane.camera));
}

// The panes of one figure. Each of several can take the room of all.
function makePanes(container, wantsWheel) {
  const panes = [...container.children].map(section => new Pane(section, wantsWheel));
  for (const pane of panes.length > 1 ? panes : []) {
    pane.addButton("⤢", "show this pane alone, or all again", () => {
      const isAlone = panes.some(other => other.section.hidden);
      panes.forEach(other => other.section.hidden = !isAlone && other !== pane);
      arrange(container, panes);
    });
  }
  new ResizeObserver(() => arrange(container, panes)).observe(container);
  arrange(container, panes);
  return panes;
}
