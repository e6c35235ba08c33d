// Turns the report into the projector's board: it adds the way to join, and draws the page again as results arrive.
/* global data:writable, drawPage, el */
/* exported data */

/** @param {string[]} rows Of '#' and ' '. */
function qrView(rows) {
  const canvas = /** @type {HTMLCanvasElement} */ (el("canvas", { width: rows.length, height: rows.length, role: "img", "aria-label": "The QR code to join" }));
  const context = canvas.getContext("2d");
  rows.forEach((row, y) => [...row].forEach((square, x) => square === "#" && context?.fillRect(x, y, 1, 1)));
  return canvas;
}

// The largest type at which the whole board is on the screen.
function fitScreen() {
  const root = document.documentElement;
  for (let size = 22; size >= 7; size -= 0.5) {
    root.style.fontSize = `${size}px`;
    if (root.scrollHeight <= innerHeight && root.scrollWidth <= innerWidth) return;
  }
}

// The class predicts first.
function revealButton() {
  const button = el("button", { class: "control", id: "reveal" });
  const toggle = () => {
    const isHidden = document.body.classList.toggle("unrevealed");
    button.textContent = isHidden ? "Reveal the results (R)" : "Hide the results (R)";
    document.getElementById("report")?.toggleAttribute("inert", isHidden);
  };
  button.addEventListener("click", toggle);
  addEventListener("keydown", (event) => event.key.toLowerCase() === "r" && !event.ctrlKey && !event.metaKey && toggle());
  toggle();
  return button;
}

async function followServer() {
  const join = el("aside", { id: "join" });
  const connection = el("p", { class: "soft" });
  document.body.prepend(join);
  document.body.className = "board";
  const reveal = revealButton();
  addEventListener("resize", fitScreen);
  for (let version = 0; ; await new Promise((resolve) => setTimeout(resolve, 1000))) {
    const response = await fetch(`board.json?have=${version}`).catch(() => null);
    connection.textContent = response?.ok ? "" : "The server has stopped.";
    const board = response?.status === 200 && (await response.json().catch(() => null));
    if (!board) continue;
    version = board.version;
    data = board.report;
    drawPage();
    const devices = board.report.machines.length - 1;
    join.replaceChildren(el("h2", {}, "Scan, then press Start"), qrView(board.qr), el("code", {}, board.url),
      el("h2", {}, `${devices} ${devices === 1 ? "device has" : "devices have"} reported`), reveal, connection);
    fitScreen();
  }
}

followServer();
