// Forbidden outcomes a second over time, with a mark at each change.
import { byId } from "./dom.js";
import { brief } from "./results.js";

// The whole history is drawn, so that a drop to zero stays on the screen. This much of it fills the chart at first.
const shortestSpan = 150;
// Past this, neighbours are merged.
const mostPoints = 1200;

/** @type {{rate: number, mark: string}[]} */
let points = [];
let pendingMark = "";
let last = { seconds: 0, forbidden: 0 };

export function clearHistory() {
  points = [];
  pendingMark = "";
}

/** @param {string} words */
export function markChange(words) {
  pendingMark = words;
}

export function startCounting() {
  last = { seconds: 0, forbidden: 0 };
}

function halveHistory() {
  points = points.flatMap((point, i) => {
    const next = points[i + 1] ?? point;
    return i % 2 ? [] : [{ rate: (point.rate + next.rate) / 2, mark: next.mark || point.mark }];
  });
}

/** @param {Counts} counts */
export function addToHistory(counts) {
  if (counts.seconds <= last.seconds || !counts.isEvidence) return;
  points.push({ rate: (counts.forbidden - last.forbidden) / (counts.seconds - last.seconds), mark: pendingMark });
  pendingMark = "";
  last = counts;
  if (points.length > mostPoints) halveHistory();
}

export function drawHistory() {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("chart"));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const style = getComputedStyle(canvas);
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const line = 0.85 * parseFloat(style.fontSize) * devicePixelRatio;
  const most = Math.max(1, ...points.map((point) => point.rate));
  const x = (/** @type {number} */ i) => ((width - 2) * i) / Math.max(shortestSpan, points.length * 1.1);
  const y = (/** @type {number} */ rate) => height - 3 - ((height - 3 - 1.5 * line) * rate) / most;

  pen.font = `${line}px system-ui, sans-serif`;
  pen.fillStyle = pen.strokeStyle = style.getPropertyValue("--soft");
  pen.fillText(`forbidden outcomes a second, up to ${brief(most)}`, 0, line);
  pen.fillStyle = style.getPropertyValue("--accent");
  let marks = 0;
  points.forEach(({ mark }, i) => {
    if (!mark) return;
    pen.fillRect(x(i), 1.5 * line, devicePixelRatio, height);
    pen.fillText(mark, Math.min(x(i) + 4, width - pen.measureText(mark).width), line * (2.6 + 1.2 * (marks++ % 6)));
  });
  pen.strokeStyle = style.getPropertyValue("--alarm");
  pen.lineWidth = 2.5 * devicePixelRatio;
  pen.beginPath();
  points.forEach(({ rate }, i) => pen.lineTo(x(i), y(rate)));
  pen.stroke();
}
