// The samples that the page holds: the decimated history, and the events' own, denser traces.

const MOST_DETAILED_EVENTS = 60;
// As in loads/events/corrections.py, so that the page adds what the next run will add.
const OWN_HUMP = 0.5;
const OVER_NOISE = 6;

/** The lowest and the highest point in each of so many bins, and the gaps: more would only slow the drawing. */
function extremes(points, bins) {
  const size = Math.ceil(points.length / bins);
  const kept = new Set([0, points.length - 1]);
  for (let first = 0; first < points.length; first += size) {
    const bin = points.slice(first, first + size).map((point) => point[1]);
    const known = bin.filter((load) => !Number.isNaN(load));
    kept.add(first + bin.indexOf(Math.min(...known))).add(first + bin.indexOf(Math.max(...known)));
    if (known.length < bin.length) kept.add(first + bin.findIndex(Number.isNaN));
  }
  return points.filter((_, place) => kept.has(place));
}

/** The items in a range of time, and one more on either side. */
const within = (items, [from, to], timeOf) =>
  items.filter((_, place) => timeOf(items[place + 1] ?? items[place]) >= from && timeOf(items[place - 1] ?? items[place]) <= to);

function valueAt(times, values, time) {
  if (time >= times.at(-1)) return values.at(-1);
  const after = Math.max(1, times.findIndex((own) => own >= time));
  const share = Math.max(0, (time - times[after - 1]) / (times[after] - times[after - 1]));
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

class Samples {
  constructor(report, events) {
    Object.assign(this, { report, events, history: readHistory(), packedTrace: traceReader(report) });
    this.span = [this.history[0][0], this.history.at(-1)[0]];
  }

  /** Pairs of time and load. Where the range holds few events, their own samples join the history's. */
  between(range) {
    const near = within(this.events, range, (event) => event.time);
    let points = within(this.history, range, (point) => point[0]);
    for (const event of near.length <= MOST_DETAILED_EVENTS ? near : []) {
      const trace = this.packedTrace(event);
      if (trace) points = points.concat(trace.time.map((offset, place) => [event.time + offset, trace.load[place]]));
    }
    points.sort((a, b) => a[0] - b[0]);
    // A sample that both hold would stop a climb to the peak.
    const sameTime = 10 ** -(this.report.timeDecimals + 1);
    return within(points.filter((point, place) => !place || point[0] - points[place - 1][0] > sameTime), range, (point) => point[0]);
  }

  /** The highest sample within `reach` of a time or, if that lies on a slope, the top of the slope. */
  peakNear(time, reach) {
    let top;
    for (;;) {
      const near = this.between([time - reach, time + reach]).filter((point) => !Number.isNaN(point[1]));
      const highest = near.reduce((best, point) => (point[1] > best[1] ? point : best), top ?? near[0]);
      if (highest === top || Math.abs(highest[0] - time) <= reach) return highest;
      [top, time] = [highest, highest[0]];
    }
  }

  /** The stretch about `seed` that no dip parts from it, and its top. Nothing where no load peaks there. */
  humpAt(seed) {
    const { loadPeriod, binWidth, noise } = this.report;
    const points = this.between([seed[0] - loadPeriod / 2, seed[0] + loadPeriod / 2]).filter(([, load]) => !Number.isNaN(load));
    const about = points.filter(([time]) => Math.abs(time - seed[0]) <= loadPeriod / 8).map(([, load]) => load).sort((a, b) => a - b);
    if (!(seed[1] > OVER_NOISE * noise || about[about.length >> 1] > 2 * noise)) return undefined;
    let top = seed;
    // The run looks at the highest load of each bin, and so sees no dip that is briefer than two of them.
    const [from, to] = [points.filter(([time]) => time < seed[0]).reverse(), points.filter(([time]) => time > seed[0])].map((side) => {
      let end = seed[0];
      for (const point of side) {
        if (point[1] >= OWN_HUMP * seed[1]) [end, top] = [point[0], point[1] > top[1] ? point : top];
        else if (Math.abs(point[0] - end) > 2 * binWidth) break;
      }
      return end;
    });
    if (top !== seed) return this.humpAt(top);
    return this.span.includes(top[0]) ? undefined : { from, to, top };
  }

  /** A view of an event's hump, counted from its peak: the part over half its height, with room on either side. */
  aboutHump(event) {
    const hump = this.humpAt([event.time, event.peak]);
    if (!hump) return undefined;
    const room = 1.5 * Math.max(hump.to - hump.from, this.report.loadPeriod / 20, 4 * this.report.binWidth);
    return [hump.from - event.time - room, hump.to - event.time + room];
  }

  /** An event that is new, or for whose traces the page had no room, gets the history's samples between its neighbours. */
  traceOf(event) {
    const packed = this.packedTrace(event);
    if (packed) return packed;
    const before = this.events.findLast((other) => other.time < event.time)?.time ?? 2 * this.span[0] - event.time;
    const after = this.events.find((other) => other.time > event.time)?.time ?? 2 * this.span[1] - event.time;
    const points = this.between([event.time - 0.7 * (event.time - before), event.time + 0.7 * (after - event.time)]);
    return { time: points.map((point) => point[0] - event.time), load: points.map((point) => point[1]), pressures: [], fromHistory: true };
  }
}
