// A table that is wider than the page is stacked: each row becomes a block of labelled values.
function fitTables() {
  for (const table of document.querySelectorAll("article table")) {
    table.classList.remove("stacked");
    table.classList.toggle("stacked", table.scrollWidth > table.clientWidth);
  }
}

addEventListener("DOMContentLoaded", fitTables);
addEventListener("resize", fitTables);
addEventListener("toggle", fitTables, true); // a solution is unfolded
addEventListener("load", () => window.MathJax?.startup?.promise.then(fitTables));
