// Fits a map to its frame (layout.meta.frame) at the size it really has, which the server cannot know.
(() => {
  const WORLD_PIXELS_AT_ZOOM_0 = 512;
  const COLOR_BAR_PIXELS = 70;

  function fittedZoom(graph, { margin, meta }) {
    const width = graph.clientWidth - margin.l - Math.max(margin.r, COLOR_BAR_PIXELS);
    const height = graph.clientHeight - margin.t - margin.b;
    const [across, up] = meta.frame.spans;
    return Math.log2((360 * Math.min(width / across, height / up)) / WORLD_PIXELS_AT_ZOOM_0);
  }

  function frame(graph, layout) {
    const key = JSON.stringify(layout.meta.frame);
    const shown = graph.layout?.map;
    if (shown && graph.frameKey === key) Object.assign(layout.map, { center: shown.center, zoom: shown.zoom });
    else if (graph.clientHeight > 100) layout.map.zoom = fittedZoom(graph, layout);
    graph.frameKey = key;
  }

  // Dash loads plotly late and offers no hook before a figure is drawn.
  let plotly;
  Object.defineProperty(window, "Plotly", {
    get: () => plotly,
    set(loaded) {
      plotly = loaded;
      const react = loaded.react;
      loaded.react = (graph, figure, ...rest) => {
        if (figure.layout?.meta?.frame) frame(graph, figure.layout);
        return react(graph, figure, ...rest);
      };
    },
  });
})();
