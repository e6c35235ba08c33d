// A service worker that adds the two headers which shared memory needs, for a host that cannot set them.

self.addEventListener("install", () => /** @type {any} */ (self).skipWaiting());

self.addEventListener("fetch", (/** @type {any} */ event) => event.respondWith(fetch(event.request).then((response) => {
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
})));
