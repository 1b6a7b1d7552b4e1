// Lists the ENTRIES that hold every word of the query, the best first.
const query = new URLSearchParams(location.search).get("q")?.trim().replace(/\s+/g, " ") ?? "";
const FILLERS = /^(what|why|how|where|when|which|who|is|are|does|do|can|i|a|an|the|of|to|in|mean|means|s)$/;
const fold = (text) => text.toLowerCase().replaceAll("σ", "sigma").replaceAll("_", ""); // "KMD" finds K_MD
const stem = (word) => word.replace(/(?<=.{4})(s|ed|ing)$/, ""); // "alerts" finds "alerting"
const wordsOf = (text) => (fold(text).match(/[\p{L}\d]+(?:\.\d+)*/gu) ?? []).filter((word) => !FILLERS.test(word)).map(stem);
const words = wordsOf(query);

function holdsAll(text) {
  return words.every((word) => fold(text).includes(word));
}

// The glossary's entry of that name, then headings, then the prose that says it most often.
function merits(entry) {
  const named = entry.heading.split(", ").some((name) => wordsOf(name).join("") === words.join(""));
  if (entry.is_term && named) return [true, true, true, true, 0]; // of several, the glossary's first
  const inHeading = holdsAll(entry.heading);
  const mentions = Math.min(...words.map((word) => fold(entry.text).split(word).length));
  return [false, entry.is_term && inHeading, holdsAll(`${entry.heading} ${entry.text}`), inHeading, mentions];
}

function bestFirst(a, b) {
  const others = merits(b);
  return merits(a).map((merit, i) => others[i] - merit).find(Boolean) ?? 0;
}

// The longest word that was found, in its sentence; or else the start of the prose.
function excerpt(entry) {
  const isInProse = words.some((word) => fold(`${entry.heading} ${entry.text}`).includes(word));
  const text = isInProse ? entry.text : entry.rest;
  const found = words.filter((word) => fold(text).includes(word)).sort((a, b) => b.length - a.length)[0] ?? "";
  const spelt = [...found].join("_?").replaceAll("s_?i_?g_?m_?a", "(?:sigma|σ)");
  const match = text.match(new RegExp(spelt, "i"));
  const start = match?.index ?? 0;
  const end = start + (match?.[0].length ?? 0);
  const before = text.slice(0, start).replace(/^.* (?=.{70})/, "… ");
  const after = text.slice(end).replace(/(?<=.{140}) .*/, " …");
  const paragraph = document.createElement("p");
  const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(start, end) });
  paragraph.append(before, mark, after);
  return paragraph;
}

function result(entry) {
  const link = document.createElement("a");
  link.href = entry.address;
  link.textContent = entry.heading === entry.page ? entry.page : `${entry.page} › ${entry.heading}`;
  const item = document.createElement("li");
  item.append(link, excerpt(entry));
  return item;
}

if (query) {
  const found = ENTRIES.filter((entry) => words.length && holdsAll(`${entry.heading} ${entry.text} ${entry.rest}`)).sort(bestFirst);
  document.querySelector("article input").value = query;
  document.getElementById("search-count").textContent = `Places found: ${found.length}`;
  document.getElementById("search-help").hidden = found.length > 0;
  document.getElementById("search-results").append(...found.map(result));
}
