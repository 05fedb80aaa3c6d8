// The picture, and the pointer on it. A pan or a zoom moves the last picture at once.

const ZOOM_OF_A_NOTCH = 1.5;
const PIXELS_OF_A_NOTCH = 100;
const DOUBLINGS_PER_SECOND = 2;
const LARGEST_SIDE = 4096;
// Magnified further than this, an older full picture is blurrier than a fresh draft.
const SHARPER_THAN_A_DRAFT = 3;

const between = ([ax, ay], [bx, by]) => [(ax + bx) / 2, (ay + by) / 2];
const from = ([ax, ay], [bx, by]) => [bx - ax, by - ay];

/** Calls `step(seconds)` in each frame until the pointer is let go, and once for a short click. */
function whileHeld(step) {
  let isHeld = true;
  let last = performance.now();
  const stop = new AbortController();
  for (const type of ["pointerup", "pointercancel", "blur"]) {
    addEventListener(
      type,
      () => {
        isHeld = false;
        stop.abort();
      },
      { signal: stop.signal },
    );
  }
  const frame = (now) => {
    if (!isHeld) return;
    step(Math.min(Math.max(now - last, 0) / 1000, 0.1));
    last = now;
    requestAnimationFrame(frame);
  };
  step(0.15);
  requestAnimationFrame(frame);
}

export class Stage {
  is3d = false;
  #canvas = document.getElementById("picture");
  #box = document.getElementById("box");
  #newest = null;
  #full = null;
  // The actions since the older of those: each one's number, and its map of the picture, if any.
  #moves = [];
  #pointers = new Map();
  #orbits = false;
  #boxFrom = null;
  #drawsBox = false;
  #cursor = null;

  /** `act(action)` sends one, and returns its number. */
  constructor(act) {
    this.act = act;
    const canvas = this.#canvas;
    new ResizeObserver(() => this.#resize()).observe(canvas);
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => this.#scroll(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
    canvas.addEventListener("pointermove", (event) => this.#slide(event));
    canvas.addEventListener("pointerleave", () => {
      this.#cursor = null;
    });
    for (const type of ["pointerup", "pointercancel"])
      canvas.addEventListener(type, (event) => this.#release(event));
    document.getElementById("draw-box").onclick = () => this.#offerBox(!this.#drawsBox);
    const held = {
      "zoom-in": (seconds) => this.zoom(2 ** (DOUBLINGS_PER_SECOND * seconds), this.middle),
      "zoom-out": (seconds) => this.zoom(2 ** (-DOUBLINGS_PER_SECOND * seconds), this.middle),
      fly: (seconds) => this.act({ do: "fly", at: this.middle, steps: 4 * seconds }),
    };
    for (const [id, step] of Object.entries(held)) {
      const button = document.getElementById(id);
      button.onpointerdown = () => whileHeld(step);
      button.onclick = (event) => event.detail === 0 && step(0.3); // By the keyboard.
    }
  }

  get middle() {
    return [this.#canvas.width / 2, this.#canvas.height / 2];
  }

  get pointedAt() {
    return this.#cursor ?? this.middle;
  }

  get isHeld() {
    return this.#pointers.size > 0;
  }

  /** Whether the picture is from before the last action that changed the view. */
  get isBehind() {
    return this.#moves.some((move) => move.number > (this.#newest?.actions ?? 0));
  }

  /** For a new tab, which counts its actions from 0. Returns the action that tells it the size. */
  startAfresh() {
    this.#moves = [];
    this.#full = null;
    if (this.#newest) this.#newest.actions = 0;
    this.#measure();
    return { do: "resize", width: this.#canvas.width, height: this.#canvas.height };
  }

  /** Notes an action that changes the picture by that map, or in a way that only the server knows. */
  note(number, map = null) {
    this.#moves.push({ number, map });
    if (map) this.#draw();
  }

  take(state, bitmap) {
    this.is3d = state.is3d;
    if (bitmap) this.#newest = { ...state.picture, bitmap };
    if (bitmap && !state.picture.isPreview) this.#full = this.#newest;
    if (state.grows || state.turns || state.dives) this.#full = null;
    if (!state.isBusy && this.#newest) this.#newest.actions = state.actions;
    const oldest = (this.#full ?? this.#newest)?.actions ?? 0;
    this.#moves = this.#moves.filter((move) => move.number > oldest);
    this.#draw();
  }

  zoom(factor, at, shift = [0, 0]) {
    const map = new DOMMatrix()
      .translate(...at)
      .scale(factor)
      .translate(shift[0] - at[0], shift[1] - at[1]);
    this.act({ do: "move", shift, factor, at }, map);
  }

  #draw() {
    const { width, height } = this.#canvas;
    const context = this.#canvas.getContext("2d");
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    if (!this.#newest) return;
    const [red, green, blue, alpha] = this.#newest.background;
    context.fillStyle = `rgb(${red} ${green} ${blue} / ${alpha / 255})`;
    context.fillRect(0, 0, width, height);
    for (const layer of new Set([this.#newest, this.#full])) {
      if (!layer) continue;
      const moves = this.#moves.filter((move) => move.number > layer.actions);
      const map = moves.reduce((all, move) => move.map?.multiply(all) ?? all, new DOMMatrix());
      const isOfUse =
        moves.every((move) => move.map) && map.a < SHARPER_THAN_A_DRAFT && alpha === 255;
      if (layer !== this.#newest && !isOfUse) continue;
      context.setTransform(map.translate(...this.middle).scale(layer.shrink));
      context.drawImage(layer.bitmap, -layer.bitmap.width / 2, -layer.bitmap.height / 2);
    }
  }

  #measure() {
    const { clientWidth, clientHeight } = this.#canvas;
    const density = Math.min(
      devicePixelRatio,
      2,
      LARGEST_SIDE / Math.max(clientWidth, clientHeight, 1),
    );
    const [width, height] = [clientWidth, clientHeight].map((side) =>
      Math.max(Math.round(side * density), 2),
    );
    const hasChanged = width !== this.#canvas.width || height !== this.#canvas.height;
    if (hasChanged) Object.assign(this.#canvas, { width, height });
    this.#draw();
    return hasChanged;
  }

  #resize() {
    if (this.#measure())
      this.act({ do: "resize", width: this.#canvas.width, height: this.#canvas.height });
  }

  #pixelOf(event) {
    const { left, top, width } = this.#canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map(
      (offset) => (offset * this.#canvas.width) / width,
    );
  }

  #offerBox(isOn) {
    this.#drawsBox = isOn;
    this.#canvas.parentElement.classList.toggle("boxing", isOn);
    document.getElementById("draw-box").ariaPressed = isOn;
  }

  #scroll(event) {
    event.preventDefault();
    const pixels =
      (event.deltaY || event.deltaX) * (event.deltaMode === 0 ? 1 : PIXELS_OF_A_NOTCH / 3);
    // A pinch on a touchpad comes as a wheel with Ctrl, in small steps.
    const gain = event.ctrlKey && Math.abs(pixels) < 50 ? 3 : 1;
    const steps = Math.max(Math.min((-gain * pixels) / PIXELS_OF_A_NOTCH, 3), -3);
    const at = this.#pixelOf(event);
    if (event.shiftKey) this.act({ do: "fly", at, steps });
    else this.zoom(ZOOM_OF_A_NOTCH ** steps, at);
  }

  #press(event) {
    if (event.button > 2) return;
    document.activeElement?.blur();
    const at = this.#pixelOf(event);
    this.#cursor = at;
    if (event.button === 1) {
      event.preventDefault();
      const sign = event.shiftKey ? -1 : 1;
      whileHeld((seconds) =>
        this.zoom(2 ** (sign * DOUBLINGS_PER_SECOND * seconds), this.pointedAt),
      );
      return;
    }
    this.#canvas.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, at);
    if (this.#drawsBox || event.ctrlKey) this.#boxFrom = at;
    this.#orbits = this.is3d && event.button === 0 && !event.shiftKey && this.#pointers.size === 1;
    if (this.#orbits) this.act({ do: "grab", at });
  }

  #slide(event) {
    const at = this.#pixelOf(event);
    this.#cursor = at;
    const before = this.#pointers.get(event.pointerId);
    if (!before) {
      this.act({ do: "point", at });
      return;
    }
    this.#pointers.set(event.pointerId, at);
    const other = [...this.#pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (this.#boxFrom) this.#showBox(this.#boxFrom, at);
    else if (other) this.#pinch(other, before, at);
    else if (this.#orbits) this.act({ do: "orbit", shift: from(before, at) });
    else this.zoom(1, at, from(before, at));
  }

  #pinch(still, before, after) {
    const factor =
      Math.max(Math.hypot(...from(still, after)), 1) /
      Math.max(Math.hypot(...from(still, before)), 1);
    this.zoom(factor, between(still, after), from(between(still, before), between(still, after)));
  }

  #showBox(...corners) {
    const { width, height } = this.#canvas;
    const [xs, ys] = [width, height].map((side, axis) =>
      corners.map((corner) => (100 * corner[axis]) / side),
    );
    this.#box.hidden = false;
    this.#box.style.inset = [
      Math.min(...ys),
      100 - Math.max(...xs),
      100 - Math.max(...ys),
      Math.min(...xs),
    ]
      .map((share) => `${share}%`)
      .join(" ");
  }

  #release(event) {
    if (!this.#pointers.delete(event.pointerId)) return;
    if (this.#boxFrom) {
      this.act({ do: "box", from: this.#boxFrom, to: this.#pixelOf(event) });
      this.#offerBox(false);
    }
    this.#boxFrom = null;
    this.#box.hidden = true;
    this.act({ do: "point", at: null }); // Its news puts the view in the address.
  }
}
