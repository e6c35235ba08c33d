// One thread of every test. Thread 0 also leads: it chooses each batch's setting, and counts the outcomes.
import { Runner } from "./batch.js";
import { abandoned, layOut } from "./memory.js";
import { Search } from "./search.js";
import { Tally } from "./tally.js";

// An instance with loops may take any time, so batches start small and grow while they stay quick.
const quickBatchSeconds = 0.01;
const slowBatchSeconds = 0.1;
// A batch that seems to take longer was frozen with its tab, and that is no time spent testing.
const longestBatchSeconds = 0.5;

/** @param {{plan: Plan, memory: WebAssembly.Memory, thread: number}} start */
function makeWorker({ plan, memory, thread }) {
  const runner = new Runner(memory, thread);
  /** @type {Map<string, Setting[]>} */
  const fruitfulByTest = new Map();
  /** @type {ReturnType<typeof load>[]} */
  const loadedVariants = [];

  /** @param {Variant} variant */
  function load(variant) {
    const module = new WebAssembly.Module(Uint8Array.from(variant.module));
    const env = { memory, wait: runner.waiter.wait.bind(runner.waiter), fault: runner.fault.bind(runner) };
    const { exports } = new WebAssembly.Instance(module, { env });
    const kernel = /** @type {import("./batch.js").Kernel} */ ({ body: exports[`thread${thread}`], pausedBody: exports[`paused${thread}`], pause: exports.pause });
    const search = new Search(variant, fruitfulByTest.get(variant.record.test) ?? []);
    return { variant, kernel, search, tally: new Tally(variant, memory.buffer), largestBatch: variant.hasLoops ? 1 : Infinity };
  }

  /** Runs the batch that the leader has published; null if it has ended the slice. @param {ReturnType<typeof load>} current */
  function runBatch({ variant, kernel }) {
    runner.barrier.meet();
    const setting = runner.published();
    if (setting.batch === 0) return null;
    const layout = layOut(variant, setting);
    runner.reset(variant, setting, layout);
    runner.runBursts(variant, kernel, setting, layout);
    return layout;
  }

  /** @param {ReturnType<typeof load>} current @param {Slice} slice @returns {Counts} */
  function lead(current, slice) {
    const { variant, search, tally } = current;
    const counts = { iterations: 0, overlapped: 0, seconds: 0, paused: { iterations: 0, forbidden: 0 } };
    for (;;) {
      const start = performance.now();
      const isOver = counts.seconds >= slice.seconds || counts.iterations >= slice.iterations;
      const setting = isOver ? search.current.setting : search.choose();
      runner.publish({ ...setting, batch: isOver ? 0 : Math.min(setting.batch, current.largestBatch, slice.iterations - counts.iterations) });
      const layout = runBatch(current);
      if (!layout) break;
      if (Atomics.load(runner.words, abandoned)) throw new Error("a loop went on writing without end");
      const { forbidden, unfinished } = tally.count(layout, layout.instances);
      const seconds = Math.min(longestBatchSeconds, (performance.now() - start) / 1000);
      search.learn(forbidden + unfinished, seconds);
      if (setting.pauses.length > 0) {
        counts.paused.iterations += layout.instances;
        counts.paused.forbidden += forbidden;
      }
      counts.iterations += layout.instances;
      counts.overlapped += slice.sharesCpu ? 0 : runner.overlapped(variant.threads, setting.burst, layout.instances);
      counts.seconds += seconds;
      if (seconds < quickBatchSeconds) current.largestBatch = Math.max(current.largestBatch, 4 * layout.instances);
      if (seconds > slowBatchSeconds) current.largestBatch = Math.ceil(layout.instances / 4);
    }
    if (search.fruitful().length > 0) fruitfulByTest.set(variant.record.test, search.fruitful());
    return { ...counts, outcomes: tally.take() };
  }

  /** @param {Slice} slice */
  return (slice) => {
    const variant = plan.variants[slice.variant];
    const loaded = (loadedVariants[slice.variant] ??= load(variant));
    runner.barrier.begin(variant.threads, slice.sharesCpu);
    Object.assign(runner.waiter, { threads: variant.threads, sharesCpu: slice.sharesCpu });
    if (thread === 0) return lead(loaded, slice);
    while (runBatch(loaded));
    return null;
  };
}

self.onmessage = (first) => {
  const runSlice = makeWorker(first.data);
  self.onmessage = (event) => self.postMessage(runSlice(event.data));
};
