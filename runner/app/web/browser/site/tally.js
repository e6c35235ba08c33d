// Counts the outcomes of a batch.
import { firstCell, mostInstances, stuckMarks } from "./memory.js";

const keyBits = 16;
const notSmall = -1;
// Why an instance has no final state, by its mark.
const markNames = ["", "stuck", "wild dereference", "null dereference"];
// The page's memory and the server's limit on an upload both need one.
const mostOutcomes = 5000;

/** @param {Proposition} proposition @param {bigint[]} state @returns {boolean} */
function holds(proposition, state) {
  const { kind, observed, value, parts } = proposition;
  if (kind === "all") return parts.every((part) => holds(part, state));
  if (kind === "any") return parts.some((part) => holds(part, state));
  if (kind === "not") return !holds(parts[0], state);
  return BigInt.asIntN(64, state[observed]) === (kind === "value" ? BigInt(value) : BigInt.asIntN(64, state[Number(value)]));
}

/** A number, or an address as the server writes it. @param {Variant} variant @param {bigint} value */
function valueText(variant, value) {
  for (const { name, address, stride } of variant.locations) {
    const offset = Number(value - BigInt(address));
    if (offset < 0 || offset >= 2 ** 36) continue;
    if (offset === 0) return name;
    return stride > 0 && offset % stride === 0 ? `&${name}[${offset / stride}]` : `${name}+${offset}`;
  }
  return String(value);
}

export class Tally {
  /** @param {Variant} variant @param {ArrayBufferLike} buffer */
  constructor(variant, buffer) {
    this.variant = variant;
    this.words = new Int32Array(buffer);
    this.stuck = new Uint8Array(buffer, stuckMarks);
    /** @type {Map<string, Outcome>} */
    this.byState = new Map();
    /** @type {Map<number | string, Outcome>} */
    this.byKey = new Map();
    this.keys = new Int32Array(mostInstances);
    this.counts = new Int32Array(1 << keyBits);
  }

  /** @param {string} state @param {boolean} forbidden */
  named(state, forbidden) {
    const outcome = this.byState.get(state) ?? { state, count: 0, forbidden };
    if (this.byState.set(state, outcome).size > mostOutcomes) throw new Error(`it has more than ${mostOutcomes} outcomes`);
    return outcome;
  }

  /** @param {number[]} raw Two words for each observed value. */
  outcomeOf(raw) {
    const { observed, filter, condition, forbiddenIf } = this.variant;
    const state = observed.map((item, i) =>
      (item.signed ? BigInt.asIntN : BigInt.asUintN)(item.bits, (BigInt(raw[2 * i + 1]) << 32n) | BigInt(raw[2 * i] >>> 0)));
    if (!holds(filter, state)) return this.named("filtered", false);
    const text = observed.flatMap((item, i) => (item.shown ? [`${item.name}=${valueText(this.variant, state[i])};`] : [])).join(" ");
    return this.named(text, holds(condition, state) === forbiddenIf);
  }

  /** Where each observed value stands, in words. @param {import("./memory.js").Layout} layout */
  columns(layout) {
    const next = [...layout.results];
    return this.variant.observed.map(({ thread, cell, bits }) => {
      if (thread < 0) return { first: (firstCell + cell * layout.cellGap) / 4, gap: layout.instanceGap / 4, isWide: bits > 32 };
      next[thread] += 8;
      return { first: (next[thread] - 8) / 4, gap: layout.rowBytes[thread] / 4, isWide: bits > 32 };
    });
  }

  /** Most states are a few small numbers, which fit one key. @param {ReturnType<Tally["columns"]>} columns @param {number} instances */
  makeKeys(columns, instances) {
    const { keys, words } = this;
    const bits = Math.floor(keyBits / Math.max(1, columns.length));
    keys.fill(0, 0, instances);
    columns.forEach(({ first, gap, isWide }, column) => {
      const shift = column * bits;
      for (let i = 0, at = first; i < instances; i++, at += gap) {
        const isSmall = words[at] >>> bits === 0 && !(isWide && words[at + 1] !== 0);
        keys[i] |= isSmall ? words[at] << shift : notSmall;
      }
    });
  }

  /** @param {import("./memory.js").Layout} layout @param {number} instances */
  count(layout, instances) {
    const { keys, counts, words } = this;
    const columns = this.columns(layout);
    const finds = { forbidden: 0, unfinished: 0 };
    /** @param {number} instance @param {number} count */
    const add = (instance, count) => {
      const raw = () => columns.flatMap(({ first, gap, isWide }) => [words[first + instance * gap], isWide ? words[first + instance * gap + 1] : 0]);
      const key = keys[instance] === notSmall ? raw().join() : keys[instance];
      const outcome = this.byKey.get(key) ?? this.outcomeOf(raw());
      this.byKey.set(key, outcome);
      outcome.count += count;
      if (outcome.forbidden) finds.forbidden += count;
    };
    this.makeKeys(columns, instances);
    const examples = [];
    const hasMarks = this.variant.hasLoops || this.variant.mayFault;
    for (let i = 0; i < instances; i++) {
      if (hasMarks && this.stuck[i]) {
        this.named(markNames[this.stuck[i]], false).count++;
        finds.unfinished++;
      } else if (keys[i] === notSmall) {
        add(i, 1);
      } else if (counts[keys[i]]++ === 0) {
        examples.push(i);
      }
    }
    for (const i of examples) {
      add(i, counts[keys[i]]);
      counts[keys[i]] = 0;
    }
    return finds;
  }

  /** What was counted since the last call. */
  take() {
    const outcomes = [...this.byState.values()].filter((outcome) => outcome.count > 0).map((outcome) => ({ ...outcome }));
    for (const outcome of this.byState.values()) outcome.count = 0;
    return outcomes;
  }
}
