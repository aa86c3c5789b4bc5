// A map that stands still and reports clicks to Python.

import { showTip } from "../dom.js";
import { loadFile, report, setHeight } from "../host.js";
import { pick } from "./shapes.js";
import { MapView } from "./view.js";

const PHONE_WIDTH = 480;
const PHONE_HEIGHT = 420;

export default class StillMap {
  constructor(parent) {
    this.map = new MapView({
      tipAt: (x, y) => this.tipAt(x, y),
      onClick: (x, y, event) => this.click(x, y, event),
    });
    parent.append(this.map.node);
  }

  async show(scene) {
    this.scene = scene;
    setHeight(window.screen.width < PHONE_WIDTH ? Math.min(scene.height, PHONE_HEIGHT) : scene.height);
    const [layers] = await Promise.all([Promise.all(scene.layers.map(loadFile)), loadFile(scene.basemap)]);
    this.map.surface.classList.toggle("aiming", scene.pickGround);
    await this.map.show(scene, { layers, labels: scene.labels, legend: scene.legend });
  }

  pick(x, y) {
    return pick(this.map.layers, this.map.camera, x, y);
  }

  tipAt(x, y) {
    const found = this.pick(x, y)?.row;
    return found ? (found.tip ?? "") : null;
  }

  click(x, y, event) {
    const found = this.pick(x, y);
    // A finger cannot hover.
    showTip(event.pointerType === "touch" && found?.row.tip, event);
    if (!found && !this.scene.pickGround) return;
    const [lon, lat] = this.map.camera.unproject(x, y).map((degrees) => Number(degrees.toFixed(5)));
    report({ layer: found?.layer ?? "", id: String(found?.row.id ?? ""), lat, lon });
  }
}
