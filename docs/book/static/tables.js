// A table that is wider than the page is stacked: each row becomes a block of labelled values.
function fitTables() {
  for (const table of document.querySelectorAll("article table")) {
    table.classList.remove("stacked");
    table.classList.toggle("stacked", table.scrollWidth > table.clientWidth);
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
