// A spinning barrier, which sleeps when a thread is long in coming: the browser may have taken its CPU away.
import { arrivalOf, sleepers } from "./memory.js";

export class Barrier {
  /** @param {Int32Array} words @param {number} thread */
  constructor(words, thread) {
    this.words = words;
    this.thread = thread;
    this.threads = 0;
    this.spins = 0;
    this.round = 0;
  }

  /** The page has cleared the words. @param {number} threads @param {boolean} sharesCpu */
  begin(threads, sharesCpu) {
    this.threads = threads;
    this.spins = sharesCpu ? 200 : 100000;
    this.round = 0;
  }

  meet() {
    const words = this.words;
    const round = ++this.round;
    Atomics.store(words, arrivalOf(this.thread), round);
    if (Atomics.load(words, sleepers) > 0) Atomics.notify(words, arrivalOf(this.thread));
    for (let other = 0; other < this.threads; other++) {
      const arrival = arrivalOf(other);
      for (let spin = 0; Atomics.load(words, arrival) < round; spin++) {
        if (spin < this.spins) continue;
        Atomics.add(words, sleepers, 1);
        Atomics.wait(words, arrival, round - 1);
        Atomics.sub(words, sleepers, 1);
      }
    }
  }
}
