// Everything that reaches outside this iframe: Streamlit's messages, and the files it serves.

const KEPT_FILES = 32;
const PATIENCE_MS = 6000;
const files = new Map();
const scripts = new Map();
let folders;

function post(type, fields) {
  window.parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...fields }, "*");
}

export function connect(onRender) {
  window.addEventListener("message", ({ data, source }) => {
    if (source !== window.parent || data.type !== "streamlit:render") return;
    folders = data.args.folders;
    onRender({ kind: data.args.kind, scene: data.args.scene, theme: data.theme });
  });
  post("componentReady", { apiVersion: 1 });
}

export const setHeight = (height) => post("setFrameHeight", { height });

/** Rerun the page with a value. The stamp tells two like clicks apart. */
export function report(value) {
  post("setComponentValue", { dataType: "json", value: { ...value, stamp: `${Date.now()} ${Math.random()}` } });
}

/** The pixels between the top of this iframe and the bottom of the window, with the page scrolled up. */
export function roomBelow() {
  const frame = window.frameElement;
  if (!frame) return 560;
  let top = frame.getBoundingClientRect().top;
  for (let box = frame.parentElement; box; box = box.parentElement) top += box.scrollTop;
  return window.parent.innerHeight - top;
}

/** Resolves when this iframe is on the screen, or a little later, so that maps in sight are drawn first. */
export function myTurn() {
  return new Promise((resolve) => {
    new IntersectionObserver(([entry]) => entry.isIntersecting && resolve()).observe(document.body);
    setTimeout(resolve, PATIENCE_MS);
  });
}

export function loadScript(folder, name) {
  if (!scripts.has(folder)) {
    const script = Object.assign(document.createElement("script"), { src: `../${folders[folder]}/${name}` });
    scripts.set(folder, new Promise((onload, onerror) => Object.assign(script, { onload, onerror })));
    document.head.append(script);
  }
  return scripts.get(folder);
}

/** A published file. The same name gives the same object, which lets a painter keep its work. */
export async function loadFile(name) {
  let content = files.get(name);
  if (!content) {
    const response = await fetch(`../${folders.files}/${name}`);
    if (!response.ok) throw new Error(`${name}: ${response.status}`);
    content = await response.json();
  }
  files.delete(name);
  files.set(name, content);
  if (files.size > KEPT_FILES) files.delete(files.keys().next().value);
  return content;
}
