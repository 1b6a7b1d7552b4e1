// Each input carries its own frames: a page opened from a file may not fetch them.
function start(panel) {
  const inputs = [...panel.querySelectorAll("input")];
  const frame = (input) => JSON.parse(input.dataset.frames)[input.value];

  function show(moved) {
    for (const input of inputs) {
      if (input !== moved) input.value = input.defaultValue;
      input.nextElementSibling.value = frame(input).value;
      input.setAttribute("aria-valuetext", frame(input).value);
    }
    const { src, alt, numbers } = frame(moved ?? inputs[0]);
    Object.assign(panel.querySelector("img"), { src, alt });
    panel.querySelector(".numbers").innerHTML = numbers;
  }

  panel.addEventListener("input", (event) => show(event.target));
  panel.querySelector("button").addEventListener("click", () => show(null));
  show(null);
  // After Back, the browser puts a handle where the reader left it, and sends no "input" event.
  addEventListener("pageshow", () => show(inputs.find((input) => input.value !== input.defaultValue)));
}

addEventListener("DOMContentLoaded", () => document.querySelectorAll(".sliders").forEach(start));
