// What this browser is, and whether it can run the tests.

/** @param {[RegExp, string][]} patterns The first that matches wins. */
function fromUserAgent(patterns) {
  for (const [pattern, name] of patterns) {
    const match = navigator.userAgent.match(pattern);
    if (match) return [name, match[1]].filter(Boolean).join(" ");
  }
  return "";
}

export const browserName = () => fromUserAgent([
  [/(?:Firefox|FxiOS)\/(\d+)/, "Firefox"], [/Edg\w*\/(\d+)/, "Edge"], [/SamsungBrowser\/(\d+)/, "Samsung Internet"],
  [/(?:Chrome|CriOS)\/(\d+)/, "Chrome"], [/Version\/([\d.]+).*Safari/, "Safari"], [/AppleWebKit/, "WebKit"]]);

export const deviceKind = () => fromUserAgent([
  [/iPhone/, "iPhone"], [/iPad/, "iPad"], [/Android/, "Android"], [/CrOS/, "Chromebook"], [/Windows/, "Windows"],
  [/Macintosh/, navigator.maxTouchPoints > 1 ? "iPad" : "Mac"], [/Linux/, "Linux"]]);

/** @param {number} bytes */
export const randomKey = (bytes) => Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

/** A private window may refuse all storage; then a reload starts afresh. @param {string} key */
export function stored(key) {
  try {
    return JSON.parse(sessionStorage.getItem(location.pathname + key) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} key @param {unknown} value @returns {boolean} Whether it was kept. */
export function store(key, value) {
  try {
    sessionStorage.setItem(location.pathname + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** On a host that sets no headers, a service worker adds them, from the next load on. @returns {Promise<boolean>} Whether the page is reloading. */
export async function isolate() {
  const wasTried = stored("isolating");
  if (!store("isolating", !self.crossOriginIsolated) || self.crossOriginIsolated || wasTried) return false;
  try {
    await navigator.serviceWorker.register("headers.js");
    await navigator.serviceWorker.ready;
  } catch {
    return false;
  }
  location.reload();
  return true;
}

/** @returns {string} A sentence, or nothing if all is well. */
export function whyNoSharedMemory() {
  if (typeof WebAssembly !== "object")
    return "The tests need WebAssembly, which this browser has switched off; Lockdown Mode on an iPhone does that.";
  if (!self.isSecureContext) return "The tests need shared memory, which browsers give only to pages that come over HTTPS.";
  if (!self.crossOriginIsolated || typeof SharedArrayBuffer !== "function")
    return "The tests need shared memory, and this browser gives this page none. Open the link in an up-to-date Safari, Chrome or Firefox, not inside another app or a private window.";
  return "";
}
