// The report's sliders, its map of releases and its sorting of tables.
// It reads only numbers, and writes only text and attributes: users' names are already in the page.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (name) => document.getElementById(`explore-${name}`);

// ---- The model. Eq. 7 is linear in mu, so a factor on a source's density is a factor on its row of dH.

const HARMS = ["risk", "offsiteRisk", "deaths"];
const SERIES_HOLDS = 1e-4;

/** Eq. 8: the dH of all the sources in each step. A certain ignition stays so until its factor is 0. */
function totalHazard(branch, factors) {
  const total = new Float64Array(branch.end.length);
  branch.dH.forEach((row, source) => {
    for (let step = 0; step < total.length; step++) total[step] += factors[source] * row[step];
  });
  for (const { source, step } of branch.certain) {
    if (factors[source] > 0) total[step] = Infinity;
  }
  return total;
}

/** How far through a step the cloud lights on average, if it lights then. */
function meanFraction(dH) {
  if (dH === Infinity) return 1;
  if (dH < SERIES_HOLDS) return 1 / 2 - dH / 12;
  return 1 / dH - 1 / Math.expm1(dH);
}

/** Eq. 9: each step in which a branch may light, with the chance that it does, given the branch. */
function ignitions(branch, factors) {
  const found = [];
  let unlit = 1;
  totalHazard(branch, factors).forEach((dH, step) => {
    if (dH > 0 && unlit > 0) found.push({ step, dH, p: unlit * -Math.expm1(-dH) });
    unlit *= Math.exp(-dH);
  });
  return found;
}

/** The headline figures. Within a step, the harm of a fire goes linearly from atStart to atEnd. */
function expected(run, factors) {
  const figures = { pDelayed: 0, risk: 0, offsiteRisk: 0, deaths: run.immediateDeaths };
  for (const branch of run.branches) {
    for (const { step, dH, p } of ignitions(branch, factors)) {
      const fraction = meanFraction(dH);
      figures.pDelayed += branch.probability * p;
      for (const harm of HARMS) {
        figures[harm] += p * ((1 - fraction) * branch.atStart[harm][step] + fraction * branch.atEnd[harm][step]);
      }
    }
  }
  return { ...figures, pIgnition: run.pImmediate + figures.pDelayed };
}

/** Each source's share of the delayed ignitions. A step's chance goes by dH, or equally to its certain ignitions. */
function shares(run, factors) {
  const pBySource = factors.map(() => 0);
  for (const branch of run.branches) {
    for (const { step, dH, p } of ignitions(branch, factors)) {
      const claims = factors.map((factor, source) => factor * branch.dH[source][step]);
      if (dH === Infinity) {
        claims.fill(0);
        for (const certain of branch.certain) {
          if (certain.step === step && factors[certain.source] > 0) claims[certain.source] = certain.count;
        }
      }
      const claimed = sum(claims);
      claims.forEach((claim, source) => (pBySource[source] += branch.probability * p * (claim / claimed)));
    }
  }
  const pDelayed = sum(pBySource);
  return pBySource.map((p) => (pDelayed > 0 ? p / pDelayed : 0));
}

/** P(t) at rising times, with immediate ignition. The hazard rises evenly within a step. */
function pSoFar(run, factors, times) {
  const p = times.map(() => run.pImmediate);
  for (const branch of run.branches) {
    const { start, end } = branch;
    const dH = totalHazard(branch, factors);
    let step = 0;
    let hazard = 0;
    times.forEach((time, index) => {
      while (step < end.length && end[step] <= time) hazard += dH[step++];
      const isPartWay = start[step] < time && dH[step] < Infinity;
      const inStep = isPartWay ? (dH[step] * (time - start[step])) / (end[step] - start[step]) : 0;
      p[index] += branch.probability * -Math.expm1(-(hazard + inStep));
    });
  }
  return p;
}

/** Whether densities have been raised past what the run's sample points can resolve. */
function isTooDense(run, factors) {
  const raisedHazard = (row, source) => (factors[source] > 1 ? factors[source] * sum(row) : 0);
  return sum(run.branches.flatMap((branch) => branch.dH.map(raisedHazard))) > run.mostHazard;
}

// ---- Numbers and charts

/** To three significant figures, as in the report's tables. */
function shown(value) {
  if (value === 0) return "0";
  if (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e9) return value.toExponential(2).replace(/(?<=e.)\d$/, "0$&");
  if (Math.abs(value) >= 999.5) return Math.round(value).toLocaleString("en");
  return value.toPrecision(3);
}

/** The same without trailing zeros, for a tick or a factor. */
const brief = (value) => shown(value).replace(/\.0+(?=e|$)|(\.\d*[1-9])0+(?=e|$)/, "$1");

const evenlySpaced = (low, high, count) => Array.from({ length: count }, (_, n) => low + ((high - low) * n) / (count - 1));

/** A round number at or above a value, for the end of an axis. */
function roundedUp(value) {
  if (!(value > 1e-300)) return 1;
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * [1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10].find((round) => round * decade >= value * (1 - 1e-9));
}

/** Fill in a chart. `lines` has a list of [x, y] for each of its polylines, and `now` is the point to mark. */
function draw(chart, { left, right, xLabel, lines, now }) {
  const top = roundedUp(Math.max(...lines.flat().map(([, y]) => y), now[1]));
  const placed = ([x, y]) => `${(100 * (x - left)) / (right - left)},${100 * (1 - y / top)}`;
  all("polyline", chart).forEach((line, n) => line.setAttribute("points", lines[n].map(placed).join(" ")));
  chart.querySelector(".now").setAttribute("d", `M${placed(now)}h0.001`);
  all(".x-tick", chart).forEach((tick, n) => (tick.textContent = xLabel(left + ((right - left) * n) / 2)));
  all(".y-tick", chart).forEach((tick, n) => (tick.textContent = brief((top * n) / 2)));
}

function showFigures(figures) {
  for (const element of all("#explore [data-shows]")) {
    if (element.dataset.shows in figures) element.textContent = shown(figures[element.dataset.shows]);
  }
}

/** Write a slider's meaning beside it, and for a screen reader. */
function describe(slider, label, text) {
  label.textContent = text;
  slider?.setAttribute("aria-valuetext", text);
}

// ---- A run. A density's slider holds the power of ten of its factor.

const TIME_POINTS = 400;
const CURVE_POINTS = 81;

function exploreRun(run) {
  const form = byId("densities");
  const allSlider = byId("all");
  const sources = all(".explore-source").map((row, source) => ({
    row,
    box: row.querySelector("[type=checkbox]"),
    slider: row.querySelector("[type=range]"),
    density: run.densities[source],
  }));

  function factorsAt(powerOfAll = allSlider.valueAsNumber) {
    return sources.map(({ box, slider }) => {
      if (!box.checked) return 0;
      return slider ? 10 ** (powerOfAll + slider.valueAsNumber) : 1;
    });
  }

  function showTime() {
    const frame = byId("time").valueAsNumber;
    const now = run.frameTimes[frame];
    const end = run.frameTimes.at(-1);
    const start = Math.min(0, run.frameTimes[0]);
    const times = [...evenlySpaced(start, end, TIME_POINTS), ...run.frameTimes].sort((a, b) => a - b);
    const curve = pSoFar(run, factorsAt(), times).map((p, n) => [times[n], p]);
    const past = curve.filter(([time]) => time <= now);
    draw(byId("by-time"), { left: start, right: roundedUp(end), xLabel: brief, lines: [curve, past], now: past.at(-1) });
    all(".explore-cloud").forEach((cloud, n) => cloud.setAttribute("visibility", n === frame ? "visible" : "hidden"));
    describe(byId("time"), byId("time-shown"), now === end ? `${shown(now)} s: the cloud has gone` : `${shown(now)} s`);
    showFigures({ pSoFar: past.at(-1)[1] });
  }

  function showSources(factors) {
    shares(run, factors).forEach((share, source) => {
      const { row, box, slider, density } = sources[source];
      let text = slider ? `×${brief(factors[source])}` : "";
      if (row.dataset.unit) text += `: ${brief(factors[source] * density)} ${row.dataset.unit}`;
      describe(slider, row.querySelector(".density"), box.checked ? text : "taken away");
      row.querySelector("meter").value = share;
      row.querySelector(".share span").textContent = `${(100 * share).toFixed(1)}%`;
    });
  }

  const powers = evenlySpaced(Number(allSlider.min), Number(allSlider.max), CURVE_POINTS);
  let riskCurve;

  function showDensities(event) {
    // The slider for all densities only moves along the curve, which is most of the work.
    if (event?.target !== allSlider) riskCurve = powers.map((power) => expected(run, factorsAt(power)));
    const factors = factorsAt();
    const figures = expected(run, factors);
    const asFactor = (power) => `×${brief(10 ** power)}`;
    draw(byId("by-density"), {
      left: powers[0],
      right: powers.at(-1),
      xLabel: asFactor,
      lines: ["risk", "offsiteRisk"].map((harm) => riskCurve.map((point, n) => [powers[n], point[harm]])),
      now: [allSlider.valueAsNumber, figures.risk],
    });
    describe(allSlider, byId("all-shown"), asFactor(allSlider.valueAsNumber));
    byId("too-dense").hidden = !isTooDense(run, factors);
    showFigures(figures);
    showSources(factors);
    showTime();
  }

  byId("time").addEventListener("input", showTime);
  form.addEventListener("input", showDensities);
  form.addEventListener("reset", () => setTimeout(showDensities)); // the controls are reset after the event
  form.addEventListener("submit", (event) => event.preventDefault());
  showDensities();
}

// ---- A screening

function exploreReleases(markers) {
  function choose(chosen) {
    for (const marker of markers) {
      marker.setAttribute("aria-expanded", marker === chosen);
      document.getElementById(marker.getAttribute("aria-controls")).hidden = marker !== chosen;
    }
  }
  for (const marker of markers) {
    for (const event of ["pointerenter", "focus", "click"]) marker.addEventListener(event, () => choose(marker));
  }
  choose(markers[0]);
}

// ---- Tables

const UNKNOWN = ["", "–"];
/** A diff calls a rise from nothing "new", and has such shares as "≈ 0%" and ">99%". */
const numberIn = (text) => (text === "new" ? Number.MAX_VALUE : Number(text.replace(/[,%≈<>]/g, "")));

/** The rows in the order of one column, as numbers if it holds nothing else. Unknown values come last either way. */
function sortedRows(rows, column, direction) {
  const text = (row) => row.cells[column].textContent.trim();
  const known = rows.filter((row) => !UNKNOWN.includes(text(row)));
  const unknown = rows.filter((row) => UNKNOWN.includes(text(row)));
  const byNumber = (a, b) => numberIn(text(a)) - numberIn(text(b));
  const byText = (a, b) => text(a).localeCompare(text(b), undefined, { numeric: true });
  const compare = known.every((row) => Number.isFinite(numberIn(text(row)))) ? byNumber : byText;
  known.sort(direction === "ascending" ? compare : (a, b) => compare(b, a));
  return [...known, ...unknown];
}

/** A heading sorts its column upwards, then downwards, then not at all. The table always prints as it was written. */
function makeSortable(table) {
  const headings = all("thead th", table);
  const rows = all("tbody tr", table);
  const hasIndentedRows = rows.some((row) => row.cells[0].textContent.startsWith(" "));
  if (rows.length < 2 || hasIndentedRows) return;

  function sortBy(column, direction) {
    headings.forEach((heading, n) => heading.setAttribute("aria-sort", n === column ? direction : "none"));
    table.tBodies[0].append(...(direction === "none" ? rows : sortedRows(rows, column, direction)));
  }
  const next = { none: "ascending", ascending: "descending", descending: "none" };
  headings.forEach((heading, column) => {
    if (!heading.textContent) return;
    const button = Object.assign(document.createElement("button"), { type: "button", className: "explore-sort" });
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sortBy(column, next[heading.getAttribute("aria-sort") ?? "none"]));
    heading.append(button);
  });
  window.addEventListener("beforeprint", () => sortBy(0, "none"));
}

if (byId("run")) exploreRun(JSON.parse(byId("run").textContent));
else if (all(".explore-release").length) exploreReleases(all(".explore-release"));
all("table").forEach(makeSortable);
document.getElementById("explore").hidden = false;
