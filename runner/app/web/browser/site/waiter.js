// Tells a deadlock from a thread that is merely slow, by the engine's rule and with no clock: an instance is stuck only
// when every thread has finished it or is idle in it, and each idle one has gone on idling after all were seen so.
import { abandoned, statusOf, stuckMarks } from "./memory.js";

const quietCalls = 24;
const beatsToBeSure = 3;
// A loop that keeps writing is never idle. After this many calls, seconds of work, the run gives up on it.
const endlessCalls = 5e6;

export class Waiter {
  /** @param {Int32Array} words @param {number} thread */
  constructor(words, thread) {
    this.words = words;
    this.marks = new Uint8Array(words.buffer, stuckMarks);
    this.thread = thread;
    this.threads = 0;
    this.sharesCpu = false;
    this.instance = 0;
    this.spell = 0;
    this.beats = 0;
    this.calls = 0;
    this.anchor = 0;
    this.sinceBeat = 0;
    this.longestCycle = 1;
    /** @type {{instance: number, spell: number, beats: number}[] | null} */
    this.firstSeen = null;
  }

  /** This thread is done with all earlier instances. @param {number} instance */
  reach(instance) {
    this.instance = instance;
    this.calls = this.beats = 0;
    this.publish();
  }

  // One word, so that it is read whole: 13 bits of instance, 12 of spell, and beats that count from 1 to 127 and again.
  publish() {
    const beats = this.beats > 0 ? 1 + (this.beats % 127) : 0;
    Atomics.store(this.words, statusOf(this.thread), (this.instance << 19) | ((this.spell & 0xfff) << 7) | beats);
  }

  nobodyCanMove() {
    const before = this.firstSeen;
    const now = Array.from({ length: this.threads }, (_, thread) => {
      const word = Atomics.load(this.words, statusOf(thread));
      return { instance: word >>> 19, spell: (word >>> 7) & 0xfff, beats: word & 127 };
    });
    /** @param {{instance: number}} status */
    const isDone = (status) => status.instance > this.instance;
    this.firstSeen = null;
    if (!now.every((status) => isDone(status) || (status.instance === this.instance && status.beats > 0))) return false;
    const unchanged = before && now.every((status, t) =>
      (isDone(status) ? isDone(before[t]) : status.instance === before[t].instance && status.spell === before[t].spell));
    this.firstSeen = unchanged ? before : now;
    return Boolean(unchanged && now.every((status, t) => isDone(status) || (status.beats - before[t].beats + 127) % 127 >= beatsToBeSure));
  }

  /** Nested loops show several signatures in turn; waiting twice as long each time finds any cycle. @param {number} signature */
  comesBack(signature) {
    const isFirst = this.calls++ === 0;
    if (!isFirst && signature === this.anchor) {
      this.sinceBeat = 0;
      return true;
    }
    if (!isFirst && ++this.sinceBeat < this.longestCycle) return false;
    this.longestCycle = isFirst ? 1 : Math.min(2 * this.longestCycle, 65536);
    this.anchor = signature;
    this.spell++;
    this.sinceBeat = this.beats = 0;
    this.firstSeen = null;
    return false;
  }

  /** @param {number} instance @param {number} signature @returns {number} 1 to give the instance up. */
  wait(instance, signature) {
    if (instance !== this.instance) this.calls = 0;
    this.instance = instance;
    const idle = this.comesBack(signature);
    if (this.calls <= quietCalls) return 0;
    if (idle) this.beats++;
    this.publish();
    if (idle && this.nobodyCanMove()) Atomics.compareExchange(this.marks, instance, 0, 1);
    if (this.calls - this.beats > endlessCalls && this.beats === 0) Atomics.store(this.words, abandoned, 1);
    // A worker cannot yield, but it can sleep for a moment.
    if (this.sharesCpu && this.calls % 16 === 0) Atomics.wait(this.words, abandoned, 0, 0.01);
    return Atomics.load(this.marks, instance) | Atomics.load(this.words, abandoned);
  }
}
