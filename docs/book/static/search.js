// Lists the ENTRIES that hold every word of the query, the best first.
const query = new URLSearchParams(location.search).get("q")?.trim().replace(/\s+/g, " ") ?? "";
const phrase = query.toLowerCase();
const stem = (word) => word.replace(/(?<=.{4})(s|ed|ing)$/, ""); // "dropped" finds "dropping"
const words = phrase.split(" ").map(stem);

function holdsAll(text) {
  return words.every((word) => text.toLowerCase().includes(word));
}

// The glossary's entry of that name, then headings, then the texts that say it most often.
function merits(entry) {
  const named = entry.heading.toLowerCase().split(", ").map(stem).includes(stem(phrase));
  const inHeading = holdsAll(entry.heading);
  const mentions = entry.text.toLowerCase().split(stem(phrase)).length;
  return [entry.is_term && named, entry.is_term && inHeading, inHeading, mentions];
}

function bestFirst(a, b) {
  const others = merits(b);
  return merits(a).map((merit, i) => others[i] - merit).find(Boolean) ?? 0;
}

// The words that were found, in their sentence.
function excerpt(text) {
  const found = [phrase, ...words].find((word) => text.toLowerCase().includes(word)) ?? "";
  const start = text.toLowerCase().indexOf(found);
  const end = start + found.length;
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
  item.append(link, excerpt(entry.text));
  return item;
}

if (query) {
  const found = ENTRIES.filter((entry) => holdsAll(`${entry.heading} ${entry.text}`)).sort(bestFirst);
  document.querySelector("article input").value = query;
  document.getElementById("search-count").textContent = `Places found: ${found.length}`;
  document.getElementById("search-results").append(...found.map(result));
}
