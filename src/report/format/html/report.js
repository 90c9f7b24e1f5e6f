// Filters the products and the findings, and lays each list out a page at a time.
"use strict";
const grouped = (number) => number.toLocaleString("en");
const wordsOf = (field) => field.value.toLowerCase().split(/\s+/).filter(Boolean);

// What is hidden does not match. What is "later" matches, and shows only on paper until more is asked for.
function place(element, matches, isLater) {
  if (element.hidden === matches) element.hidden = !matches;
  if (matches) element.classList.toggle("later", isLater);
}

// Shows a list now, and again on each change to its filters and each click for more.
// `show` is told how many items to lay out, and gives the number that match. Returns the way to filter anew.
function paged(list, filters, show) {
  const more = list.querySelector(".more");
  const page = Number(list.dataset.page);
  let limit;
  function showUpTo(count) {
    limit = count;
    const found = show(limit);
    more.hidden = found <= limit;
    more.textContent = `Show more (${grouped(found - limit)} left)`;
  }
  const filter = () => showUpTo(page);
  filters.addEventListener("input", filter);
  more.addEventListener("click", () => showUpTo(limit + 5 * page));
  filter();
  return filter;
}

function countOf(found, total, noun) {
  const all = `${grouped(total)} ${noun}${total === 1 ? "" : "s"}`;
  return found === total ? all : `${grouped(found)} of ${all}`;
}

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((folded) => (folded.open = true)));

(() => {
  const list = document.getElementById("products");
  const field = list?.querySelector("input");
  if (!field) return;
  const products = [...list.querySelectorAll(".product")].map((element) => ({
    element,
    text: element.querySelector(".name").textContent.toLowerCase(),
  }));
  paged(list, field, (limit) => {
    const wanted = wordsOf(field);
    let found = 0;
    for (const { element, text } of products) {
      const isMatch = wanted.every((word) => text.includes(word));
      place(element, isMatch, found >= limit);
      found += isMatch;
    }
    list.querySelector("output").value = countOf(found, products.length, "product");
    return found;
  });
})();

(() => {
  const list = document.getElementById("findings");
  if (!list) return;
  const form = list.querySelector("form");
  const { words, severity, code, file, count } = form.elements;
  const bars = document.querySelectorAll(".chart button");
  const records = [...list.querySelectorAll(".record")].map((element) => ({
    element,
    findings: [...element.querySelectorAll("article")].map((element) => ({
      element,
      text: null,
      fold: element.closest("details"),
    })),
  }));
  const total = records.reduce((sum, record) => sum + record.findings.length, 0);

  function matcher() {
    const wanted = wordsOf(words);
    const filter = { severity: severity.value, code: code.value, file: file.value };
    const textOf = (record, finding) =>
      (finding.text ??= [...record.element.firstElementChild.children, finding.element]
        .map((part) => part.textContent).join(" ").toLowerCase());
    return (record, finding) =>
      (!filter.file || finding.element.dataset.file === filter.file) &&
      (!filter.code || finding.element.dataset.code === filter.code) &&
      (!filter.severity || finding.element.classList.contains(filter.severity)) &&
      wanted.every((word) => textOf(record, finding).includes(word));
  }

  function show(limit) {
    const matches = matcher();
    let found = 0;
    // What is folded away takes no room on the page, unless a search has opened it.
    let laidOut = 0;
    const isSearch = wordsOf(words).length > 0 || file.value !== "";
    for (const record of records) {
      const [foundBefore, isLater] = [found, laidOut >= limit];
      for (const finding of record.findings) {
        const isMatch = matches(record, finding);
        place(finding.element, isMatch, !finding.fold && laidOut >= limit);
        if (finding.fold && isMatch && isSearch) finding.fold.open = true;
        found += isMatch;
        laidOut += isMatch && (!finding.fold || isSearch);
      }
      place(record.element, found > foundBefore, isLater);
    }
    count.value = countOf(found, total, "finding");
    list.querySelector("h2").dataset.filtered = found === total ? "" : ` (filtered: ${count.value})`;
    document.getElementById("nothing").hidden = found > 0;
    for (const bar of bars) bar.setAttribute("aria-pressed", bar.dataset.code === code.value);
    return laidOut;
  }

  const filter = paged(list, form, show);
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const bar of bars) {
    bar.addEventListener("click", () => {
      code.value = code.value === bar.dataset.code ? "" : bar.dataset.code;
      filter();
      if (code.value) list.scrollIntoView();
    });
  }
})();
