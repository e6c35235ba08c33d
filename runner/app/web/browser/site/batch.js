// One thread's part in a batch: reset its cells, then run the instances in bursts, each from a barrier.
import { Barrier } from "./barrier.js";
import { clogOf, firstCell, metOf, pauseWords, settingWords, startOf, stuckMarks } from "./memory.js";
import { ownersInSetting, sharedByAll } from "./search.js";
import { Waiter } from "./waiter.js";

/** @typedef {import("./memory.js").Layout} Layout */
/** @typedef {{body: (...where: number[]) => void, pausedBody: (...where: number[]) => void, pause: (steps: number) => number}} Kernel */

export class Runner {
  /** @param {WebAssembly.Memory} memory @param {number} thread */
  constructor(memory, thread) {
    this.thread = thread;
    this.words = new Int32Array(memory.buffer);
    this.bytes = new Uint8Array(memory.buffer);
    this.barrier = new Barrier(this.words, thread);
    this.waiter = new Waiter(this.words, thread);
  }

  /** The thread has followed a bad pointer. @param {number} instance @param {number} isNull 1 or 0 */
  fault(instance, isNull) {
    Atomics.store(this.bytes, stuckMarks + instance, 2 + isNull);
  }

  /** For the others to read after a barrier. A batch of 0 ends the slice. @param {Setting} s */
  publish(s) {
    this.words.set([s.batch, s.spacing, s.burst, s.clog, s.lateThread, s.delay, s.sweep, s.slowThread, s.drag, ...s.owners], settingWords);
    this.words.set([s.pauses.length, ...s.pauses], pauseWords);
  }

  /** @returns {Setting} */
  published() {
    const [batch, spacing, burst, clog, lateThread, delay, sweep, slowThread, drag, ...owners] =
      this.words.subarray(settingWords, settingWords + 9 + ownersInSetting);
    const pauses = [...this.words.subarray(pauseWords + 1, pauseWords + 1 + this.words[pauseWords])];
    return { batch, spacing, burst, clog, lateThread, delay, sweep, slowThread, drag, owners, pauses };
  }

  /** Whoever resets a cell has its lines when the batch starts. @param {Variant} variant @param {Setting} setting @param {Layout} layout */
  reset(variant, setting, layout) {
    const { words, thread } = this;
    const gap = layout.instanceGap / 4;
    const spans = variant.cells.map(({ initial }, cell) => {
      const first = (firstCell + cell * layout.cellGap) / 4;
      return { first, end: first + layout.instances * gap, owner: setting.owners[cell % ownersInSetting], initial };
    });
    for (const { first, end, owner, initial } of spans) {
      if (Math.max(owner, 0) !== thread) continue;
      const [low, high] = initial === "0" ? [0, 0] : new Int32Array(BigInt64Array.of(BigInt(initial)).buffer);
      for (let at = first; at < end; at += gap) words[at] = low;
      if (variant.cellSize === 8) for (let at = first; at < end; at += gap) words[at + 1] = high;
    }
    // The tally pulled these lines away; a store that missed them would clog the store buffer in mid-test.
    for (let at = layout.results[thread] / 4; at < layout.results[thread + 1] / 4; at += 16) words[at] = 0;
    if (thread === 0 && (variant.hasLoops || variant.mayFault)) this.bytes.fill(0, stuckMarks, stuckMarks + layout.instances);
    this.waiter.reach(0);
    this.barrier.meet();
    for (const { first, end, owner } of spans)
      if (owner === sharedByAll) for (let at = first; at < end; at += Math.max(16, gap)) Atomics.load(words, at);
  }

  /** @param {Variant} variant @param {Kernel} kernel @param {Setting} setting @param {Layout} layout */
  runBursts(variant, kernel, setting, layout) {
    const { words, thread, barrier } = this;
    const { instances, cellGap, instanceGap } = layout;
    const { burst, clog } = setting;
    const { threads, hasLoops } = variant;
    const { delay, sweep } = thread === setting.lateThread ? setting : { delay: 0, sweep: 0 };
    const drag = thread === setting.slowThread ? setting.drag : 0;
    const body = setting.pauses.length > 0 ? kernel.pausedBody : kernel.body;
    const pauses = 4 * (pauseWords + 1 + variant.pausePoints.indexOf(thread));
    for (let first = 0, number = 0; first < instances; first += burst, number++) {
      const end = Math.min(first + burst, instances);
      const steps = delay + Math.floor((sweep * first) / instances);
      barrier.meet();
      if (steps > 0) kernel.pause(steps);
      // Each thread writes the lines that another wrote last time, so the test's stores queue behind a miss.
      for (let line = 0; line < clog; line++) words[clogOf(line)((thread + number) % threads)] = 0;
      words[startOf(thread)] = barrier.round;
      for (let from = first, size = drag > 0 ? 1 : end - first; from < end; from += size) {
        body(from, from + size, firstCell, cellGap, instanceGap, layout.results[thread], pauses);
        if (drag > 0) kernel.pause(drag);
      }
      // This store also waits for the burst's own, which are part of it.
      Atomics.store(words, startOf(thread), barrier.round);
      let allStarted = 1;
      for (let other = 0; other < threads; other++) if (Atomics.load(words, startOf(other)) < barrier.round) allStarted = 0;
      this.bytes[metOf(thread) + number] = allStarted;
      if (hasLoops) this.waiter.reach(end);
    }
    barrier.meet();
  }

  /** The instances in bursts that no thread finished before all had started. @param {number} threads @param {number} burst @param {number} instances */
  overlapped(threads, burst, instances) {
    let count = 0;
    for (let first = 0, number = 0; first < instances; first += burst, number++) {
      let together = 1;
      for (let thread = 0; thread < threads; thread++) together &= this.bytes[metOf(thread) + number];
      count += together * Math.min(burst, instances - first);
    }
    return count;
  }
}
