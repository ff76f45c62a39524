"use strict";
const element = (id) => document.getElementById(id);
const make = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const terms = () => element("search").value.toLowerCase().split(/\s+/).filter(Boolean);

const displays = JSON.parse(element("displays").textContent);
let current = null;
let pages = [];
let pageTexts = null;

// A listing may have thousands of pages, so each is filled in only as it comes into view.
const nearView = new IntersectionObserver(
  (changes) => changes.filter((change) => change.isIntersecting).forEach((change) => fill(change.target)),
  { root: element("pages"), rootMargin: "1500px" },
);

function fill(holder) {
  nearView.unobserve(holder);
  if (holder.firstChild) return;
  holder.innerHTML = pages[holder.dataset.page - 1];
  highlight(holder);
}

function highlight(holder) {
  if (!terms().length) return;
  const pattern = new RegExp(`(${terms().map((term) => term.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|")})`, "i");
  const walker = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
  const nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  for (const node of nodes) {
    const pieces = node.data.split(pattern);
    if (pieces.length > 1) node.replaceWith(...pieces.map((piece, index) => (index % 2 ? make("mark", {}, piece) : piece)));
  }
}

function plainText(page) {
  const text = page.replace(/<style>.*?<\/style>|<[^>]*>/g, " ");
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&").toLowerCase();
}

function showPages(wanted = terms()) {
  let numbers = pages.map((_, index) => index + 1);
  let summary = counted(pages.length, "page");
  if (wanted.length) {
    pageTexts ??= pages.map(plainText);
    const found = numbers.filter((number) => wanted.every((term) => pageTexts[number - 1].includes(term)));
    summary = found.length ? `${found.length} of ${summary} with a match` : `${summary}, none with a match`;
    if (found.length) numbers = found;
  }
  nearView.disconnect();
  const holders = document.createDocumentFragment();
  for (const number of numbers) {
    const holder = holders.appendChild(make("div"));
    holder.dataset.page = number;
    nearView.observe(holder);
  }
  if (holders.firstChild) fill(holders.firstChild);
  element("pages").replaceChildren(holders);
  element("pages").scrollTop = 0;
  element("shown").textContent = `${current.number}: ${summary}`;
}

// Each display's script calls this.
function loaded(id, content, behind) {
  if (id !== current.id) return;
  pages = content;
  details = behind;
  pageTexts = null;
  showPages();
}

function openDisplay() {
  current?.link.removeAttribute("aria-current");
  current = displays.find((display) => display.link.hash === location.hash) ?? displays[0];
  if (!current) return;
  current.link.setAttribute("aria-current", "page");
  current.link.scrollIntoView({ block: "nearest" });
  element("downloads").replaceChildren(...Object.entries(current.downloads).map(([label, href]) => make("a", { href }, label)));
  element("warnings").replaceChildren(...current.warnings.map((warning) => make("p", {}, `Warning: ${warning.text}`)));
  Object.assign(element("page"), { max: current.pages, value: "" });
  pages = [];
  pageTexts = null;
  showPages([]);
  element("shown").textContent = `Loading ${current.number}`;
  const script = make("script", { src: current.script });
  script.onload = () => script.remove();
  script.onerror = () => (element("shown").textContent = "The pages are missing: keep the html folder beside index.html.");
  document.head.append(script);
}

function search() {
  const wanted = terms();
  for (const display of displays) display.item.hidden = !wanted.every((term) => display.text.includes(term));
  const found = displays.filter((display) => !display.item.hidden).length;
  element("count").textContent = (wanted.length ? `${found} of ` : "") + counted(displays.length, "display");
  if (pages.length) showPages();
}

function goToPage() {
  const find = () => element("pages").querySelector(`[data-page="${Number(element("page").value)}"]`);
  if (!find() && pages.length) showPages([]);
  const holder = find();
  if (!holder) return;
  fill(holder);
  holder.scrollIntoView();
}

for (const display of displays) {
  const facts = [display.population, counted(display.pages, "page")].filter(Boolean).join(" · ");
  const href = `#${encodeURIComponent(display.id)}`;
  display.link = make("a", { href }, make("b", {}, display.number), ` ${display.title}`, make("small", {}, facts));
  const marks = [...new Set(display.warnings.map((warning) => `Warning: ${warning.label}`))];
  display.link.append(...marks.map((mark) => make("small", { className: "warning" }, mark)));
  display.item = element("list").appendChild(make("li", {}, display.link));
  display.text = `${display.id} ${display.number} ${display.title} ${marks.join(" ")} ${display.words}`.toLowerCase();
}
element("search").addEventListener("input", search);
element("page").addEventListener("change", goToPage);
addEventListener("hashchange", openDisplay);
addEventListener("beforeprint", () => [...element("pages").children].forEach(fill));
search();
openDisplay();
