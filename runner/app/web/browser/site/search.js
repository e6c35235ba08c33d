// Chooses the setting for each batch, from how the earlier ones did. No one setting suits x86 and ARM alike.
import { longestClog, mostInstances } from "./memory.js";

export const sharedByAll = -1;
export const ownersInSetting = 16;

const mostArms = 56;
const fading = 0.85;
// An arm forgets only when it has this much to go by, so that a rare outcome is held on to.
const findsToRemember = 24;
const batchesToRemember = 200;
const longestDelay = 4096;
// Steps in a timetable's slot: from a line's way between near cores to its way between far ones.
const likelySlots = [64, 256, 1024];

/** @param {number} limit */
const below = (limit) => Math.floor(Math.random() * limit);

/** @typedef {{setting: Setting, finds: number, seconds: number, batches: number}} Arm */
/** @param {Arm} arm */
const rateOf = (arm) => (arm.seconds > 0 ? arm.finds / arm.seconds : 0);

/** @param {Variant} variant @returns {Setting[]} */
function likelySettings(variant) {
  const readers = Array.from({ length: ownersInSetting }, (_, cell) => variant.cells[cell]?.reader ?? 0);
  const paces = [[1, 64], [1, 16], [1, 256], [4, 16], [16, 1], [16, 8], [32, 64], [32, 1024]];
    /** @param {number[]} owners @param {number} clog @param {number[]} pace @returns {Setting} */
  const setting = (owners, clog, [spacing, burst]) =>
    ({ spacing, burst, clog, owners, batch: Math.min(mostInstances, burst * 256), lateThread: 0, delay: 0, sweep: 0, slowThread: 0, drag: 0, pauses: [] });
  // A cell starts with the thread whose access must come first: for message passing, the data with its reader and the flag with its writer.
  const aimed = variant.timetables.map(({ firstUsers }) => readers.map((reader, cell) => (firstUsers[cell] >= 0 ? firstUsers[cell] : reader)));
  const newStart = aimed.filter((owners) => owners.join() !== readers.join()).slice(-1);
  const paused = variant.pausePoints.length === 0 ? [] : variant.timetables.flatMap(({ pauses }, i) =>
    likelySlots.map((slot) => ({ ...setting(aimed[i], 1, [32, 1]), pauses: pauses.map((slots) => slots * slot) })));
  return [
    ...newStart.flatMap((owners) => paces.map((pace) => setting(owners, 0, pace))),
    ...[readers, readers.map(() => sharedByAll)].flatMap((owners) => [0, 1].flatMap((clog) => paces.map((pace) => setting(owners, clog, pace)))),
    ...paused,
  ];
}

/** @param {Setting} original @param {Variant} variant @returns {Setting} */
function nearby(original, variant) {
  const s = { ...original, owners: [...original.owners], pauses: [...original.pauses] };
  /** @param {number} value @param {number} least @param {number} most */
  const doubledOrHalved = (value, least, most) => Math.max(least, Math.min(most, below(2) ? value * 2 : value >> 1));
  /** @type {(() => unknown)[]} */
  const changes = [
    () => (s.spacing = doubledOrHalved(s.spacing, 1, 32)),
    () => (s.burst = doubledOrHalved(s.burst, 1, mostInstances)),
    () => (s.batch = doubledOrHalved(s.batch, 128, mostInstances)),
    () => (s.clog = below(longestClog + 1)),
    () => (s.owners[below(Math.min(ownersInSetting, variant.cells.length))] = below(variant.threads + 1) - 1),
    () => Object.assign(s, { lateThread: below(variant.threads), delay: below(3) ? below(longestDelay >> below(8)) : 0 }),
    () => (s.delay = Math.min(longestDelay, Math.round(s.delay * (0.7 + 0.7 * Math.random())))),
    () => Object.assign(s, { lateThread: below(variant.threads), delay: 0, sweep: longestDelay >> below(6) }),
    // Either half of a sweep that found something: bisection, since the better half survives.
    () => Object.assign(s, { delay: s.delay + below(2) * (s.sweep >> 1), sweep: s.sweep >> 1 }),
    () => Object.assign(s, { slowThread: below(variant.threads), drag: below(2) * below(512 >> below(7)) }),
  ];
  const changePause = () => {
    const point = below(variant.pausePoints.length);
    s.pauses = variant.pausePoints.map((_, i) => (i === point ? below(2) * below(longestDelay >> below(8)) : s.pauses[i] ?? 0));
    if (s.pauses.every((steps) => steps === 0)) s.pauses = [];
  };
  if (variant.pausePoints.length > 0) changes.push(changePause);
  if (s.pauses.length > 0) changes.push(changePause, changePause, () => (s.pauses = s.pauses.map((steps) => Math.round(steps * 0.7))));
  do changes[below(changes.length)](); while (below(2));
  return s;
}

export class Search {
  /**
   * @param {Variant} variant
   * @param {Setting[]} inherited What broke another variant of this test. Until something is found, it gets every other batch.
   */
  constructor(variant, inherited) {
    this.variant = variant;
    this.inherited = inherited;
    /** @type {Arm[]} */
    this.arms = [...inherited, ...likelySettings(variant)].map((setting) => ({ setting, finds: 0, seconds: 0, batches: 0 }));
    this.best = this.current = this.arms[0];
    this.batches = 0;
  }

  /** The best of a few at random, so that the search does not sit on one hill. */
  goodArm() {
    return Array.from({ length: 6 }, () => this.arms[below(this.arms.length)]).reduce((a, b) => (rateOf(b) > rateOf(a) ? b : a));
  }

  /** @param {Setting} setting */
  add(setting) {
    const arm = { setting, finds: 0, seconds: 0, batches: 0 };
    const droppable = this.arms.slice(this.inherited.length);
    if (this.arms.length < mostArms) this.arms.push(arm);
    else this.arms[this.arms.indexOf(droppable.reduce((a, b) => (rateOf(b) < rateOf(a) ? b : a)))] = arm;
    return arm;
  }

  pick() {
    const found = this.best.finds >= 0.5;
    if (!found && this.inherited.length > 0 && this.batches % 2 === 0) return this.arms[(this.batches / 2) % this.inherited.length];
    const untried = this.arms.find((arm) => arm.seconds === 0);
    if (untried) return untried;
    if (found && Math.random() > Math.max(0.1, 160 / (200 + this.batches))) return this.best;
    if (found && below(4) === 0) return this.goodArm();
    return this.add(nearby((found && below(2) ? this.best : this.goodArm()).setting, this.variant));
  }

  choose() {
    this.current = this.pick();
    this.batches++;
    return this.current.setting;
  }

  /** Of the batch that ran with the last choice. @param {number} finds @param {number} seconds */
  learn(finds, seconds) {
    const arm = this.current;
    const kept = arm.finds > findsToRemember || arm.batches > batchesToRemember ? fading : 1;
    arm.finds = arm.finds * kept + finds;
    arm.batches = arm.batches * kept + 1;
    // A pause by the browser says nothing about the setting, and its clock may be too coarse to see a batch.
    arm.seconds = arm.seconds * kept + Math.max(2e-5, Math.min(seconds, arm.seconds || seconds));
    this.best = this.arms.reduce((a, b) => (rateOf(b) > rateOf(a) ? b : a));
  }

  fruitful() {
    return this.arms.filter((arm) => arm.finds > 0).sort((a, b) => rateOf(b) - rateOf(a)).slice(0, 4).map((arm) => arm.setting);
  }
}
