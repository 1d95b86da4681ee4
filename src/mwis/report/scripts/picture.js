// The map or the timeline. While a crowded one moves, its last painting stands in for it.

const QUICK_PAINT = 14; // milliseconds
const REST = 140; // milliseconds without a move, after which a crowded picture is painted anew

function drawPicture() {
  const canvas = byId("picture");
  const { drawing } = data;
  const byRow = new Map();
  const extent = [0, 0];
  drawing.rows.forEach((index, i) => {
    const [left, top, right, bottom] = drawing.bounds.slice(4 * i, 4 * i + 4);
    byRow.set(rows[index], { row: rows[index], left, top, right, bottom, paths: drawing.paths?.[i] });
    [extent[0], extent[1]] = [Math.max(extent[0], right), Math.max(extent[1], bottom)];
  });
  const byFragility = [...byRow.values()].sort((a, b) => a.row.index - b.row.index);
  // The selected lie on top, and among equals the fragile.
  const painter = new Painter(canvas, drawing, [...byFragility].reverse().sort((a, b) => a.row.selected - b.row.selected));
  let frame = [36, 28, 36, 28];
  if (painter.timeline) {
    ruler.font = `12px ${getComputedStyle(canvas).fontFamily}`;
    const widest = drawing.lanes.reduce((most, [name]) => Math.max(most, ruler.measureText(name).width), 0);
    frame = [Math.min(widest, canvas.clientWidth / 4) + 20, 30, 20, 8];
    canvas.style.height = `${Math.min(Math.max(extent[1] * ROW_HEIGHT + 38, 120), 620)}px`;
  } else {
    canvas.style.height = `${Math.min(Math.max((canvas.clientWidth * extent[1]) / extent[0] || 0, 260), 620)}px`;
  }
  const stage = new Stage(canvas, extent, moved, frame, painter.timeline);
  const last = { copy: document.createElement("canvas"), cost: 0, timer: 0, stale: false };

  function paint() {
    const began = performance.now();
    clearTimeout(last.timer);
    painter.paint(stage);
    [last.copy.width, last.copy.height] = [canvas.width, canvas.height];
    last.copy.getContext("2d").drawImage(canvas, 0, 0);
    Object.assign(last, { cost: performance.now() - began, stale: false });
  }

  function moved() {
    canvas.classList.toggle("zoomed", stage.zoomed);
    if (last.cost < QUICK_PAINT) return paint();
    const { sx, sy, x, y, width, height } = painter.view;
    const [across, down] = [stage.scale / sx, stage.scaleDown / sy];
    painter.context.clearRect(0, 0, width, height);
    painter.context.drawImage(last.copy, stage.x - x * across, stage.y - y * down, width * across, height * down);
    clearTimeout(last.timer);
    Object.assign(last, { timer: setTimeout(paint, REST), stale: true });
  }

  function showChoice() {
    const swap = [choice.row, ...choice.changing].map((row) => byRow.get(row)).filter(Boolean);
    const edge = (side, pick) => swap.reduce((best, item) => pick(best, item[side]), swap[0][side]);
    if (!byRow.has(choice.row)) return paint();
    stage.reveal([edge("left", Math.min), edge("top", Math.min), edge("right", Math.max), edge("bottom", Math.max)]);
    if (last.stale) paint();
  }

  canvas.addEventListener("click", (event) => {
    if (last.stale) paint();
    choose(painter.itemAt(stage.locate(event))?.row ?? null);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (event.buttons || last.stale) return;
    const row = painter.itemAt(stage.locate(event))?.row;
    canvas.style.cursor = row ? "pointer" : "";
    canvas.title = row ? tipOf(row) : "";
  });
  stepWithLetters(canvas, byFragility.map(({ row }) => row));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", paint);
  wireZoomButtons(stage);
  choiceListeners.push(showChoice);
  stage.fit();
}

drawPicture();
