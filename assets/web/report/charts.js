// A viewBox lets the print style scale each chart to the paper without drawing it again.
function makeScalable(chart) {
  for (const svg of chart.querySelectorAll("svg.main-svg")) {
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
  }
}

async function draw(chart) {
  const { data, layout } = JSON.parse(chart.dataset.figure);
  await Plotly.newPlot(chart, data, layout, { displayModeBar: false, responsive: true });
  makeScalable(chart);
  chart.on("plotly_afterplot", () => makeScalable(chart));
}

Promise.all([...document.querySelectorAll(".chart")].map(draw)).then(() => {
  document.body.dataset.drawn = "true";
});
