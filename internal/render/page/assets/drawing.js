
// picture keeps the words and classes of the drawing up with the moment on show.
const picture = {
  templates: document.querySelectorAll("template.drawing"),
  // A link has the later of its two ports' flows.
  flows: ["forwarding", "unknown", "starting", "blocked", "down"],
  shown: null,
  bridges: new Map(),
  ports: new Map(),

  prepare() {
    const bridges = currentTree()?.bridges ?? [];
    this.bridges = new Map(bridges.map((bridge) => [bridge.address, bridge]));
    this.ports = new Map(bridges.flatMap((bridge) => bridge.ports.map((port) => [port.key, { bridge, port }])));
  },

  paint() {
    const tree = currentTree();
    const notice = byId("tree-notice");
    notice.textContent = this.notice(tree);
    notice.hidden = !notice.textContent;
    this.choose(tree ? valueNow(tree.drawings) : null);
    const svg = byId("drawing").firstElementChild;
    if (!svg) return;
    const compact = svg.classList.contains("compact");
    svg.querySelectorAll("[data-bridge]").forEach((box) => this.paintBridge(box, compact));
    svg.querySelectorAll("[data-root]").forEach((box) => this.paintUnheardRoot(box));
    svg.querySelectorAll("[data-port]").forEach((chip) => this.paintPort(chip, compact));
    svg.querySelectorAll("[data-end]").forEach((line) => this.paintLink(line));
  },

  notice(tree) {
    if (!tree?.bridges.length) return "No bridge is known to run a spanning tree, so there is nothing to draw.";
    return notKept(tree) ? `The ports' states were not kept after ${seconds(tree.keptUntil)}.` : "";
  },

  choose(index) {
    if (index === this.shown) return;
    this.shown = index;
    byId("drawing").replaceChildren(index === null ? "" : this.templates[index].content.cloneNode(true));
    const svg = byId("drawing").firstElementChild;
    if (svg) svg.style.minWidth = this.leastWidth(svg) + "px";
  },

  // Shrunk below leastWidth a drawing could not be read, so it scrolls instead.
  leastWidth(svg) {
    return 0.75 * svg.getAttribute("width");
  },

  paintBridge(box, compact) {
    const state = valueNow(this.bridges.get(box.dataset.bridge).steps);
    box.classList.toggle("absent", !state);
    box.classList.toggle("root", Boolean(state?.root));
    box.querySelector(".detail").textContent = state?.[compact ? "brief" : "detail"] ?? (report.simulated ? "off" : "not known");
  },

  paintUnheardRoot(box) {
    const followed = [...this.bridges.values()].some((bridge) => valueNow(bridge.steps)?.follows === box.dataset.root);
    box.classList.toggle("absent", !followed);
    box.classList.toggle("root", followed);
    box.querySelector(".detail").style.visibility = followed ? "" : "hidden";
  },

  paintPort(chip, compact) {
    const { bridge, port } = this.ports.get(chip.dataset.port);
    const state = valueNow(port.steps);
    chip.setAttribute("class", `port ${state?.flow ?? "absent"}${state?.inferred ? " inferred" : ""}`);
    if (!state) return;
    chip.querySelector("title").textContent = `${bridge.name} on ${port.link}: ${ports.describe(state)}`;
    chip.querySelectorAll("text").forEach((text, line) => (text.textContent = compact ? state.letters : state.words[line]));
  },

  paintLink(line) {
    const keys = [line.dataset.end, line.dataset.end2].filter(Boolean);
    const ranks = keys.map((key) => this.flows.indexOf(valueNow(this.ports.get(key).port.steps)?.flow ?? "unknown"));
    line.setAttribute("class", "link " + this.flows[Math.max(...ranks)]);
  },

  // point fades all links but those of the bridge or port under the pointer.
  point(target) {
    const { port, bridge } = target?.closest("[data-port], [data-bridge]")?.dataset ?? {};
    for (const line of byId("drawing").querySelectorAll("[data-end]")) {
      const touches = (key) => key && (key === port || key.startsWith(bridge + "/"));
      line.classList.toggle("pointed", [line.dataset.end, line.dataset.end2].some(touches));
    }
  },

  click(event) {
    const { port, bridge } = event.target.closest("[data-port], [data-bridge]")?.dataset ?? {};
    if (port) detail.showPort(this.ports.get(port));
    if (bridge) ports.search(this.bridges.get(bridge).name);
  },
};
