// Which colouring the drawing has. Each lists its shades, and gives every row one digit.

let colouring = data.colourings[0];
const colouringListeners = [];
const shadeOf = (row) => colouring.shades[colouring.places.charCodeAt(row.index) - 48];

function wireColourings() {
  const switches = [...document.querySelectorAll("#colourings button")];
  const legends = document.querySelectorAll("#graph-card .colours");
  switches.forEach((button, chosen) => button.addEventListener("click", () => {
    colouring = data.colourings[chosen];
    switches.forEach((other, i) => other.setAttribute("aria-pressed", i === chosen));
    legends.forEach((legend, i) => (legend.hidden = i !== chosen));
    for (const listener of colouringListeners) listener();
  }));
}

wireColourings();
