// Zooms and pans the panels of the picture, and ties the program's lines to their moves.
"use strict";

(() => {
  const SVG = "http://www.w3.org/2000/svg";
  const LEAST_ZOOM = 0.1;
  const MOST_ZOOM = 1000;
  /** Pixels within which a move is pointed at. */
  const REACH = 10;
  /** Milliseconds after the page has scrolled in which the wheel goes on scrolling it. */
  const SCROLL_PAUSE = 400;

  /** @typedef {{x: number, y: number}} Pixel */
  /**
   * The end of a piece of a move, which starts at the point before it.
   * @typedef {object} Point
   * @property {number} line 0 if the pen is lifted
   * @property {number[]} at
   * @property {number} distance along the charts
   * @property {number} feed 0 for a rapid
   */

  /** @param {string | undefined} text */
  const numbersIn = (text) => (text ?? "").split(" ").map(Number);
  /** @param {number} value @param {number} low @param {number} high */
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  /** @param {number} value @param {number} places */
  const numberText = (value, places) => String(Number(value.toFixed(places))).replace("-", "−");

  /**
   * @param {Element} parent
   * @param {string} tag
   * @param {Record<string, string | number>} attributes
   */
  function addShape(parent, tag, attributes) {
    const shape = parent.appendChild(document.createElementNS(SVG, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
    return shape;
  }

  /** A round step near the rough one, as in panel.c. @param {number} rough */
  function tickStep(rough) {
    const power = 10 ** Math.floor(Math.log10(rough));
    const leading = rough / power;
    return power * (leading < 1.5 ? 1 : leading < 3.3 ? 2 : leading < 7.5 ? 5 : 10);
  }

  class Panel {
    /** @param {SVGGElement} element */
    constructor(element) {
      this.element = element;
      this.frame = /** @type {SVGRectElement} */ (element.querySelector(".frame"));
      this.marks = /** @type {SVGGElement} */ (element.querySelector(".marks"));
      this.width = this.frame.width.baseVal.value;
      this.height = this.frame.height.baseVal.value;
      this.box = numbersIn(element.dataset.box);
      this.view = numbersIn(element.dataset.view);
      this.light = element.dataset.light;
      /** Panels of a group zoom together, and only across. */
      this.group = element.dataset.group;
      this.labels = [...element.querySelectorAll(".labels > g")].map((label) => {
        const [x, y] = numbersIn(label.getAttribute("transform")?.slice("translate(".length, -1));
        return { label, x, y };
      });
      this.lights = addShape(this.marks, "g", { class: "lights" });
      this.spot = addShape(this.marks, "path", { class: "spot" });
      /** @type {Pixel[] | undefined} Of the points, once one has been looked for. */
      this.places = undefined;
      this.zoom = 1;
      this.shift = { x: 0, y: 0 };
    }

    /** Where a point lies while nothing is zoomed. @param {Point} point @returns {Pixel} */
    place(point) {
      const [left, right, bottom, top] = this.box;
      const view = this.view;
      /** @param {number} row */
      const along = (row) =>
        point.at.reduce((sum, at, i) => sum + (at - view[9 + i]) * view[3 * row + i], 0);
      const [x, y] =
        this.light === "distance"
          ? [point.distance, 0]
          : [along(0) / (1 - along(2)), along(1) / (1 - along(2))];
      return {
        x: (this.width * (x - left)) / (right - left),
        y: (this.height * (top - y)) / (top - bottom),
      };
    }

    /** @param {MouseEvent} event @returns {Pixel} */
    pixelOf(event) {
      const matrix = this.frame.getScreenCTM()?.inverse();
      return new DOMPoint(event.clientX, event.clientY).matrixTransform(matrix);
    }

    /** @param {number} zoom @param {Pixel} shift */
    show(zoom, shift) {
      const upright = this.group ? 1 : zoom;
      const { x, y } = this.group ? { x: clamp(shift.x, this.width * (1 - zoom), 0), y: 0 } : shift;
      this.zoom = zoom;
      this.shift = { x, y };
      this.element.classList.toggle("zoomed", zoom !== 1);
      this.marks.setAttribute("transform", `matrix(${zoom} 0 0 ${upright} ${x} ${y})`);
      for (const place of this.labels) {
        place.label.setAttribute(
          "transform",
          `translate(${place.x * zoom + x} ${place.y * upright + y})`,
        );
      }
      this.drawTicks(false);
      if (!this.group) this.drawTicks(true);
    }

    /** @param {boolean} isUpright */
    drawTicks(isUpright) {
      const ticks = this.element.querySelector(isUpright ? ".upright" : ".across");
      if (!ticks) return;
      const [left, right, bottom, top] = this.box;
      const [length, shift, start, end] = isUpright
        ? [this.height, this.shift.y, top, bottom]
        : [this.width, this.shift.x, left, right];
      const perPixel = (end - start) / (length * this.zoom);
      const first = start - shift * perPixel;
      const [low, high] = [first, first + length * perPixel].sort((a, b) => a - b);
      const step = tickStep(Math.abs(perPixel) * (this.group ? 80 : 60));
      ticks.replaceChildren();
      for (let count = Math.ceil(low / step - 1e-9); (count - 1e-9) * step <= high; count++) {
        const at = (count * step - first) / perPixel;
        const [d, x, y, anchor] = isUpright
          ? [`M0 ${at}h${this.width}`, -6, at + 4, "end"]
          : [`M${at} 0v${this.height}`, at, this.height + 15, "middle"];
        addShape(ticks, "path", { class: "grid", d });
        const label = addShape(ticks, "text", { class: "tick", x, y, "text-anchor": anchor });
        label.textContent = numberText(count * step, 9);
      }
    }

    /** @param {Point[]} points @param {number[]} pieces the indices of their ends */
    lightUp(points, pieces) {
      this.lights.replaceChildren();
      if (this.light === "nothing" || !pieces.length) return;
      /** @param {number} index */
      const place = (index) => this.place(points[index]);
      /** @param {number} index */
      const text = (index) => `${place(index).x} ${place(index).y}`;
      /** @type {number[][]} The first and the last point of each run of pieces. */
      const runs = [];
      for (const index of pieces) {
        const run = runs.at(-1);
        if (run?.[1] === index - 1) run[1] = index;
        else runs.push([index - 1, index]);
      }
      if (this.light === "distance") {
        const bands = runs
          .map((run) => run.map((index) => place(index).x))
          .filter(([from, to]) => to > from)
          .map(([from, to]) => `M${from} -1H${to}V${this.height + 1}H${from}z`);
        addShape(this.lights, "path", { class: "lit band", d: bands.join("") });
        return;
      }
      const starts = new Set(runs.map(([start]) => start));
      const lines = pieces.map(
        (index) => `${starts.has(index - 1) ? `M${text(index - 1)}` : ""}L${text(index)}`,
      );
      addShape(this.lights, "path", { class: "lit", d: lines.join("") });
    }

    /** @param {Point | undefined} point */
    markSpot(point) {
      const pixel = point && this.light === "place" ? this.place(point) : undefined;
      this.spot.setAttribute("d", pixel ? `M${pixel.x} ${pixel.y}h0` : "");
    }

    /**
     * The index of the piece that is pointed at, or 0.
     * @param {Point[]} points @param {Pixel} pixel
     */
    pieceAt(points, pixel) {
      if (this.light === "nothing") return 0;
      this.places ??= points.map((point) => this.place(point));
      const isChart = this.light === "distance";
      const x = (pixel.x - this.shift.x) / this.zoom;
      const y = (pixel.y - this.shift.y) / (this.group ? 1 : this.zoom);
      let nearest = 0;
      let least = REACH / this.zoom;
      for (let index = 1; index < points.length; index++) {
        const from = this.places[index - 1];
        const to = this.places[index];
        if (!points[index].line || (isChart && from.x === to.x)) continue;
        const [across, down] = [to.x - from.x, to.y - from.y];
        const share = clamp(
          ((x - from.x) * across + (y - from.y) * down) / (across ** 2 + down ** 2) || 0,
          0,
          1,
        );
        const distance = Math.hypot(
          from.x + share * across - x,
          isChart ? 0 : from.y + share * down - y,
        );
        // Where a cut and a rapid lie over each other, the cut is meant.
        const rank = distance + (points[index].feed ? 0 : 1 / this.zoom);
        if (rank < least) [nearest, least] = [index, rank];
      }
      return nearest;
    }
  }

  const panels = [...document.querySelectorAll(".panel")].map(
    (element) => new Panel(/** @type {SVGGElement} */ (element)),
  );

  /**
   * Zooms about a pixel, and takes that pixel to another.
   * @param {Panel} panel @param {number} factor @param {Pixel} from @param {Pixel} to
   */
  function move(panel, factor, from, to = from) {
    const zoom = clamp(panel.zoom * factor, panel.group ? 1 : LEAST_ZOOM, MOST_ZOOM);
    const ratio = zoom / panel.zoom;
    showWithGroup(panel, zoom, {
      x: to.x - (from.x - panel.shift.x) * ratio,
      y: to.y - (from.y - panel.shift.y) * ratio,
    });
  }

  /** @param {Panel} panel @param {number} zoom @param {Pixel} shift */
  function showWithGroup(panel, zoom, shift) {
    for (const other of panels) {
      if (other === panel || (panel.group && other.group === panel.group)) other.show(zoom, shift);
    }
  }

  let lastScroll = -Infinity;
  addEventListener("scroll", (event) => (lastScroll = event.timeStamp));

  /** @param {Panel} panel */
  function followWheel(panel) {
    panel.frame.addEventListener(
      "wheel",
      (event) => {
        const meansPage =
          (event.deltaY > 0 && panel.zoom <= 1) || event.timeStamp - lastScroll < SCROLL_PAUSE;
        if (meansPage && !event.ctrlKey) return;
        event.preventDefault();
        const factor = Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 300);
        move(
          panel,
          event.ctrlKey ? factor : Math.max(factor, Math.min(1, 1 / panel.zoom)),
          panel.pixelOf(event),
        );
      },
      { passive: false },
    );
  }

  /** One pointer drags, and two pinch. @param {Panel} panel */
  function followPointers(panel) {
    /** @type {Map<number, Pixel>} */
    const held = new Map();
    panel.frame.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      held.set(event.pointerId, panel.pixelOf(event));
      panel.frame.setPointerCapture(event.pointerId);
    });
    panel.frame.addEventListener("pointermove", (event) => {
      const from = held.get(event.pointerId);
      if (!from) return;
      const to = panel.pixelOf(event);
      const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
      held.set(event.pointerId, to);
      /** @param {Pixel} a @param {Pixel} b */
      const gap = (a, b) => Math.max(1, Math.hypot(a.x - b.x, a.y - b.y));
      if (other) move(panel, gap(to, other) / gap(from, other), other);
      else move(panel, 1, from, to);
    });
    panel.frame.addEventListener("lostpointercapture", (event) => held.delete(event.pointerId));
    panel.frame.addEventListener("dblclick", () => showWithGroup(panel, 1, { x: 0, y: 0 }));
  }

  /** @param {Panel} panel */
  function followKeys(panel) {
    const middle = { x: panel.width / 2, y: panel.height / 2 };
    /** @type {Record<string, number[] | undefined>} A factor, and pixels to the right and down. */
    const steps = {
      "+": [1.5, 0, 0],
      "=": [1.5, 0, 0],
      "-": [1 / 1.5, 0, 0],
      ArrowLeft: [1, 40, 0],
      ArrowRight: [1, -40, 0],
      ArrowUp: [1, 0, 40],
      ArrowDown: [1, 0, -40],
    };
    panel.element.addEventListener("keydown", (event) => {
      const step = steps[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (step) move(panel, step[0], middle, { x: middle.x + step[1], y: middle.y + step[2] });
      else if (event.key === "0") showWithGroup(panel, 1, { x: 0, y: 0 });
      else return;
      event.preventDefault();
    });
  }

  class Program {
    /** @param {HTMLElement} element @param {HTMLElement} moves @param {HTMLElement} readout */
    constructor(element, moves, readout) {
      this.element = element;
      this.readout = readout;
      this.hint = readout.textContent;
      this.names = moves.dataset.names ?? "";
      this.lists = [...element.querySelectorAll("ol")];
      /** @type {Point[]} */
      this.points = [];
      /** @type {Map<number, number[]>} */
      this.piecesOfLine = new Map();
      /** @type {number[]} */
      const numbers = JSON.parse(moves.textContent ?? "[]");
      for (let at = 0; at < numbers.length; at += 6) {
        const [line, x, y, z, distance, feed] = numbers.slice(at, at + 6);
        if (line && !this.piecesOfLine.has(line)) this.piecesOfLine.set(line, []);
        this.piecesOfLine.get(line)?.push(this.points.length);
        this.points.push({ line, at: [x, y, z], distance, feed });
      }
      this.current = 0;
      /** The line that stays lit while nothing is pointed at. */
      this.pinned = 0;
    }

    /** @param {number} line */
    itemOf(line) {
      const list = this.lists.find(
        (list) => line >= list.start && line < list.start + list.children.length,
      );
      return list?.children[line - list.start];
    }

    /** @param {EventTarget | null} target */
    lineOf(target) {
      const list = target instanceof HTMLLIElement ? target.closest("ol") : null;
      return list ? list.start + [...list.children].indexOf(/** @type {Element} */ (target)) : 0;
    }

    /**
     * @param {number} line
     * @param {number} piece the one that the readout tells of; 0 for the last
     */
    light(line, piece = 0) {
      const pieces = this.piecesOfLine.get(line) ?? [];
      if (line !== this.current) {
        this.itemOf(this.current)?.classList.remove("current");
        this.itemOf(line)?.classList.add("current");
        for (const panel of panels) panel.lightUp(this.points, pieces);
        this.current = line;
      }
      const end = this.points[piece || pieces[pieces.length - 1]];
      for (const panel of panels) panel.markSpot(end);
      const words = end?.at.map((at, axis) => this.names[axis] + numberText(at, 4)) ?? [];
      if (end?.feed) words.push(`F${numberText(end.feed, 1)}`);
      const values = words.filter((word) => word[0] !== "-").join("  ");
      this.readout.textContent = line ? `${line}: ${values}` : this.hint;
    }

    /** Scrolls the listing alone, and not the page. @param {number} line */
    reveal(line) {
      const item = this.itemOf(line)?.getBoundingClientRect();
      const sight = this.element.getBoundingClientRect();
      if (item && (item.top < sight.top || item.bottom > sight.bottom - item.height)) {
        this.element.scrollTop += item.top - sight.top - sight.height / 2;
      }
    }

    /** @param {number} line */
    pin(line) {
      this.itemOf(this.pinned)?.classList.remove("pinned");
      this.itemOf(line)?.classList.add("pinned");
      this.pinned = line;
      this.light(line);
      this.reveal(line);
    }

    followListing() {
      this.element.addEventListener("mouseover", (event) =>
        this.light(this.lineOf(event.target) || this.pinned),
      );
      this.element.addEventListener("mouseleave", () => this.light(this.pinned));
      this.element.addEventListener("click", (event) => {
        const line = this.lineOf(event.target);
        this.pin(line === this.pinned ? 0 : line);
        panels.find((panel) => panel.light === "place")?.frame.scrollIntoView({ block: "nearest" });
      });
      this.element.addEventListener("keydown", (event) => {
        const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
        if (event.key === "Escape") this.pin(0);
        if (!step || !this.itemOf(this.current + step)) return;
        event.preventDefault();
        this.pin(this.current + step);
      });
    }

    /** @param {Panel} panel */
    followPanel(panel) {
      panel.frame.addEventListener("mousemove", (event) => {
        if (event.buttons) return;
        const piece = panel.pieceAt(this.points, panel.pixelOf(event));
        this.light(piece ? this.points[piece].line : this.pinned, piece);
        if (piece) this.reveal(this.current);
      });
      panel.frame.addEventListener("mouseleave", () => this.light(this.pinned));
      panel.frame.addEventListener("click", () => this.pin(this.current));
    }
  }

  for (const panel of panels) {
    followWheel(panel);
    followPointers(panel);
    followKeys(panel);
  }

  const [listing, moves, readout] = ["program", "moves", "readout"].map((id) =>
    document.getElementById(id),
  );
  if (listing && moves && readout) {
    const program = new Program(listing, moves, readout);
    program.followListing();
    for (const panel of panels) program.followPanel(panel);
  }
})();
