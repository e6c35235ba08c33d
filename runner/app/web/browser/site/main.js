// The phone's page: run every variant, show the grid, and send the result.
import { Crew } from "./crew.js";
import { browserName, deviceKind, isolate, randomKey, store, stored, whyNoSharedMemory } from "./device.js";
import { addCounts, familyOf, makeRun, noCounts, resultFile, sharesCpu } from "./record.js";
import { byId, nameField, offerDownload, progressBar, showLeftOut, showProblem, showRuns, startButton } from "./view.js";

// Between slices the page may pause, and keeps what it has counted.
const sliceSeconds = 0.2;
const uploadTries = 8;

/** A browser is busy just after it loads a page; in rounds, no one variant bears all of that. @param {Plan} plan */
const roundsOf = (plan) => (plan.iterations ? 1 : 3);

/**
 * What outlives a reload, which a phone may force while its screen is locked. A second run adds to the first.
 * @typedef {{programs: string, key: string, id: string, name: string, totals: Counts[], next: number}} Progress
 * @param {Plan} plan
 * @returns {Progress}
 */
function loadProgress(plan) {
  const programs = plan.variants.map((variant) => variant.title + variant.record.program).join();
  const earlier = stored("progress");
  // What an older page kept has no paused counts.
  if (earlier?.programs === programs) return { ...earlier, totals: earlier.totals.map((/** @type {Counts} */ kept) => ({ ...noCounts(), ...kept })) };
  return { programs, key: randomKey(16), id: randomKey(4), name: deviceKind(), totals: plan.variants.map(noCounts), next: 0 };
}

// A hidden tab gets slow cores or none, so its zeros would mean little.
async function untilVisible() {
  while (document.hidden) await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
}

/** @param {Plan} plan @param {Crew} crew @param {number} turn @returns {Promise<Counts>} */
async function runTurn(plan, crew, turn) {
  const index = turn % plan.variants.length;
  const share = plan.seconds / roundsOf(plan);
  const variant = plan.variants[index];
  const counts = noCounts();
  const done = () => (plan.iterations ? counts.iterations / plan.iterations : counts.seconds / share);
  byId("status").textContent = `Running ${variant.title}…`;
  while (done() < 1) {
    await untilVisible();
    const seconds = Math.min(sliceSeconds, plan.iterations ? Infinity : share - counts.seconds);
    const iterations = (plan.iterations ?? Infinity) - counts.iterations;
    addCounts(counts, await crew.run({ variant: index, seconds, iterations, sharesCpu: sharesCpu(variant) }));
    progressBar.value = (turn + done()) / plan.variants.length / roundsOf(plan);
  }
  return counts;
}

/** @param {string} file @param {string} key @returns {Promise<string>} The file with the server's verdicts. */
async function upload(file, key) {
  for (let tries = 1; ; tries++) {
    const response = await fetch(`result?device=${key}`, { method: "POST", headers: { "Content-Type": "application/json" }, body: file }).catch(() => null);
    if (response?.ok) return response.text();
    const mayPass = !response || response.status === 408 || response.status === 429 || response.status >= 500;
    if (!mayPass || tries === uploadTries) throw new Error(response ? (await response.text()).trim() : "the server does not answer");
    await new Promise((resolve) => setTimeout(resolve, 1000 * tries * (0.5 + Math.random())));
  }
}

/** @param {Plan} plan @param {Progress} progress @param {string} arch */
const runsSoFar = (plan, progress, arch) =>
  plan.variants.flatMap((variant, i) => (progress.totals[i].iterations > 0 ? [makeRun(plan, variant, arch, progress.totals[i])] : []));

/** @param {Plan} plan @param {Progress} progress @param {string} arch */
async function runAll(plan, progress, arch) {
  const leftOut = [...plan.leftOut];
  let crew = new Crew(plan);
  for (; progress.next < plan.variants.length * roundsOf(plan); progress.next++) {
    const index = progress.next % plan.variants.length;
    const { title } = plan.variants[index];
    if (leftOut.some((variant) => variant.title === title)) continue;
    store("progress", progress);
    try {
      addCounts(progress.totals[index], await runTurn(plan, crew, progress.next));
    } catch (error) {
      leftOut.push({ title, reason: /** @type {Error} */ (error).message });
      showLeftOut(leftOut);
      crew.dismiss();
      crew = new Crew(plan);
    }
    showRuns(plan, runsSoFar(plan, progress, arch));
  }
  crew.dismiss();
  progress.next = 0;
  store("progress", progress);
}

/** @param {Plan} plan @param {Progress} progress @param {string} arch */
async function report(plan, progress, arch) {
  const runs = runsSoFar(plan, progress, arch);
  const broken = [...new Set(runs.filter((run) => run.forbidden + run.stuck > 0).map((run) => run.test))];
  const finding = broken.length > 0 ? `Failed on this device: ${broken.join(", ")}.` : "Nothing failed on this device.";
  byId("status").textContent = runs.length > 0 ? finding : "No test could run; the reasons are below.";
  if (runs.length === 0) return;
  const file = resultFile(plan, { arch, name: progress.name, browser: browserName(), id: progress.id }, runs);
  offerDownload(file);
  if (!plan.uploads) return;
  try {
    offerDownload(await upload(file, progress.key));
    byId("status").textContent = `${finding} Your result is on the board.`;
  } catch (error) {
    showProblem(`Your result did not reach the board (${/** @type {Error} */ (error).message}). You can still download it.`);
  }
}

/** @param {Plan} plan @param {Progress} progress @param {string} arch */
async function start(plan, progress, arch) {
  showProblem("");
  progress.name = nameField.value;
  startButton.disabled = true;
  progressBar.hidden = false;
  const screenLock = navigator.wakeLock?.request("screen").catch(() => null);
  await runAll(plan, progress, arch);
  screenLock?.then((lock) => lock?.release());
  progressBar.hidden = true;
  await report(plan, progress, arch);
  Object.assign(startButton, { disabled: false, textContent: "Run again" });
}

async function open() {
  if (await isolate()) return;
  const problem = whyNoSharedMemory();
  if (problem) return showProblem(problem);
  /** @type {Plan} */
  const plan = await (await fetch("plan.json", { cache: "no-store" })).json();
  const arch = await new Crew(plan).architecture();
  const progress = loadProgress(plan);
  const duration = plan.iterations ? "" : ` The tests take about ${Math.ceil(plan.seconds * plan.variants.length + 1)} seconds.`;
  byId("status").textContent = `This device has an ${familyOf(arch)} processor.${duration}`;
  nameField.value = progress.name;
  startButton.disabled = false;
  startButton.addEventListener("click", () => start(plan, progress, arch));
  showLeftOut(plan.leftOut);
  if (location.hash === "#start" || progress.next > 0) await start(plan, progress, arch);
}

open().catch((error) => showProblem(`The tests could not start: ${error.message}`));
