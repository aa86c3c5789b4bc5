// Starts a still map or a replay, and hands it each scene that Python sends.

import { connect, myTurn, setHeight } from "./host.js";
import { applyTheme } from "./theme.js";

const KINDS = { map: "./map/still.js", replay: "./replay/replay.js" };
const notice = document.querySelector(".notice");

let view;
let shown;
let newest;
let queue = Promise.resolve();

async function draw(request) {
  const signature = JSON.stringify(request);
  if (request !== newest || signature === shown) return;
  applyTheme(request.theme);
  if (!view) {
    setHeight(request.scene.height ?? 480);
    await myTurn();
    const module = await import(KINDS[request.kind]);
    view = new module.default(document.body);
  }
  await view.show(request.scene);
  shown = signature;
  notice.hidden = true;
  document.body.dataset.drawnAt = Date.now();
  await view.finish?.();
  document.body.dataset.ready = true;
}

function apologise(error) {
  console.error(error);
  notice.textContent = "The map could not be drawn. Reload the page.";
  notice.hidden = false;
}

// Scenes are drawn one at a time, and those overtaken while waiting are skipped.
connect((request) => {
  newest = request;
  queue = queue.then(() => draw(request)).catch(apologise);
});
