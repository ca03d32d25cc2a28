// Keeps the URL, the links and the controls in step. The controls hold the state.
(() => {
  const { on, setStore } = quakelens;
  let controlIds = [];
  let visit = 0;
  let addressedVisit = null;
  let focusAfterLayout = null;
  // The flags that have had a value since the page was laid out.
  let usedFlags = new Set();
  quakelens.address = { path: "/", query: {} };
  // Each takes the query before a change and the address after it, and may return further changes.
  quakelens.amendments = [];

  const selectionFlags = () => document.getElementById("shell").dataset.selection.split(",");
  const followingFlags = () => [...selectionFlags(), ...document.getElementById("shell").dataset.extras.split(",")];
  const only = (query, flags) => Object.fromEntries(Object.entries(query).filter(([flag]) => flags.includes(flag)));
  const without = (query, flags) => only(query, Object.keys(query).filter((flag) => !flags.includes(flag)));
  const written = (value) => (Array.isArray(value) ? value.join(",") : String(value ?? "").trim());

  quakelens.following = () => only(quakelens.address.query, ["catalog", ...followingFlags()]);

  quakelens.href = ({ path, query }) => {
    const search = new URLSearchParams(query).toString().replace(/%2C/g, ",").replace(/%3A/g, ":");
    return quakelens.url(path) + (search && `?${search}`);
  };

  function routeAt(url) {
    const path = `/${url.pathname.slice(quakelens.url("/").length)}`.replace(/(.)\/$/, "$1");
    return { path, query: Object.fromEntries(new URLSearchParams(url.search)) };
  }

  const routeOf = (url) => ({ ...routeAt(url), visit: ++visit });

  // Laying a page out replaces its elements, which would send a keyboard user back to the start.
  function rememberFocus() {
    const focused = document.activeElement;
    if (!focused.matches("#page :focus-visible, dialog *")) return null;
    return focused.id && !focused.closest("dialog") ? `#${CSS.escape(focused.id)}:enabled` : ".ql-view-bar [aria-current]";
  }

  function follow() {
    focusAfterLayout = rememberFocus();
    document.body.classList.add("ql-pending");
    quakelens.stopJob();
    setStore("route", routeOf(new URL(location.href)));
  }

  // Go to another page or view, or lay this one out again.
  quakelens.navigate = (address) => {
    const href = quakelens.href(address);
    if (href !== location.pathname + location.search) history.pushState(null, "", href);
    follow();
  };

  // Change settings or the selection, as {flag: text}. Empty text restores the default.
  quakelens.update = (changes) => {
    if (changes.view) return quakelens.navigate({ ...quakelens.address, query: { ...quakelens.address.query, ...changes } });
    for (const id of controlIds.filter(({ setting }) => setting in changes)) {
      const text = written(changes[id.setting]) || id.default;
      const element = document.querySelector(`[name="${id.setting}"]`);
      let value = text;
      if (element?.closest(".form-switch")) value = text === "true";
      else if (element?.type === "checkbox") value = text ? text.split(",") : [];
      dash_clientside.set_props(id, { value });
      if (text !== id.default) element?.closest("details")?.setAttribute("open", "");
    }
  };

  // The view as it was left, under today's selection. Settings that it shares with this one follow the user.
  function targetOf(link) {
    const { path, carry = "" } = link.dataset;
    const { query: here } = quakelens.address;
    const view = link.dataset.view ?? quakelens.memory.lastView(here.catalog, path);
    const carried = carry.split(",").filter((flag) => usedFlags.has(flag));
    const left = without(quakelens.memory.settings(here.catalog, path, view), carried);
    const query = { ...quakelens.following(), ...only(here, carried), ...left };
    return { path, query: view ? { ...query, view } : query };
  }

  // Whether Back should undo this change. Moving a map is not worth a step.
  function isStep(before, after) {
    return !after.extent || JSON.stringify(without(before, ["extent"])) !== JSON.stringify(without(after, ["extent"]));
  }

  function record(page, before, isSameVisit) {
    const { query } = quakelens.address;
    history[isSameVisit && isStep(before, query) ? "pushState" : "replaceState"](null, "", quakelens.href(quakelens.address));
    usedFlags = new Set([...(isSameVisit ? usedFlags : []), ...Object.keys(query)]);
    if (page.view) quakelens.memory.keep(query.catalog, page.path, page.view, without(query, ["catalog", "view", ...followingFlags()]));
  }

  function markLinks() {
    for (const link of document.querySelectorAll("a[data-path]")) link.href = quakelens.href(targetOf(link));
    for (const link of document.querySelectorAll("#top-bar nav a")) {
      link.ariaCurrent = link.dataset.path === quakelens.address.path ? "page" : null;
    }
  }

  on("click", "a[data-path], a[data-internal]", (link, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    quakelens.navigate(link.dataset.path ? targetOf(link) : routeAt(link));
  });
  const clear = (flags) => quakelens.update(Object.fromEntries(flags.map((flag) => [flag, ""])));
  on("click", "[data-reset]", () => clear(selectionFlags()));
  on("click", "[data-defaults]", ({ dataset }) => clear(dataset.defaults.split(",")));
  // A jump within the page changes only the hash.
  addEventListener("popstate", () => {
    const isHere = addressedVisit === visit && quakelens.href(routeAt(location)) === quakelens.href(quakelens.address);
    if (!isHere) follow();
  });

  dash_clientside.address = {
    start: () => [routeOf(new URL(location.href)), document.documentElement.dataset.bsTheme],

    read(page, values, ids) {
      if (page?.visit !== visit) return dash_clientside.no_update;
      controlIds = ids;
      const query = {};
      ids.forEach((id, index) => {
        const text = written(values[index]);
        if (text && text !== id.default) query[id.setting] = text;
      });
      const [before, address] = [quakelens.address, { path: page.path, query }];
      const isSameVisit = addressedVisit === visit;
      if (isSameVisit && query.catalog !== before.query.catalog) {
        // One catalog's selection and settings seldom suit another.
        quakelens.navigate({ path: page.path, query: only(query, ["catalog", "view", "overlay", "map-without"]) });
        return dash_clientside.no_update;
      }
      if (isSameVisit && JSON.stringify(address) === JSON.stringify(before)) return dash_clientside.no_update;
      const further = isSameVisit && quakelens.amendments.map((amend) => amend(before.query, address)).find(Boolean);
      if (further) {
        setTimeout(() => quakelens.update(further));
        document.body.classList.add("ql-pending");
        return dash_clientside.no_update;
      }
      [quakelens.address, addressedVisit] = [address, visit];
      record(page, before.query, isSameVisit);
      document.querySelector("#page-menu span").textContent = page.title;
      if (page.path !== before.path || page.path === "/manual") document.getElementById("page").scrollTo(0, 0);
      if (!isSameVisit) document.querySelector(".ql-view-bar [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
      document.title = `${page.title} · Quakelens`;
      document.body.classList.add("ql-pending");
      markLinks();
      return address;
    },

    drawn(drawing) {
      if (!drawing || addressedVisit !== visit) return;
      if (JSON.stringify(drawing.address) !== JSON.stringify(quakelens.address)) return;
      document.getElementById("count").textContent = drawing.count;
      document.getElementById("count-bar").style.width = `${100 * drawing.share}%`;
      if (focusAfterLayout && document.activeElement === document.body) {
        (document.querySelector(focusAfterLayout) ?? document.getElementById("page")).focus({ preventScroll: true });
      }
      focusAfterLayout = null;
      quakelens.showChosen(drawing.chosen);
      quakelens.awaitAnalysis(drawing.job);
      document.body.classList.toggle("ql-pending", drawing.keepsLast);
      document.body.classList.remove("ql-stale");
      markLinks();
      document.dispatchEvent(new Event("ql-drawn"));
    },
  };
})();
