// Dash shows nothing when a callback's request fails. Try again briefly, then say what happened.
(() => {
  const { on } = quakelens;
  const plainFetch = window.fetch.bind(window);
  const LOST = "The server does not answer. Your catalogs and saved views are safe; reload when it is back.";
  const PAUSES_MS = [300, 1000];
  const POLL_MS = 250;
  let lastPoll = { url: "", at: 0 };

  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

  function report(text) {
    const banner = document.getElementById("connection");
    if (!banner) return;
    banner.firstChild.textContent = text ?? "";
    banner.className = text ? "shown" : "";
    if (!text) return;
    quakelens.failJob(text);
    // The figure on the page no longer answers the controls.
    document.body.classList.toggle("ql-stale", document.body.classList.contains("ql-pending"));
    document.body.classList.remove("ql-pending");
  }

  async function callback(url, options, pauses) {
    const response = await plainFetch(url, options).catch(() => null);
    const isLost = !response || response.status >= 502;
    // Only a question about a job or a drawing is safe to repeat.
    const isRepeatable = url.includes("cacheKey=") || /"output":"[^"]*(view-body|side-panel)/.test(options.body);
    if (isLost && isRepeatable && pauses.length) {
      await pause(pauses[0]);
      return callback(url, options, pauses.slice(1));
    }
    if (response?.ok) {
      report(null);
      return response;
    }
    const refusal = await response?.json().catch(() => null);
    report(isLost ? LOST : (refusal?.error ?? `The server failed (${response.status}); its log has the details.`));
    return new Response(null, { status: 204 });
  }

  // The server holds a question about a running job for this long, and answers as soon as the job ends.
  async function paced(url, options) {
    if (url.includes("cacheKey=")) {
      if (url === lastPoll.url) await pause(lastPoll.at + POLL_MS - performance.now());
      lastPoll = { url, at: performance.now() };
    }
    return callback(url, options, PAUSES_MS);
  }

  window.fetch = (url, options) => (String(url).includes("_dash-update-component") ? paced(url, options) : plainFetch(url, options));

  on("click", "#connection button", () => location.reload());
  on("click", "#sign-out", async () => (await quakelens.send("POST", "sign-out", {})) && location.reload());
  on("click", "#sign-in", () => {
    const here = `/${location.pathname.slice(quakelens.url("/").length)}${location.search}`;
    location.href = quakelens.url(`sign-in?${new URLSearchParams({ next: here })}`);
  });
})();
