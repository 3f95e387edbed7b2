
// detail is the panel that explains a frame, or a port's role and state.
const detail = {
  // place is set while the panel is about a port, and so follows the slider.
  place: null,

  show(title, ...parts) {
    const close = makeButton("close", "×", () => this.hide());
    close.setAttribute("aria-label", "Close");
    byId("detail").replaceChildren(make("h2", "", make("span", "", title), close), ...parts);
    byId("detail").hidden = false;
    byId("detail").scrollTop = 0;
    byId("panes").lastElementChild.hidden = false;
    timeline.reveal();
  },

  hide() {
    this.place = null;
    byId("detail").hidden = true;
  },

  paint() {
    if (this.place) this.showPort(this.place);
  },

  showPort(place) {
    this.place = place;
    const step = stepNow(place.port.steps);
    const title = `${place.bridge.name} on ${place.port.link}`;
    if (!step?.value) return this.show(title, make("p", "", "Nothing is known of this port at this moment."));
    this.show(title, make("p", "", make("b", "", ports.describe(step.value))), make("p", "", step.value.reason ?? ""), this.citations(step.frames ?? []));
  },

  citations(indexes, current) {
    return make("p", "", ...indexes.map((index) => {
      const button = makeButton("cite", report.frames[index].name, () => this.visit(index, indexes));
      if (index === current) button.setAttribute("aria-current", "true");
      return button;
    }));
  },

  // visit goes to a frame's own moment.
  visit(index, companions) {
    this.showFrame(index, companions);
    go({ time: report.frames[index].time ?? view.time });
  },

  // showFrame explains one of the frames that prove a fact, and offers the others.
  showFrame(index, companions) {
    this.place = null;
    if (index === undefined) return this.hide();
    const frame = report.frames[index];
    const facts = [frame.time === undefined ? "" : "at " + seconds(frame.time), frame.link ? "on " + frame.link : "", "in " + frame.file];
    this.show(frame.name.replace("frame", "Frame"),
      make("p", "quiet", `${facts.filter(Boolean).join(" ")}; in Wireshark: frame.number == ${frame.number}`),
      companions.length > 1 ? this.citations(companions, index) : "",
      ...(frame.summary ? this.explanation(frame) : [make("p", "", `This page does not hold the frame; bridgescope explain --frame ${frame.number} shows it.`)]));
  },

  explanation(frame) {
    const bytes = (frame.hex?.match(/../g) ?? []).map((pair) => make("span", "", pair));
    const rows = (frame.fields ?? []).map((field) => this.makeField(field, bytes.slice(field.offset, field.offset + field.length)));
    return [
      make("p", "", make("b", "", frame.summary)),
      ...(frame.notes ?? []).map((note) => make("p", "", note)),
      ...(frame.tables ?? []).map((table) => this.makeTable(table)),
      this.makeDump(bytes, frame.length),
      make("table", "fields", ...rows),
    ];
  },

  makeTable({ titles, rows }) {
    return make("table", "", make("thead", "", make("tr", "", ...titles.map((title) => make("th", "", title)))),
      ...rows.map((row) => make("tr", "", ...row.map((cell) => make("td", cell.marked ? "marked" : "", cell.text)))));
  },

  makeDump(bytes, length) {
    const dump = make("pre", "hex");
    bytes.forEach((byte, at) => dump.append(at % 16 ? " " : `${at ? "\n" : ""}${at.toString(16).padStart(3, "0")} `, byte));
    if (length > bytes.length) dump.append(`\n${counted(length - bytes.length, "more byte", "more bytes")} left out`);
    return dump;
  },

  // makeField returns a field's row. Pointing at it or at its bytes lights both.
  makeField(field, bytes) {
    const row = make("tr", "", make("th", "", field.name), make("td", "", field.value, make("span", "quiet", field.meaning ?? "")));
    const parts = [row, ...bytes];
    for (const part of parts) {
      part.addEventListener("mouseenter", () => parts.forEach((other) => other.classList.add("lit")));
      part.addEventListener("mouseleave", () => parts.forEach((other) => other.classList.remove("lit")));
    }
    bytes.forEach((byte) => (byte.title = `${field.name}: ${field.value}`));
    return row;
  },
};
