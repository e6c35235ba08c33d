// Steps through a witness: the threads side by side, with their buffers and memory, or with who read from whom.
function storeBoxes(explanation, shown) {
  const now = explanation.steps[shown - 1].stores ?? [];
  const before = explanation.steps[shown - 2]?.stores ?? now.map(() => "");
  const box = (name, i) => el("div", { class: now[i] === before[i] ? "box" : "box changed" }, el("b", {}, name),
    (now[i] ?? "").split(" ").filter(Boolean).map((value) => el("span", { class: "chip" }, value)));
  const boxes = explanation.stores.map(box);
  const isBuffer = (_, i) => explanation.stores[i].endsWith("buffer");
  return [boxes.filter(isBuffer), boxes.filter((b, i) => !isBuffer(b, i))]
    .filter((row) => row.length).map((row) => el("div", { class: "stores" }, row));
}

function drawReadsFrom(picture, steps, nodes, shown) {
  const origin = picture.getBoundingClientRect();
  const marks = steps.slice(0, shown).flatMap((step, i) => {
    if (!nodes[step.reads_from]) return [];
    const from = nodes[step.reads_from].getBoundingClientRect();
    const to = nodes[i].getBoundingClientRect();
    const [x1, x2] = [from.left < to.left ? from.right : from.left, from.left > to.left ? to.right : to.left].map((x) => x - origin.left);
    const [y1, y2] = [from, to].map((box) => box.top + box.height / 2 - origin.top);
    return [el("line", { x1, y1, x2, y2 }), el("circle", { cx: x2, cy: y2, r: 5 })];
  });
  picture.append(el("svg", { "aria-hidden": "true" }, marks));
}

function witnessView(explanation) {
  const steps = explanation.steps;
  const picture = el("div", { class: "picture" });
  const position = el("span", { id: "position", "aria-live": "polite" });
  let shown = 1;
  const back = el("button", { class: "control", click: () => show(shown - 1) }, "← Back");
  const next = el("button", { class: "control", id: "next", click: () => show(shown + 1) }, "Next →");

  function show(count) {
    shown = count;
    const state = (i) => (i >= shown ? "future" : i === shown - 1 ? "current" : "");
    const nodes = steps.map((step, i) => el("div", { class: `step ${state(i)} ${step.reordered ? "reordered" : ""}` },
      `${i + 1}. ${step.effect}`, step.reordered && el("span", { class: "bad" }, " (out of order)"),
      step.source && el("code", {}, `line ${step.line}: ${step.source}`)));
    const columns = distinct(steps.map((step) => step.thread)).sort((a, b) => a - b)
      .map((thread) => el("div", {}, el("b", {}, `P${thread}`), nodes.filter((_, i) => steps[i].thread === thread)));
    picture.replaceChildren(...storeBoxes(explanation, shown), el("div", { class: "threads" }, columns));
    drawReadsFrom(picture, steps, nodes, shown);
    position.textContent = `Step ${shown} of ${steps.length}: P${steps[shown - 1].thread}, ${steps[shown - 1].effect}`;
    back.disabled = shown === 1;
    next.disabled = shown === steps.length;
  }

  if (steps.length) show(1);
  return el("div", {}, el("h3", {}, "How it can happen"), el("p", {}, explanation.headline), el("p", {}, explanation.conclusion),
    explanation.svg && el("img", { class: "graph", alt: "The execution graph", src: `data:image/svg+xml,${encodeURIComponent(explanation.svg)}` }),
    steps.length > 0 && [el("div", { class: "stepper" }, back, next, position), picture]);
}
