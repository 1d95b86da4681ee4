// What lies below and above the items: a map's grid and scale, or a timeline's lanes and times.

const MARK_SPACING = 95; // pixels, at least
const METRES_PER_DEGREE = 111195;
const SCALED_DEGREES = 40; // of latitude; no one scale holds on a taller map

class Backdrop {
  constructor(painter, stage) {
    Object.assign(this, { painter, stage, context: painter.context, axis: painter.drawing.axis }, painter.view);
  }

  fill(colour, ...box) {
    this.context.fillStyle = this.painter.colour(colour);
    this.context.fillRect(...box);
  }

  pen(colour) {
    const { painter } = this;
    const style = { fillStyle: painter.colour(colour), strokeStyle: painter.colour("card"), lineWidth: 3 };
    Object.assign(this.context, { ...style, font: `11px ${painter.font}`, textAlign: "left", textBaseline: "middle" });
  }

  write(text, x, y) {
    this.context.strokeText(text, x, y);
    this.context.fillText(text, x, y);
  }

  /** Write marks, given as [x, text], along the top, and skip any that would cover another. */
  writeAcross(marks) {
    let free = 0;
    for (const [at, text] of marks) {
      const length = this.context.measureText(text).width;
      const start = Math.min(Math.max(at - length / 2, 0), this.width - length);
      if (start < free) continue;
      this.write(text, start, 9);
      free = start + length + 8;
    }
  }
}

class Grid extends Backdrop {
  valueAt(pixel, side) {
    return this.axis.origin[side] + ((pixel - [this.x, this.y][side]) / this.sx) * this.axis.unit[side];
  }

  /** Return [pixel, text] for the round values across (side 0) or down (side 1) the map. */
  marks(side) {
    const { origin, unit, geographic } = this.axis;
    const ends = [24, [this.width, this.height][side] - 24].map((pixel) => this.valueAt(pixel, side));
    const least = Math.abs((MARK_SPACING / this.sx) * unit[side]);
    const range = [Math.min(...ends), Math.max(...ends), least];
    return (geographic ? degreeMarks(...range, side) : axisMarks(...range))
      .map(([value, text]) => [((value - origin[side]) / unit[side]) * this.sx + [this.x, this.y][side], text]);
  }

  below() {
    for (const [at] of this.marks(0)) this.fill("page", Math.round(at), 0, 1, this.height);
    for (const [at] of this.marks(1)) this.fill("page", 0, Math.round(at), this.width, 1);
  }

  above() {
    this.pen("soft");
    this.writeAcross(this.marks(0));
    for (const [at, text] of this.marks(1)) this.write(text, 3, at);
    const [north, south] = [0, this.height].map((pixel) => this.valueAt(pixel, 1));
    if (!this.axis.geographic || north - south > SCALED_DEGREES || Math.abs(north + south) > 170) return;
    const perPixel = (METRES_PER_DEGREE * Math.cos(((north + south) * Math.PI) / 360) * this.axis.unit[0]) / this.sx;
    const metres = roundStep(50 * perPixel);
    const [length, right, y] = [metres / perPixel, this.width - 10, this.height - 8];
    this.context.textAlign = "center";
    this.write(metres < 1000 ? `${+metres.toPrecision(1)} m` : `${formatCount(metres / 1000)} km`, right - length / 2, y - 9);
    this.fill("soft", right - length, y, length, 2);
  }
}

class Lanes extends Backdrop {
  marks() {
    const { origin, unit, clock } = this.axis;
    const valueAt = (pixel) => origin + ((pixel - this.x) / this.sx) * unit;
    return axisMarks(valueAt(this.stage.frame[0] - 1), valueAt(this.width - 12), (MARK_SPACING / this.sx) * unit, clock)
      .map(([value, text]) => [((value - origin) / unit) * this.sx + this.x, text]);
  }

  /** Return each lane's name, top and bottom. */
  lanes() {
    return this.painter.drawing.lanes.map(([name, row], i, lanes) =>
      [name, row * this.sy + this.y, (lanes[i + 1]?.[1] ?? this.stage.extent[1]) * this.sy + this.y]);
  }

  below() {
    this.lanes().forEach(([, top, bottom], i) => i % 2 && this.fill("page", 0, top, this.width, bottom - top));
    for (const [at] of this.marks()) this.fill("line", Math.round(at), 0, 1, this.height);
  }

  above() {
    const [left, top] = this.stage.frame;
    this.fill("card", 0, 0, left - 8, this.height);
    this.fill("card", 0, 0, this.width, top - 8);
    this.pen("soft");
    this.writeAcross(this.marks());
    this.pen("ink");
    let free = top;
    for (const [name, start, end] of this.lanes()) {
      const at = Math.max(start + Math.min(Math.max(this.sy / 2, 6), 13), top + 6);
      if (at < free || at > end + 6) continue;
      this.context.fillText(name, 0, at, left - 12);
      free = at + 14;
    }
  }
}
