// The Catalogs page: buttons that post to its routes, the jobs that they start, and exports.
(() => {
  const { on, toast } = quakelens;
  const REPEATABLE_ROLES = ["keep", "skip"];

  function showProblem(text) {
    const slot = document.getElementById("action-problem");
    if (!slot) return text && toast(text, true);
    slot.textContent = text;
    if (text) slot.scrollIntoView({ block: "nearest" });
  }

  async function request(path, options) {
    const response = await fetch(quakelens.url(`catalogs/${path}`), options).catch(() => {
      throw new Error("The server did not answer.");
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw new Error(error ?? `The server refused this (${response.status}).`);
  }

  // An address that names no catalog keeps the one that is open.
  function go({ path, query }) {
    const catalog = query.catalog || quakelens.address.query.catalog;
    quakelens.navigate({ path, query: catalog ? { ...query, catalog } : query });
  }

  function formValues(form, sheetBefore) {
    const values = {};
    for (const control of form?.querySelectorAll("[name]") ?? []) {
      values[control.name] = control.type === "checkbox" ? String(control.checked) : control.value;
    }
    const choosers = [...(form?.querySelectorAll("[data-role]") ?? [])];
    const isChanged = choosers.some((chooser) => chooser.value !== chooser.dataset.role);
    // Another sheet has other columns.
    if ((isChanged || form?.querySelector('[data-given="true"]')) && values.sheet === sheetBefore) {
      values.columns = choosers.map((chooser) => chooser.value).join(",");
    }
    return values;
  }

  function askName(name) {
    const dialog = Object.assign(document.createElement("dialog"), { className: "ql-card ql-rename" });
    dialog.innerHTML = `<form method="dialog">
      <label>New name<input class="form-control" maxlength="120" required></label>
      <div class="ql-actions"><button class="btn btn-sm btn-primary" value="yes">Rename</button>
      <button class="btn btn-sm btn-outline-secondary" formnovalidate>Cancel</button></div></form>`;
    const input = Object.assign(dialog.querySelector("input"), { value: name });
    document.body.append(dialog);
    dialog.showModal();
    input.select();
    return new Promise((resolve) => {
      dialog.onclose = () => {
        dialog.remove();
        resolve(dialog.returnValue ? input.value : null);
      };
    });
  }

  const WARNINGS = {
    delete: "for everyone, with the file it was read from? Links and saved views that use it will stop working.",
    discard: "from the server?",
  };

  on("click", "#catalogs [data-action]", async (button) => {
    const { action } = button.dataset;
    const values = JSON.parse(button.dataset.values);
    if (action in WARNINGS && !confirm(`Delete “${values.name}” ${WARNINGS[action]}`)) return;
    if (action === "rename" && !(values.name = await askName(values.name))) return;
    const body = JSON.stringify({ ...formValues(button.closest(".ql-form"), values["sheet-before"]), ...values });
    const headers = { ...quakelens.headers(), "Content-Type": "application/json" };
    showProblem("");
    quakelens.showProgress("Working");
    try {
      const { address, job } = await (await request(action, { method: "POST", headers, body })).json();
      if (job) return quakelens.setStore("job-wanted", job);
      go(address ?? quakelens.address);
    } catch (error) {
      showProblem(error.message);
    }
    quakelens.showProgress(null);
  });

  // A role belongs to one column, so giving it to another takes it from the first.
  on("change", "[data-role]", (chooser) => {
    if (REPEATABLE_ROLES.includes(chooser.value)) return;
    for (const other of chooser.closest("tr").querySelectorAll("[data-role]")) {
      if (other !== chooser && other.value === chooser.value) other.value = "keep";
    }
  });

  on("click", "[data-events-as]", async ({ dataset }) => {
    quakelens.showProgress("Exporting");
    try {
      const response = await request(`export/${dataset.eventsAs}?${new URLSearchParams(quakelens.address.query)}`);
      const download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
      const href = URL.createObjectURL(await response.blob());
      Object.assign(document.createElement("a"), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (error) {
      toast(error.message, true);
    }
    quakelens.showProgress(null);
  });

  quakelens.gestures.waveform = {
    relayoutData(changes) {
      const level = Object.entries(changes).find(([name]) => /^shapes\[\d+\]\.y0$/.test(name))?.[1];
      if (level) return { threshold: Number(Math.abs(level).toPrecision(2)) };
    },

    selectedData({ range }) {
      if (!range?.x) return;
      const [from, to] = range.x.map((ms) => Math.max(0, Math.round(1000 * ms))).sort((a, b) => a - b);
      const write = (us) => (us < 1000 ? `${us}us` : `${us / 1000}ms`);
      return { skip: write(from), length: write(Math.max(1, to - from)) };
    },
  };

  dash_clientside.catalogs = {
    start: (job) => void (job && quakelens.setStore("job-wanted", job)),

    finish(outcome) {
      if (!outcome?.task?.startsWith("catalog-") || quakelens.address.path !== "/catalogs") return;
      if (outcome.error) showProblem(outcome.error);
      else go(outcome.value);
    },
  };
})();
