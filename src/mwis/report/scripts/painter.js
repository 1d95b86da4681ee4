// Paints a table's items on a canvas: points, boxes, shapes or intervals.

const OUTLINED_ITEMS = 12000; // with more in view, the unselected get no outline
const NAMED_ITEMS = 150; // with more in view, only those that would swap get their names

class Painter {
  constructor(canvas, drawing, items) {
    Object.assign(this, { canvas, drawing, items, context: canvas.getContext("2d"), visible: [] });
    this.timeline = drawing.kind === "timeline";
  }

  colour(name) {
    return (this.colours[name] ??= getComputedStyle(this.canvas).getPropertyValue(`--${name}`));
  }

  /** Return an item's box in pixels, as x, y, width and height, at least large enough to see. */
  rectangle({ left, top, right, bottom, row }) {
    const { sx, sy, x, y } = this.view;
    const gap = this.timeline ? Math.min(0.14 * sy, 3) : 0;
    const least = this.drawing.kind === "points" ? 2 * this.radius * (row.selected ? 1 : 0.8) : 1.5;
    const [width, height] = [Math.max((right - left) * sx, least), Math.max((bottom - top) * sy - 2 * gap, least)];
    return [((left + right) * sx - width) / 2 + x, ((top + bottom) * sy - height) / 2 + y, width, height];
  }

  /** Make an item's outline the current path. Return whether it has an inside. */
  trace(item) {
    const { context } = this;
    const { sx, sy, x, y } = this.view;
    context.beginPath();
    if (item.paths) {
      for (const path of item.paths) {
        let [px, py] = [path[1] * sx + x, path[2] * sy + y];
        context.moveTo(px, py);
        if (path.length === 3) context.rect(px - 3, py - 3, 6, 6);
        for (let i = 3; i < path.length; i += 2) context.lineTo((px += path[i] * sx), (py += path[i + 1] * sy));
      }
      return item.paths.some((path) => path[0] || path.length === 3);
    }
    const [left, top, width, height] = this.rectangle(item);
    if (this.drawing.kind === "points" && !item.row.selected) context.arc(left + width / 2, top + width / 2, width / 2, 0, 7);
    else context.rect(left, top, width, height);
    return true;
  }

  figure(item, outline, lineWidth) {
    const { context } = this;
    const shade = this.colour(`shade-${item.row.shade}`);
    const box = this.rectangle(item);
    const size = item.paths ? Math.max(box[2], box[3]) : Math.min(box[2], box[3]);
    if (size < 4.5) { // a path would be slow, and no clearer
      const rim = item.row.selected && !this.timeline ? 0.7 : 0;
      if (rim) {
        context.fillStyle = outline;
        context.fillRect(box[0] - rim, box[1] - rim, box[2] + 2 * rim, box[3] + 2 * rim);
      }
      context.fillStyle = shade;
      return context.fillRect(...box);
    }
    context.fillStyle = shade;
    const solid = this.trace(item);
    if (solid) context.fill("evenodd");
    if (solid && !outline) return;
    context.strokeStyle = outline ?? shade;
    context.lineWidth = solid ? Math.min(lineWidth, size / 7) : 2 * lineWidth + 2;
    context.stroke();
    if (solid) return;
    context.strokeStyle = shade;
    context.lineWidth = 2;
    context.stroke();
  }

  /** Paint everything as `stage` shows it. */
  paint(stage) {
    const { canvas, context } = this;
    const { width, height, scale: sx, scaleDown: sy, x, y } = stage;
    [canvas.width, canvas.height] = [width, height].map((size) => Math.max(Math.round(size * devicePixelRatio), 1));
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = "round";
    this.font = getComputedStyle(canvas).fontFamily;
    this.colours = {};
    this.view = { sx, sy, x, y, width, height };
    const [x0, y0, x1, y1] = [(-10 - x) / sx, (-10 - y) / sy, (width + 10 - x) / sx, (height + 10 - y) / sy];
    this.visible = this.items.filter((item) => item.right >= x0 && item.left <= x1 && item.bottom >= y0 && item.top <= y1);
    this.radius = Math.min(Math.max(0.2 * Math.sqrt((width * height) / (this.visible.length || 1)), 1.1), 8);
    const marks = this.timeline ? this.rule(stage) : [];
    const swapping = this.visible.filter(({ row }) => choice.changing.has(row) || row === choice.row);
    const dim = swapping.length ? 0.7 : 1;
    const faint = this.visible.length > OUTLINED_ITEMS ? null : this.colour("soft");
    for (const item of this.visible) {
      context.globalAlpha = dim * (item.row.selected ? 1 : 0.5);
      this.figure(item, item.row.selected ? this.colour("ink") : faint, item.row.selected ? 2.2 : 0.8);
    }
    context.globalAlpha = 1;
    for (const item of swapping) this.figure(item, this.colour(item.row.selected ? "leaves" : "enters"), 3);
    const taken = swapping.slice(-NAMED_ITEMS).map((item) => this.badge(item));
    const others = this.visible.length > NAMED_ITEMS ? [] : this.visible.filter((item) => !swapping.includes(item));
    this.names([...swapping.slice(-NAMED_ITEMS), ...others.reverse()], taken);
    if (this.timeline) this.margins(stage, marks);
  }

  /** Mark an item that would enter or leave, and ring the chosen one. Return the mark's box. */
  badge(item) {
    const { context } = this;
    const [left, top, width, height] = this.rectangle(item);
    if (item.row === choice.row) {
      context.strokeStyle = this.colour("accent");
      context.lineWidth = 1.5;
      context.strokeRect(left - 4, top - 4, width + 8, height + 8);
    }
    const [x, y] = item.paths ? [left + width / 2, top + height / 2 - 14] : [left + width + 1, top - 1];
    context.fillStyle = this.colour(item.row.selected ? "leaves" : "enters");
    context.beginPath();
    context.arc(x, y, 6.5, 0, 7);
    context.fill();
    context.fillStyle = this.colour("card");
    context.fillRect(x - 3.5, y - 1, 7, 2);
    if (!item.row.selected) context.fillRect(x - 1, y - 3.5, 2, 7);
    return [x - 6, y - 6, 12, 12];
  }

  /** Write names, in the order of their claim to room, where they cover no other. */
  names(items, taken) {
    const { context } = this;
    const points = this.drawing.kind === "points";
    if (points && this.visible.length <= NAMED_ITEMS) taken.push(...this.visible.map((item) => this.rectangle(item)));
    const clash = (a, b) => a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
    Object.assign(context, { textAlign: "left", textBaseline: "middle", lineWidth: 3.5 });
    for (const item of items) {
      const urgent = choice.changing.has(item.row) || item.row === choice.row;
      context.font = `${urgent ? "bold " : ""}12px ${this.font}`;
      const text = captionOf(item.row);
      const length = context.measureText(text).width;
      const [left, top, width, height] = this.rectangle(item);
      const [x, y] = [left + (width - length) / 2, top + height / 2 - 6.5];
      const outside = [[x, top + height + 5], [x, top - 20], [left + width + 9, y], [left - length - 6, y]];
      const fits = !points && length < width - 2 && height > 10;
      const spots = fits ? [[x, y]] : points || urgent ? outside : [];
      const box = spots
        .map((spot) => [...spot, length, 13])
        .find((each) => each[0] >= 0 && each[0] + length <= this.view.width && !taken.some((other) => clash(each, other)));
      if (!box) continue;
      taken.push(box);
      context.strokeStyle = this.colour("card");
      context.strokeText(text, box[0], box[1] + 7);
      context.fillStyle = this.colour("ink");
      context.fillText(text, box[0], box[1] + 7);
    }
  }

  /** Paint a timeline's grid, and return its marks as [x, text]. */
  rule(stage) {
    const { context } = this;
    const { sx, sy, x, y, width, height } = this.view;
    const { origin, unit, clock } = this.drawing.axis;
    const valueAt = (pixel) => origin + ((pixel - x) / sx) * unit;
    const marks = axisMarks(valueAt(stage.frame[0] - 1), valueAt(width - 12), (95 / sx) * unit, clock)
      .map(([value, text]) => [((value - origin) / unit) * sx + x, text]);
    context.fillStyle = this.colour("page");
    this.drawing.lanes.forEach(([, row], i, lanes) => {
      if (i % 2) context.fillRect(0, row * sy + y, width, ((lanes[i + 1]?.[1] ?? stage.extent[1]) - row) * sy);
    });
    context.fillStyle = this.colour("line");
    for (const [at] of marks) context.fillRect(Math.round(at), 0, 1, height);
    return marks;
  }

  /** Write the times above a timeline, and the lanes' names beside it. */
  margins(stage, marks) {
    const { context } = this;
    const { sy, y, width, height } = this.view;
    const [left, top] = stage.frame;
    context.fillStyle = this.colour("card");
    context.fillRect(0, 0, left - 8, height);
    context.fillRect(0, 0, width, top - 8);
    Object.assign(context, { fillStyle: this.colour("soft"), font: `12px ${this.font}`, textAlign: "left" });
    let free = 0;
    for (const [at, text] of marks) {
      const length = context.measureText(text).width;
      const start = Math.min(Math.max(at - length / 2, 0), width - length);
      if (start < free) continue;
      context.fillText(text, start, 10);
      free = start + length + 8;
    }
    context.fillStyle = this.colour("ink");
    free = top;
    this.drawing.lanes.forEach(([name, row], i, lanes) => {
      const at = Math.max(row * sy + y + Math.min(Math.max(sy / 2, 6), 13), top + 6);
      if (at < free || at > (lanes[i + 1]?.[1] ?? stage.extent[1]) * sy + y + 6) return;
      context.fillText(name, 0, at, left - 12);
      free = at + 14;
    });
  }

  /** Return the item at a pixel: the topmost that holds it, or else the nearest within reach. */
  itemAt([x, y]) {
    let [best, least] = [null, 10];
    for (const item of this.visible) {
      const [left, top, width, height] = this.rectangle(item);
      let away = Math.hypot(Math.max(left - x, x - left - width, 0), Math.max(top - y, y - top - height, 0));
      if (this.drawing.kind === "points") away = Math.hypot(left + width / 2 - x, top + height / 2 - y) - this.radius;
      if (away > least) continue;
      if (item.paths && Math.max(width, height) > 6) {
        const pixel = [x * devicePixelRatio, y * devicePixelRatio];
        this.context.lineWidth = 10;
        const inside = this.trace(item) && this.context.isPointInPath(...pixel, "evenodd");
        away = inside ? 0 : this.context.isPointInStroke(...pixel) ? 5 : Infinity;
      }
      if (away <= least) [best, least] = [item, away];
    }
    return best;
  }
}
