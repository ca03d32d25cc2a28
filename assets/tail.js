// The tail page: drawing regions on its map, and saving a run of the cascade.
(() => {
  quakelens.gestures.addRegion = {
    selectedData({ range }, { most }) {
      if (!range?.map) return;
      const [longitudes, latitudes] = [0, 1].map((part) => range.map.map((corner) => corner[part]).sort((a, b) => a - b));
      const turns = Math.round(longitudes[0] / 360);
      const edges = [...longitudes.map((longitude) => longitude - 360 * turns), ...latitudes];
      const decimals = longitudes[1] - longitudes[0] > 5 ? 1 : 3;
      const regions = (quakelens.address.query.regions ?? "").split(";").filter(Boolean);
      regions.push(edges.map((edge) => Number(edge.toFixed(decimals))).join(","));
      return { regions: regions.slice(-most).join(";") };
    },
  };

  quakelens.on("click", "[data-save-cascade]", async (button) => {
    button.disabled = true;
    const answer = await quakelens.send("POST", "tail/cascade", JSON.parse(button.dataset.saveCascade));
    button.disabled = false;
    if (answer) quakelens.navigate(answer.address);
  });
})();
