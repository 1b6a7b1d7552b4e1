// After Back, the same folds are open, and the page is where the reader left it.
const folds = () => [...document.querySelectorAll("article details")];

const remember = () => history.replaceState({ open: folds().map((fold) => fold.open), scrollY }, "");

addEventListener("click", (event) => event.target.closest("a") && remember());
addEventListener("submit", remember);

addEventListener("DOMContentLoaded", () => folds().forEach((fold, i) => (fold.open = history.state?.open?.[i])));

addEventListener("load", async () => {
  const left = history.state;
  history.replaceState(null, ""); // it is for one return
  await window.MathJax?.startup?.promise; // formulas change the page's height
  if (left?.open?.includes(true)) scrollTo({ top: left.scrollY, behavior: "instant" });
});
