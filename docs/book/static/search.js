// Under each search result, show the words that were found, in their sentence.
function excerpt(text, words) {
  const places = words.map((word) => [text.toLowerCase().indexOf(word), word.length]);
  const [start, length] = places.find(([place]) => place >= 0) ?? [0, 0];
  const found = document.createElement("mark");
  found.textContent = text.slice(start, start + length);
  const paragraph = document.createElement("p");
  paragraph.className = "context";
  const before = text.slice(Math.max(start - 80, 0), start).replace(/^\S* /, "… ");
  const after = text.slice(start + length, start + length + 140).replace(/ \S*$/, " …");
  paragraph.append(before, found, after);
  return paragraph;
}

function addExcerpts(results) {
  const query = new URLSearchParams(location.search).get("q")?.toLowerCase().trim() ?? "";
  const words = query.split(/\s+/);
  const stems = words.map((word) => word.slice(0, Math.max(word.length - 3, 4)));
  for (const link of results.querySelectorAll("li:not(:has(.context)) > a")) {
    const page = link.getAttribute("href").replace(/^\.\/|[?#].*/g, "");
    link.parentElement.append(excerpt(TEXTS[page] ?? "", [query, ...words, ...stems]));
  }
}

addEventListener("DOMContentLoaded", () => {
  const results = document.getElementById("search-results");
  if (!results) return;
  const texts = document.createElement("script");
  texts.src = "_static/texts.js";
  texts.onload = () => {
    addExcerpts(results);
    new MutationObserver(() => addExcerpts(results)).observe(results, { childList: true, subtree: true });
  };
  document.head.append(texts);
});
