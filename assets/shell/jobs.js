// Starts and stops the tab's one background job, and shows its progress.
(() => {
  const { on, setStore } = quakelens;
  let running = null;
  let partials = 0;

  quakelens.showProgress = (stage, fraction) => {
    document.getElementById("job-strip").className = stage ? "shown" : "";
    document.getElementById("job-stage").textContent = stage ?? "";
    const bar = document.getElementById("job-bar");
    if (fraction) bar.value = fraction;
    else bar.removeAttribute("value");
  };

  function start(job, onEnd) {
    running?.onEnd?.({});
    [running, partials] = [{ ...job, onEnd }, 0];
    quakelens.showProgress("Starting");
    setStore("job-started", { ...job, at: Date.now() });
  }

  // Resolves to the job's outcome, which is empty if the user went on to something else.
  quakelens.runJob = (task, args) => new Promise((onEnd) => start({ task, arguments: args, key: `${Math.random()}` }, onEnd));

  // A job that is still being started cannot be stopped yet; `advance` stops it when it reports.
  quakelens.stopJob = () => {
    if (!running) return;
    running.onEnd?.({});
    running = null;
    quakelens.showProgress(null);
    setStore("job-stop", Date.now());
  };

  quakelens.awaitAnalysis = (job) => {
    if (job && job.key !== running?.key) start(job);
    else if (!job && ["analysis", "selection"].includes(running?.task)) quakelens.stopJob();
  };

  // End the job here and now with a message, whatever the server does.
  quakelens.failJob = (error) => {
    if (!running) return;
    const { task, key, onEnd } = running;
    onEnd?.({ error });
    quakelens.stopJob();
    setStore("job-outcome", { task, key, error, retry: true });
  };

  on("click", "#job-cancel", () => quakelens.failJob("Cancelled."));
  on("click", "[data-retry]", () => setStore("job-outcome", null));

  dash_clientside.jobs = {
    want: (job) => void (job && start(job)),

    advance(progress) {
      if (!progress) return;
      if (!running) return void setStore("job-stop", Date.now());
      if (progress.key !== running.key) return;
      quakelens.showProgress(progress.stage, progress.fraction);
      if (progress.partials > partials) {
        partials = progress.partials;
        setStore("job-partial", Date.now());
      }
    },

    finish(outcome) {
      if (!outcome || outcome.key !== running?.key) return;
      // Copied here, because Dash holds back every callback that listens to a running callback's output.
      setStore("job-outcome", outcome);
      running.onEnd?.(outcome);
      running = null;
      quakelens.showProgress(null);
    },
  };
})();
