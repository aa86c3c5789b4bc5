// Builds elements. Text always goes in as text, never as markup.

/** el("button.round", {title: "Zoom in", onclick}, "+") */
export function el(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag || "div");
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (name === "style") Object.assign(node.style, value);
    else node[name] = value;
  }
  node.append(...children.filter(Boolean));
  return node;
}

export function button(selector, label, onclick, ...children) {
  return el(`button${selector}`, { type: "button", title: label, ariaLabel: label, onclick }, ...children);
}

/** A 16-pixel line drawing. */
export function icon(path) {
  const SVG = "http://www.w3.org/2000/svg";
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("viewBox", "0 0 16 16");
  picture.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", path);
  return picture;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** A cleared 2D context that draws in CSS pixels. */
export function blank(canvas, width, height) {
  const ratio = Math.min(window.devicePixelRatio, 2);
  const [wide, high] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

const tip = document.body.appendChild(el(".tip", { hidden: true, role: "tooltip" }));

/** Show text beside the pointer with its first line bold, or hide the tip when there is none. */
export function showTip(text, event) {
  tip.hidden = !text;
  if (!text) return;
  tip.replaceChildren(...text.split("\n").map((line) => el("div", {}, line)));
  const beside = (at, size, room) => Math.max(4, at + size + 18 > room ? at - size - 12 : at + 14);
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, window.innerWidth)}px`;
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, window.innerHeight)}px`;
}
