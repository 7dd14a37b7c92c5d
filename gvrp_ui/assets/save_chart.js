// Plotly draws the picture in the browser, so saving a chart needs nothing on the server.
window.gvrpSaveChart ??= (event) => {
  const button = event.target.closest("button[data-chart-format]");
  const chart = button?.closest('[class*="st-key-savable-"]').querySelector(".js-plotly-plot");
  if (!chart) return;
  const ground = getComputedStyle(document.querySelector('[data-testid="stApp"]')).backgroundColor;
  const { width, height } = chart.getBoundingClientRect();
  const { chartFormat: format, chartName: filename } = button.dataset;
  window.Plotly.downloadImage(
    { data: chart.data, layout: { ...chart.layout, paper_bgcolor: ground } },
    { format, filename, width, height, scale: format === "png" ? 3 : 1 },
  );
};
document.addEventListener("click", window.gvrpSaveChart);
