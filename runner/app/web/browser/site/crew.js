// The workers, as the page sees them.
import { firstCell } from "./memory.js";

export class Crew {
  /** @param {Plan} plan */
  constructor(plan) {
    this.plan = plan;
    this.memory = new WebAssembly.Memory({ initial: plan.pages, maximum: plan.pages, shared: true });
    /** @type {Worker[]} */
    this.workers = [];
  }

  /** x86 sets the sign bit of the NaN that 0 / 0 gives, and ARM does not. No user agent can hide that. */
  async architecture() {
    const bytes = Uint8Array.from(this.plan.variants[0].module);
    const { instance } = await WebAssembly.instantiate(bytes, { env: { memory: this.memory, wait: () => 0, fault: () => 0 } });
    return /** @type {(a: number, b: number) => number} */ (instance.exports.divide)(0, 0) < 0 ? "x86_64" : "aarch64";
  }

  /** @param {Slice} slice @returns {Promise<Counts>} After a failure, the crew is of no more use. */
  async run(slice) {
    const { plan, memory, workers } = this;
    const threads = plan.variants[slice.variant].threads;
    while (workers.length < threads) {
      const worker = new Worker("worker.js", { type: "module" });
      worker.postMessage({ plan, memory, thread: workers.length });
      workers.push(worker);
    }
    new Uint8Array(memory.buffer).fill(0, 0, firstCell);
    const answers = await Promise.all(workers.slice(0, threads).map((worker) => new Promise((resolve, reject) => {
      worker.onmessage = (event) => resolve(event.data);
      worker.onerror = (event) => reject(new Error(event.message?.replace(/^.*Error: /, "") || "a worker could not start"));
      worker.postMessage(slice);
    })));
    return answers[0];
  }

  dismiss() {
    for (const worker of this.workers) worker.terminate();
  }
}
