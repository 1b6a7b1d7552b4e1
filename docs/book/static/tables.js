// A table that is wider than the page, or squeezes its sentences, is stacked: each row becomes a
// block of labelled values.
const NARROWEST = 190; // pixels, for a cell that holds a sentence

function isSqueezed(table) {
  const sentences = [...table.querySelectorAll("td")].filter((cell) => cell.textContent.length > 60);
  return sentences.some((cell) => cell.clientWidth > 0 && cell.clientWidth < NARROWEST);
}

function fitTables() {
  for (const table of document.querySelectorAll("article table")) {
    table.classList.remove("stacked");
    table.classList.toggle("stacked", table.scrollWidth > table.clientWidth || isSqueezed(table));
  }
}

addEventListener("DOMContentLoaded", fitTables);
let width = innerWidth; // a phone's height changes as its address bar hides
addEventListener("resize", () => {
  if (innerWidth !== width) fitTables();
  width = innerWidth;
});
addEventListener("toggle", fitTables, true); // a solution is unfolded
addEventListener("load", () => window.MathJax?.startup?.promise.then(fitTables));
