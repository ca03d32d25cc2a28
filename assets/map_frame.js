// Fits a map to its frame (layout.meta.frame) at the size it really has, which the server cannot know, and
// gives it meridians and parallels. Their labels are annotations, because map text needs fonts from the network.
(() => {
  const WORLD_PIXELS_AT_ZOOM_0 = 512;
  const COLOR_BAR_PIXELS = 76;
  const LEGEND_PIXELS = 26;
  const LEAST_PIXELS_BETWEEN_LINES = 70;
  const STEPS_DEGREES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90];
  const MOST_ZOOM = 22;
  const GRATICULE = "graticule";
  const RADIAN = 180 / Math.PI;

  const toMercator = (latitude) => Math.asinh(Math.tan(latitude / RADIAN)) * RADIAN;
  const fromMercator = (height) => Math.atan(Math.sinh(height / RADIAN)) * RADIAN;
  const pixelsPerDegree = (zoom) => (WORLD_PIXELS_AT_ZOOM_0 * 2 ** zoom) / 360;
  const sizeOf = (graph) => `${graph.clientWidth}×${graph.clientHeight}`;

  Object.assign(quakelens, { toMercator, fromMercator });

  // Longitude is a circle: its values are written from −180 to 180.
  quakelens.wrapLongitude = (longitude) => 180 - ((((180 - longitude) % 360) + 360) % 360);

  function plotSize(graph, { data, layout: { margin, width, height } }) {
    const right = data.some(({ marker }) => marker?.colorbar && marker.showscale !== false) ? COLOR_BAR_PIXELS : 0;
    const top = data.some(({ showlegend }) => showlegend) ? LEGEND_PIXELS : 0;
    const outer = [width ?? graph.clientWidth, height ?? graph.clientHeight];
    return [outer[0] - margin.l - margin.r - right, outer[1] - margin.t - margin.b - top];
  }

  // The map refuses to show what lies beyond its northern and southern ends, so labels must not assume it.
  function camera({ lon, lat }, wantedScale, height) {
    const scale = Math.max(wantedScale, height / 360);
    const limit = 180 - height / 2 / scale;
    const center = { lon, lat: fromMercator(Math.min(Math.max(toMercator(lat), -limit), limit)) };
    return { center, zoom: Math.min(Math.log2(scale / pixelsPerDegree(0)), MOST_ZOOM) };
  }

  // Where the user has moved the map, it stays until the frame changes.
  function aim(graph, { map, meta: { frame } }, [width, height]) {
    const key = JSON.stringify(frame);
    const shown = graph.layout?.map;
    graph.wasMoved &&= Boolean(shown) && graph.frameKey === key;
    graph.frameKey = key;
    const fitted = camera(frame.center, Math.min(width / frame.spans[0], height / frame.spans[1]), height);
    Object.assign(map, graph.wasMoved ? { center: shown.center, zoom: shown.zoom } : fitted);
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
    const { font } = layout.annotations[0];
    const label = (value, [plus, minus], place) => ({
      name: GRATICULE,
      text: `${Number(Math.abs(value).toFixed(3))}°${value % 180 ? (value > 0 ? plus : minus) : ""}`,
      font: { ...font, size: 1.1 * font.size },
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

  function watch(graph) {
    const map = graph._fullLayout?.map?._subplot?.map;
    if (!map || graph.watchedMap === map) return;
    graph.watchedMap = map;
    // Labels assume that north is up, and are hidden while the map moves.
    map.dragRotate.disable();
    map.touchPitch.disable();
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    const isHandled = () => map.dragPan.isActive() || map.scrollZoom.isActive();
    graph.on("plotly_relayouting", () => isHandled() && graph.classList.add("ql-map-moving"));
    const isDash = Boolean(graph.closest(".dash-graph"));
    const redraw = () => graph.layout?.map && Plotly.react(graph, { data: graph.data, layout: structuredClone(graph.layout) });
    graph.on("plotly_relayout", (changes) => {
      const isMove = "map.zoom" in changes;
      graph.wasMoved ||= isMove;
      graph.isAwaitingEvents ||= isMove && isDash && graph.layout.meta.gestures?.some(({ name }) => name === "extent");
      // Dash itself redraws after a move.
      if (isMove ? !isDash : changes.autosize && graph.drawnSize !== sizeOf(graph)) redraw();
    });
  }

  function extend(plotly) {
    const { react, newPlot } = plotly;
    plotly.react = async (graph, figure, ...rest) => {
      if (!figure?.layout?.meta?.frame) return react(graph, figure, ...rest);
      // Dash draws the same events again after a move, though the server is about to send others.
      const isEcho = graph.wasMoved && figure.data === graph.data && graph.drawnSize === sizeOf(graph);
      if (isEcho && graph.isAwaitingEvents) return graph;
      graph.isAwaitingEvents = false;
      graph.classList.remove("ql-map-moving");
      graph.drawnSize = sizeOf(graph);
      const size = plotSize(graph, figure);
      if (size.every((pixels) => pixels > 0)) {
        aim(graph, figure.layout, size);
        drawGraticule(figure.layout, size);
      }
      await react(graph, figure, ...rest);
      watch(graph);
      return graph;
    };
    // A figure for print has a size and a view of its own.
    plotly.newPlot = (graph, figure, ...rest) => {
      const { meta, map, width } = figure?.layout ?? {};
      if (meta?.frame && width) {
        const size = plotSize(graph, figure);
        Object.assign(map, camera(map.center, pixelsPerDegree(map.zoom), size[1]));
        drawGraticule(figure.layout, size);
      }
      return newPlot(graph, figure, ...rest);
    };
    return plotly;
  }

  // Dash loads plotly late, and offers no hook before a figure is drawn.
  let plotly = window.Plotly && extend(window.Plotly);
  Object.defineProperty(window, "Plotly", { configurable: true, get: () => plotly, set: (loaded) => (plotly = extend(loaded)) });
})();
