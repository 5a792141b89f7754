// The shown event as a figure for a journal's column, and as CSV.

const COLUMN_PIXELS = 340; // 90 mm, at the 96 pixels to the inch of CSS and SVG
const FIGURE_FONT_PIXELS = 9.33; // 7 pt
const PNG_DOTS_PER_INCH = 600;
const LEGEND_ROW_PIXELS = 19;

async function saveFigure(name, format, [data, layout], range) {
  const panels = Object.keys(layout).filter((key) => key.startsWith("yaxis")).length;
  const legendHeight = LEGEND_ROW_PIXELS * Math.ceil(data.filter((trace) => trace.showlegend !== false && !trace.type).length / 2) + 10;
  const font = { family: "Arial, Helvetica, sans-serif", size: FIGURE_FONT_PIXELS, color: COLOURS.ink };
  for (const [key, own] of Object.entries(layout)) if (key.includes("axis")) Object.assign(own, { ticks: "outside", ticklen: 3 }).title.font = font;
  for (const { colorbar } of data) if (colorbar) colorbar.title.font = font;
  Object.assign(layout, {
    font, showlegend: true, margin: { l: 44, r: Math.min(layout.margin.r, 48), t: legendHeight, b: 34 },
    legend: { orientation: "h", traceorder: "normal", x: 0, entrywidth: 0.5, entrywidthmode: "fraction", y: 1, yref: "container", yanchor: "top", font },
  });
  for (const own of [layout.xaxis, layout.xaxis2]) if (own) Object.assign(own, { range: [...range], nticks: 6, tickangle: 0 });
  layout.xaxis.showticklabels = !layout.xaxis2;
  const size = { width: COLUMN_PIXELS, height: legendHeight + 110 + 100 * panels, scale: format === "png" ? PNG_DOTS_PER_INCH / 96 : 1 };
  const image = await Plotly.toImage({ data, layout }, { format, imageDataOnly: true, ...size });
  if (format === "svg") download(`${name}.svg`, image, "image/svg+xml");
  else download(`${name}.png`, withResolution(latinBytes(atob(image))), "image/png");
}

const latinBytes = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

/** A canvas states no resolution, so the chunk pHYs goes in after the PNG's header: dots per metre, twice, and a CRC-32. */
function withResolution(png) {
  const [HEADER_BYTES, CRC_POLYNOMIAL] = [33, 0xedb88320];
  const chunk = latinBytes("\0\0\0\x09pHYs--------\x01----");
  const numbers = new DataView(chunk.buffer);
  for (const place of [8, 12]) numbers.setUint32(place, Math.round(PNG_DOTS_PER_INCH / 0.0254));
  let crc = ~0;
  for (const byte of chunk.subarray(4, 17)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  }
  numbers.setUint32(17, ~crc);
  return new Blob([png.subarray(0, HEADER_BYTES), chunk, png.subarray(HEADER_BYTES)]);
}

const csvText = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** In SI. The last column says what the file is, where a comment line would stop most readers of CSV. */
function eventCsv(report, event, trace) {
  const { load, pressure, timeDecimals } = report;
  const inSi = (values, size) => values.map((value) => (Number.isNaN(value) ? "" : Number((value * size).toPrecision(6))));
  const noun = load.ending === "pa" ? "pressure" : "force";
  const rounding = trace.fromHistory ? "" : " Each value is rounded to 1/65534 of its column's range.";
  const exact = event.number === null ? "" : ` For the exact values of all samples run: ${exactExport(event)}`;
  const columns = [
    ["time_s", trace.time.map((offset) => (event.time + offset).toFixed(timeDecimals + 2))],
    ["time_from_peak_s", trace.time.map((offset) => offset.toFixed(timeDecimals + 2))],
    [`${noun}_${load.ending}`, inSi(trace.load, load.size)],
    trace.quasiStatic && [`quasi_static_${noun}_${load.ending}`, inSi(trace.quasiStatic, load.size)],
    trace.reading && [`reading_${load.ending}`, inSi(trace.reading, load.size)],
    // The prefix keeps a spreadsheet from taking a sensor's name for a formula.
    ...trace.pressures.map((values, place) => [`pressure_${report.sensors[place].name || place + 1}_pa`, inSi(values, pressure.size)]),
    ["note", [`As drawn in the report. ${samplesNote(event, trace)}${rounding}${exact}`]],
  ].filter(Boolean);
  const rows = [columns.map(([name]) => name), ...trace.time.map((_, row) => columns.map(([, values]) => String(values[row] ?? "")))];
  return rows.map((row) => `${row.map(csvText).join(",")}\n`).join("");
}

function offerExports(explorer) {
  const { report, eventChart } = explorer;
  const name = () => `${report.fileStem}-event-${explorer.chosen.number ?? "new"}`;
  for (const format of ["svg", "png"]) {
    byId(`save-${format}`).onclick = () => saveFigure(name(), format, eventChart.content(eventChart.range), eventChart.range);
  }
  byId("save-csv").onclick = () => download(`${name()}-as-drawn.csv`, eventCsv(report, explorer.chosen, explorer.trace), "text/csv");
}
