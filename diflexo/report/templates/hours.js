// Draws the views that hours.py packs: one plot a panel, on one range of time, with one cursor.
(async () => {
  "use strict";
  const HOUR = 3.6e6, DAY = 24 * HOUR;
  // With more steps than pixels a stack is a blur, so a longer range shows daily means.
  const MOST_STEPS = 1100;
  const MARGIN = { l: 48, r: 8, t: 4, b: 38, autoexpand: false };
  const PATTERNS = { "/": "/", "\\": "\\", ".": ".", x: "x", "|": "|", "-": "-", "+": "+" };
  const byId = (name) => document.getElementById(`hours-${name}`);
  const views = JSON.parse(byId("views").textContent);
  // A finger scrolls the page and taps a step. The buttons zoom.
  const canDrag = !matchMedia("(pointer: coarse)").matches;
  let view, range, bins, cursor;

  async function unpack(packed) {
    if (packed.isUnpacked) return;
    const bytes = Uint8Array.from(atob(packed.values), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const count = planes.length / 4;
    let at = 0;
    for (const panel of packed.panels) {
      for (const trace of panel.traces) {
        trace.values = new Float64Array(packed.steps);
        for (let step = 0, whole = 0; step < packed.steps; step++, at++) {
          const code = planes[at] | planes[at + count] << 8 | planes[at + 2 * count] << 16 | planes[at + 3 * count] << 24;
          whole += (code >>> 1) ^ -(code & 1);
          trace.values[step] = whole / 10 ** panel.decimals;
        }
      }
    }
    packed.isUnpacked = true;
  }

  // Times are milliseconds from the start of the view. Plotly gets text, which no browser's clock can shift.
  const stamp = (ms) => new Date(view.startMs + ms).toISOString().slice(0, -1);
  const edge = (step) => Math.min(step * view.stepMs, view.lengthMs);
  function parse(text) {
    const [day, clock = "00"] = text.split(/[ T]/);
    const [hours, minutes = 0, seconds = 0] = clock.split(":").map(Number);
    return Date.parse(day) + 1000 * (3600 * hours + 60 * minutes + seconds) - view.startMs;
  }

  // The steps in range, singly or a day at a time, each as [first, past the last].
  function binsInRange() {
    const size = (range[1] - range[0]) / view.stepMs > MOST_STEPS ? Math.ceil(DAY / view.stepMs) : 1;
    const found = [];
    let step = size * Math.floor(range[0] / view.stepMs / size);
    for (; step < view.steps && edge(step) < range[1]; step += size) found.push([step, Math.min(step + size, view.steps)]);
    return found;
  }

  function mean(values, [first, end], part = (value) => value) {
    let sum = 0;
    for (let step = first; step < end; step++) sum += part(values[step]) * (edge(step + 1) - edge(step));
    return sum / (edge(end) - edge(first));
  }

  function plotted(panel) {
    const x = [...bins.map(([first]) => stamp(edge(first))), stamp(edge(bins.at(-1)[1]))];
    const shape = (trace, part) => {
      const y = bins.map((bin) => mean(trace.values, bin, part));
      return { x, y: [...y, y.at(-1)], name: trace.label, mode: "lines" };
    };
    const shown = panel.traces.filter((trace) => !trace.isHidden);
    const areas = [Math.max, Math.min].flatMap((side) => shown.filter((trace) => trace.isStacked).map((trace) => ({
      ...shape(trace, (value) => side(value, 0)),
      stackgroup: side.name,
      line: { width: 0, shape: "hv" },
      fillcolor: trace.colour,
      fillpattern: { shape: PATTERNS[trace.hatch[0]] ?? "", bgcolor: trace.colour, fgcolor: "#fff", fgopacity: 0.8, size: 5, solidity: 0.15 },
    })));
    const lines = shown.filter((trace) => !trace.isStacked).reverse().map((trace) => (
      { ...shape(trace), line: { color: trace.colour, width: 1.3, shape: "hv" } }
    ));
    return [...areas.filter((area) => area.y.some(Boolean)), ...lines];
  }

  function draw() {
    bins = binsInRange();
    for (const panel of view.panels) {
      const layout = {
        margin: MARGIN, height: panel.plot.clientHeight, showlegend: false, hovermode: false, dragmode: canDrag && "zoom",
        font: { family: "inherit", size: 12, color: "#1f2933" },
        xaxis: { type: "date", range: range.map(stamp), gridcolor: "#eef0f3", tickangle: 0, ticks: "outside", ticklen: 4, tickcolor: "#9aa4ae" },
        yaxis: { fixedrange: true, rangemode: "tozero", gridcolor: "#e6e9ed", zerolinecolor: "#9aa4ae", exponentformat: "none", ticksuffix: " " },
      };
      Plotly.react(panel.plot, plotted(panel), layout, { displayModeBar: false, doubleClick: false, showTips: false, responsive: true });
    }
    byId("day").value = stamp(Math.min(range[0] + HOUR * 2, range[1] - 1)).slice(0, 10);
    point(cursor >= range[0] && cursor < range[1] ? cursor : (range[0] + range[1]) / 2);
  }

  function show(start, length) {
    length = Math.min(Math.max(length, 2 * view.stepMs), view.lengthMs);
    start = Math.min(Math.max(start, 0), view.lengthMs - length);
    range = [start, start + length];
    draw();
  }

  function point(ms) {
    cursor = Math.min(Math.max(ms, range[0]), range[1] - 1);
    const bin = bins.findLast(([first]) => edge(first) <= cursor), start = edge(bin[0]);
    const hours = +((edge(bin[1]) - start) / HOUR).toFixed(2);
    const local = new Date(view.startMs + start).toLocaleString("en-GB", { timeZone: view.timezone, weekday: "short", hour: "2-digit", minute: "2-digit" });
    const when = `${stamp(start).slice(0, 16).replace("T", " ")} UTC (${local}, ${view.timezone})`;
    byId("when").textContent = bin[1] - bin[0] > 1 ? `Mean of ${hours} h from ${when}` : `${hours} h from ${when}`;
    for (const panel of view.panels) {
      for (const trace of panel.traces) trace.reading.textContent = panel.format.format(mean(trace.values, bin)).replace("-", "−");
      panel.rule.style.left = `calc(${MARGIN.l}px + (100% - ${MARGIN.l + MARGIN.r}px) * ${(cursor - range[0]) / (range[1] - range[0])})`;
    }
  }

  function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function build(panel) {
    const box = add(byId("panels"), "div", { className: "panel" });
    add(box, "h3", { textContent: `${panel.title} (${panel.unit})` });
    const frame = add(box, "div", { className: "frame" }), key = add(box, "div", { className: "key" });
    const digits = { minimumFractionDigits: panel.decimals, maximumFractionDigits: panel.decimals };
    panel.format = new Intl.NumberFormat("en-GB", { ...digits, signDisplay: "negative" });
    panel.plot = add(frame, "div", { className: "plot" });
    panel.rule = add(frame, "div", { className: "rule" });
    for (const trace of panel.traces) {
      const entry = add(key, "button", { type: "button", ariaPressed: String(!trace.isHidden) });
      const swatch = add(entry, "span", { className: trace.isStacked ? (trace.hatch ? "area hatched" : "area") : "line" });
      swatch.style.backgroundColor = trace.colour;
      add(entry, "span", { className: "label", textContent: trace.label });
      trace.reading = add(entry, "output");
      entry.onclick = () => {
        trace.isHidden = !trace.isHidden;
        entry.ariaPressed = String(!trace.isHidden);
        draw();
      };
    }
    frame.onpointermove = frame.onpointerdown = (event) => {
      const { left, width } = frame.getBoundingClientRect();
      point(range[0] + (range[1] - range[0]) * (event.clientX - left - MARGIN.l) / (width - MARGIN.l - MARGIN.r));
    };
  }

  async function open(chosen) {
    await unpack(chosen);
    for (const panel of view?.panels ?? []) Plotly.purge(panel.plot);
    byId("panels").replaceChildren();
    view = chosen;
    view.panels.forEach(build);
    Object.assign(byId("day"), { min: stamp(0).slice(0, 10), max: stamp(view.lengthMs - 1).slice(0, 10) });
    show(range?.[0] ?? 0, range ? range[1] - range[0] : Infinity);
    for (const panel of view.panels) {
      panel.plot.on("plotly_relayout", (change) => {
        const ends = [0, 1].map((end) => change[`xaxis.range[${end}]`] && parse(change[`xaxis.range[${end}]`]));
        const [start, end] = ends.map((ms, side) => ms ?? range[side]);
        if (start !== range[0] || end !== range[1]) show(start, end - start);
      });
    }
    byId("panels").dataset.view = view.title;
  }

  for (const [index, { title }] of views.entries()) add(byId("view"), "option", { value: index, textContent: title });
  byId("view").hidden = views.length === 1;
  byId("view").onchange = (event) => open(views[event.target.value]);
  byId("day").onchange = ({ target }) => {
    if (target.value && target.validity.valid) show(parse(target.value), Math.min(range[1] - range[0], 7 * DAY));
  };
  for (const button of byId("tools").querySelectorAll("button")) {
    const { days, move } = button.dataset;
    button.onclick = () => {
      const length = days ? days * DAY : range[1] - range[0];
      show(move ? range[0] + move * length : DAY * (Math.floor(cursor / DAY) - Math.floor(days / 2)), length);
    };
  }
  // The library takes a second to start, so the rest of the page comes first.
  await new Promise((loaded) => addEventListener("load", () => setTimeout(loaded, 100)));
  add(document.head, "script", { textContent: byId("library").textContent });
  byId("tools").hidden = false;
  await open(views[0]);
})();
