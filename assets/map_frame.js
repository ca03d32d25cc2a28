// Fits a map to its frame (layout.meta.frame) at the size it really has, which the server cannot know, and
// gives it meridians and parallels. Their labels are annotations, because map text needs fonts from the network.
(() => {
  const WORLD_PIXELS_AT_ZOOM_0 = 512;
  const COLOR_BAR_PIXELS = 76;
  const LEGEND_PIXELS = 26;
  const LEAST_PIXELS_BETWEEN_LINES = 70;
  const STEPS_DEGREES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90];
  const GRATICULE = "graticule";
  const RADIAN = 180 / Math.PI;

  const toMercator = (latitude) => Math.asinh(Math.tan(latitude / RADIAN)) * RADIAN;
  const fromMercator = (height) => Math.atan(Math.sinh(height / RADIAN)) * RADIAN;
  const pixelsPerDegree = (zoom) => (WORLD_PIXELS_AT_ZOOM_0 * 2 ** zoom) / 360;

  // Longitude is a circle: its values are written from −180 to 180.
  quakelens.wrapLongitude = (longitude) => 180 - ((((180 - longitude) % 360) + 360) % 360);

  function plotSize(graph, { data, layout: { margin } }) {
    const right = data.some(({ marker }) => marker?.colorbar && marker.showscale !== false) ? COLOR_BAR_PIXELS : 0;
    const top = data.some(({ showlegend }) => showlegend) ? LEGEND_PIXELS : 0;
    return [graph.clientWidth - margin.l - margin.r - right, graph.clientHeight - margin.t - margin.b - top];
  }

  function aim(graph, { map, meta: { frame } }, [width, height]) {
    const key = JSON.stringify(frame);
    const shown = graph.layout?.map;
    if (shown && graph.frameKey === key && graph.wasMoved) {
      Object.assign(map, { center: shown.center, zoom: shown.zoom });
    } else {
      const scale = Math.max(Math.min(width / frame.spans[0], height / frame.spans[1]), height / 360);
      Object.assign(map, { center: frame.center, zoom: Math.log2(scale / pixelsPerDegree(0)) });
      graph.wasMoved = false;
    }
    graph.frameKey = key;
  }

  function multiples(low, high, pixelsPerUnit) {
    const step = STEPS_DEGREES.find((one) => one * pixelsPerUnit >= LEAST_PIXELS_BETWEEN_LINES) ?? 90;
    const first = Math.ceil(low / step);
    const length = Math.max(0, Math.floor(high / step) - first + 1);
    return Array.from({ length }, (_, index) => Number(((first + index) * step).toFixed(3)));
  }

  function drawGraticule(layout, [width, height]) {
    const { center, zoom, layers } = layout.map;
    const scale = pixelsPerDegree(zoom);
    const [across, up, middle] = [(width / 2 - 12) / scale, (height / 2 - 6) / scale, toMercator(center.lat)];
    const [south, north] = [-up, up].map((offset) => fromMercator(middle + offset));
    const meridians = multiples(center.lon - across, center.lon + across, scale);
    const parallels = multiples(Math.max(south, -85), Math.min(north, 85), scale / Math.cos(center.lat / RADIAN));
    const label = (value, [plus, minus], place) => ({
      name: GRATICULE,
      text: `${Number(Math.abs(value).toFixed(3))}°${value % 180 ? (value > 0 ? plus : minus) : ""}`,
      font: { ...layout.annotations[0].font, size: 11 },
      showarrow: false,
      xref: "paper",
      yref: "paper",
      ...place,
    });
    const below = { x: 0.5, y: 0, xanchor: "center", yanchor: "top", yshift: -2 };
    const beside = { x: 0, y: 0.5, xanchor: "right", yanchor: "middle", xshift: -2 };
    layout.annotations = [
      ...layout.annotations.filter(({ name }) => name !== GRATICULE),
      ...meridians.map((x) => label(quakelens.wrapLongitude(x), "EW", { ...below, xshift: (x - center.lon) * scale })),
      ...parallels.map((y) => label(y, "NS", { ...beside, yshift: (toMercator(y) - middle) * scale })),
    ];
    const coordinates = [
      ...meridians.map(quakelens.wrapLongitude).map((x) => [[x, -85], [x, 85]]),
      ...parallels.map((y) => [[-180, y], [180, y]]),
    ];
    layers.find(({ name }) => name === GRATICULE).source = { type: "MultiLineString", coordinates };
  }

  // Labels assume that north is up, and are wrong while the map moves.
  function tame(graph) {
    const map = graph._fullLayout?.map?._subplot?.map;
    if (!map || graph.tamedMap === map) return;
    graph.tamedMap = map;
    map.dragRotate.disable();
    map.touchPitch.disable();
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    graph.on("plotly_relayouting", () => graph.classList.toggle("ql-map-moving", map.isMoving() && !graph.isDrawing));
    graph.on("plotly_relayout", (changes) => (graph.wasMoved ||= "map.zoom" in changes));
    let size = `${graph.clientWidth} ${graph.clientHeight}`;
    new ResizeObserver(() => {
      const before = size;
      size = `${graph.clientWidth} ${graph.clientHeight}`;
      if (size !== before && graph._fullLayout) Plotly.react(graph, { data: graph.data, layout: structuredClone(graph.layout) });
    }).observe(graph);
  }

  function framing(react) {
    return async (graph, figure, ...rest) => {
      if (!figure?.layout?.meta?.frame || !(graph.clientHeight > 100)) return react(graph, figure, ...rest);
      const size = plotSize(graph, figure);
      aim(graph, figure.layout, size);
      drawGraticule(figure.layout, size);
      graph.classList.remove("ql-map-moving");
      await react(graph, figure, ...rest);
      tame(graph);
      return graph;
    };
  }

  // Dash loads plotly late, and offers no hook before a figure is drawn. It redraws after every move.
  let plotly;
  Object.defineProperty(window, "Plotly", {
    configurable: true,
    get: () => plotly,
    set(loaded) {
      plotly = loaded;
      loaded.react = framing(loaded.react);
    },
  });
})();
