// The chosen event: its chart, its title and its key.

const PANEL_GAP = 0.035;
const TICKS_GAP = 0.075;
const TIME_LABEL = "Time from the peak (s)";
const READING = "#999999";

const loadLabel = (report) => (report.hasReading ? "Recovered force" : report.load.name);

const heightText = (sensor) => `${String(Number((sensor.z ?? 0).toPrecision(3))).replace("-", "−")} m`;

const sensorLabel = (sensor) => (sensor.name ? `${sensor.name} (${heightText(sensor)})` : `z = ${heightText(sensor)}`);

const lineTrace = (name, x, y, style) => ({ name, x, y, mode: "lines", line: style, hoverinfo: "skip" });

function loadTraces([from, to], report, event, trace) {
  const loadAt = (time) => valueAt(trace.time, trace.load, time);
  const point = (name, x, y, marker) => ({ name, x: [x], y: [y], mode: "markers", marker: { size: 9, ...marker }, hoverinfo: "name" });
  const area = (name, first, last, fillcolor) => {
    const inside = trace.time.flatMap((time, place) => (time > first && time < last ? [place] : []));
    const x = [first, ...inside.map((place) => trace.time[place]), last];
    const y = [loadAt(first), ...inside.map((place) => trace.load[place]), loadAt(last)];
    return { ...lineTrace(name, x, y, { width: 0 }), fill: "tozeroy", fillcolor };
  };
  const few = trace.time.filter((time) => time >= from && time <= to).length <= 150;
  const rises = event.start !== null;
  return [
    rises && area("Rise impulse", event.start, 0, COLOURS.rise),
    event.end > 0 && area("Later impulse", 0, event.end, COLOURS.fall),
    trace.reading && lineTrace("Load cells' reading", trace.time, trace.reading, { color: READING, width: 1 }),
    trace.quasiStatic && lineTrace("Quasi-static part", trace.time, trace.quasiStatic, { color: COLOURS.blue, dash: "dot", width: 1.5 }),
    rises && event.triangleStart !== null &&
      lineTrace("Equivalent triangle", [event.triangleStart, 0, event.triangleEnd], [0, event.peak, 0], { color: COLOURS.red, dash: "dash", width: 1.5 }),
    {
      ...lineTrace(loadLabel(report), trace.time, trace.load, { color: COLOURS.ink, width: 1.2 }),
      mode: few ? "lines+markers" : "lines", marker: { size: 3.5 }, hoverinfo: "all",
      hovertemplate: `%{y:.4~g} ${report.load.unit} at %{x:.${report.timeDecimals + 1}f} s<extra></extra>`,
    },
    rises && point("Rise start", event.start, loadAt(event.start), { color: COLOURS.green }),
    point("Peak", 0, event.peak, { color: COLOURS.red, symbol: "triangle-up" }),
  ].filter(Boolean);
}

/** Panels from the top: the load, the pressures as lines, and the pressures as a map. */
function eventContent(range, report, event, trace, hiddenSensors) {
  const lines = trace.pressures.flatMap((values, place) => (hiddenSensors.has(place) ? [] : [{ values, ...report.sensors[place] }]));
  const mapped = trace.pressures.length > 0 && report.line.length > 0;
  const lower = (lines.length > 0) + mapped;
  const share = [0, 0.42, 0.28][lower];
  const domain = (panel) => [(lower - panel) * share, panel ? (lower - panel + 1) * share - (panel === 1 ? TICKS_GAP : PANEL_GAP) : 1];
  const yaxis = (title, panel, more) => axis(title, { anchor: panel ? "x2" : "x", fixedrange: true, domain: domain(panel), nticks: 6, ...more });
  const traces = loadTraces(range, report, event, trace);
  const layout = {
    margin: { l: 60, r: mapped ? 62 : 12, t: 22, b: 36 },
    xaxis: axis(lower ? "" : TIME_LABEL, { anchor: "y", zeroline: false, ticksuffix: lower ? " s" : "" }),
    yaxis: yaxis(`${report.load.name.replace(" ", "<br>")} (${report.load.unit})`, 0),
  };
  // The load has its own time ticks, since the foot of the chart may lie below the window.
  if (lower) layout.xaxis2 = axis(TIME_LABEL, { anchor: `y${lower + 1}`, matches: "x", range: [...range], zeroline: false });
  if (lines.length) layout.yaxis2 = yaxis(`Pressure<br>(${report.pressure.unit})`, 1);
  for (const sensor of lines) {
    traces.push({
      ...lineTrace(plainText(sensorLabel(sensor)), trace.time, sensor.values, { color: sensor.color, width: 1.1 }),
      xaxis: "x2", yaxis: "y2", showlegend: !mapped, hoverinfo: "all",
      hovertemplate: `${plainText(sensorLabel(sensor))}: %{y:.3~r} ${report.pressure.unit}<extra></extra>`,
    });
  }
  if (mapped) {
    const map = pressureMap(range, report, trace, `y${lower + 1}`, domain(lower));
    traces.push(...map.traces.map((own) => ({ ...own, xaxis: "x2" })));
    layout[`yaxis${lower + 1}`] = yaxis("Height z (m)", lower, { range: map.heights, showgrid: false, zeroline: false });
  }
  return [traces, layout];
}

function writeEventKeys(report, toggle) {
  byId("event-key").append(
    keyEntry("●", COLOURS.green, "Rise start"), keyEntry("▲", COLOURS.red, "Peak"),
    keyEntry("■", COLOURS.rise, "Rise impulse"), keyEntry("■", COLOURS.fall, "Later impulse"),
    keyEntry("– –", COLOURS.red, "Equivalent triangle"), keyEntry("···", COLOURS.blue, "Quasi-static part"),
    ...(report.hasReading ? [keyEntry("—", COLOURS.ink, loadLabel(report)), keyEntry("—", READING, "Load cells' reading")] : []),
  );
  byId("sensor-key").append(...report.sensors.map((sensor, place) => {
    const box = element("input", { type: "checkbox", checked: true, style: `accent-color: ${sensor.color}`, onchange: () => toggle(place) });
    return element("label", {}, box, sensorLabel(sensor));
  }));
}

function samplesNote(event, trace) {
  if (trace.fromHistory) return `The page holds only ${counted(trace.time.length, "sample")} of the decimated history here.`;
  if (trace.time.length === event.samples) return "Every sample is drawn.";
  return `${trace.time.length} of ${event.samples} samples are drawn: densely about the peak, and with every sensor's highest.`;
}

const exactExport = (event) => `flumeloads event RESULT_DIR ${event.number}`;

function describeEvent(report, event, trace) {
  const name = event.number === null ? "New event" : `Event ${event.number}`;
  const kind = event.kind ? `, ${report.kinds[event.kind].label.toLowerCase()}` : "";
  byId("event-title").textContent = `${name}${kind}: ${significant(event.peak)} ${report.load.unit} at ${event.time.toFixed(report.timeDecimals)} s`;
  const meanings = doubtsOf(event).map((flag) => `Events flagged ${flag} ${report.flagMeanings[flag]}. `).join("");
  Object.assign(byId("event-remarks"), { textContent: event.remarks, title: meanings || event.remarks });
  const decimated = report.sensors.length && report.sensors.length < report.allSensors;
  byId("event-note").replaceChildren(
    meanings, samplesNote(event, trace), decimated ? ` ${report.sensors.length} of ${report.allSensors} sensors are drawn.` : "",
    ...(event.number === null ? [] : [" For the exact values of all samples, run ", element("code", {}, exactExport(event)), "."]),
  );
}
