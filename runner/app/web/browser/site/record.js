// From counts to a result file.

/** @param {Variant} variant */
export const sharesCpu = (variant) => variant.threads > (navigator.hardwareConcurrency || Infinity);

/** @returns {Counts} */
export const noCounts = () => ({ iterations: 0, overlapped: 0, seconds: 0, paused: { iterations: 0, forbidden: 0 }, outcomes: [] });

/** @param {Counts} total @param {Counts} more */
export function addCounts(total, more) {
  total.iterations += more.iterations;
  total.overlapped += more.overlapped;
  total.seconds += more.seconds;
  total.paused.iterations += more.paused.iterations;
  total.paused.forbidden += more.paused.forbidden;
  const known = new Map(total.outcomes.map((outcome) => [outcome.state, outcome]));
  for (const outcome of more.outcomes) {
    const same = known.get(outcome.state);
    if (same) same.count += outcome.count;
    else total.outcomes.push(outcome);
  }
}

/** The verdict on a zero comes from the plan. @param {Plan} plan @param {Variant} variant @param {string} arch @param {Counts} counts @returns {Run} */
export function makeRun(plan, variant, arch, counts) {
  const { together, apart, stuck: whenStuck, ...outlook } = variant.outlooks[arch];
  const outcomes = counts.outcomes.map((outcome) =>
    (variant.possibleStates?.includes(outcome.state) === false ? { ...outcome, impossible: true } : outcome));
  const forbidden = outcomes.reduce((sum, outcome) => sum + (outcome.forbidden ? outcome.count : 0), 0);
  const stuck = outcomes.find((outcome) => outcome.state === "stuck")?.count ?? 0;
  let verdict = counts.overlapped * plan.rarestUsefulOverlap >= counts.iterations ? together : apart;
  if (stuck > 0) verdict = whenStuck;
  if (forbidden > 0) verdict = { verdict: "seen", meaning: "" };
  if (outcomes.some((outcome) => outcome.impossible)) verdict = { verdict: "model_violated", meaning: plan.violation };
  const how = { pinned: false, time_sliced: sharesCpu(variant) };
  return { ...variant.record, ...outlook, ...counts, ...how, outcomes, forbidden, stuck, ...verdict };
}

/** @param {string} arch */
export const familyOf = (arch) => (arch === "x86_64" ? "x86" : "ARM");

/** @param {Plan} plan @param {Device} device @param {Run[]} runs */
export function resultFile(plan, device, runs) {
  const { arch, name, browser, id } = device;
  const machine = { arch, cpu: familyOf(arch), name, emulated: false, harness: plan.harness, browser, device: id };
  return JSON.stringify({ format: "fenceline-results", version: 1, machine, runs });
}
