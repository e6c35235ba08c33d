// How the workers lay out their shared memory. Each word that one thread writes has a pair of cache lines to itself.
export const mostInstances = 4096;
export const longestClog = 3;

const wordsInLine = 32;
const mostThreads = 16;
const controlBytes = 65536;
const resultBytes = 4 << 20;
const cellBytes = 2 << 20;
// Keeps the arrays of two cells from aliasing at 4 KiB, which would hold loads behind stores.
const stagger = 640;

/** The index of a word in an Int32Array. @param {number} group @returns {(thread: number) => number} */
const wordOf = (group) => (thread) => (group * mostThreads + thread) * wordsInLine;
export const arrivalOf = wordOf(0);
export const startOf = wordOf(1);
export const statusOf = wordOf(2);
/** @param {number} line */
export const clogOf = (line) => wordOf(3 + line);
export const sleepers = wordOf(6)(0);
export const abandoned = wordOf(6)(1);
export const settingWords = wordOf(7)(0);
/** How many pauses the setting has, and then the steps of each. */
export const pauseWords = wordOf(8)(0);

/** A byte for each burst: whether this thread saw that all the others had started. @param {number} thread */
export const metOf = (thread) => controlBytes + thread * mostInstances;
/** A byte for each instance. */
export const stuckMarks = metOf(mostThreads);
export const firstCell = stuckMarks + mostInstances;

/**
 * @typedef {{instances: number, instanceGap: number, cellGap: number, results: number[], rowBytes: number[]}} Layout
 * @param {Variant} variant
 * @param {Setting} setting
 * @returns {Layout} With fewer instances than the setting asks for, if they would not fit.
 */
export function layOut(variant, setting) {
  const instanceGap = variant.cellSize * setting.spacing;
  const room = cellBytes / Math.max(1, variant.cells.length) - 2 * stagger;
  const resultRoom = resultBytes / (8 * (variant.observed.length + 1));
  const instances = Math.floor(Math.min(setting.batch, room / instanceGap, resultRoom));
  /** @param {number} bytes */
  const padded = (bytes) => Math.ceil(bytes / 128) * 128 + stagger;
  const rowBytes = Array.from({ length: variant.threads }, (_, t) => 8 * variant.observed.filter((o) => o.thread === t).length);
  const results = [firstCell + cellBytes + stagger];
  for (const bytes of rowBytes) results.push(results[results.length - 1] + padded(bytes * instances));
  return { instances, instanceGap, cellGap: padded(instances * instanceGap), results, rowBytes };
}
